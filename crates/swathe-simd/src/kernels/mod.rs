//! Each kernel by name, for benchmarks: the table, data to run it on, and a check of its answers.
//!
//! The table only calls what the product calls, so a benchmark times the very same machine code.

mod answer;
mod sample;

use swathe_core::{Alphabet, End, Mode, Scheme, Trace};

use crate::dispatch::AllPairs;
use crate::interseq::Letters;
use crate::interseq::local::{Bound, LocalBatch};
use crate::{Engine, Isa, Pool, Width};
pub use answer::Answer;
pub use sample::{Load, Sample};

/// One kernel, and what it computes.
#[derive(Clone, Copy, Debug)]
pub struct Kernel {
    /// What it is called on the command line.
    pub name: &'static str,
    /// What it does, in a few words.
    pub about: &'static str,
    /// The mode that it is timed in.
    pub mode: Mode,
    /// Whether it computes edit distance, and so needs a unit-cost scheme.
    pub is_edit: bool,
    /// Whether it gives paths.
    pub traces: bool,
    /// The sequences that it is made for.
    pub load: Load,
    /// The widths that it can be forced to. With none, it chooses for itself.
    widths: &'static [Width],
    run: fn(&Call) -> Option<Vec<Answer>>,
}

const LOCAL: Kernel = Kernel {
    name: "local",
    about: "local scores, one target a lane",
    mode: Mode::Local,
    is_edit: false,
    traces: false,
    load: Load::Batch,
    widths: &[Width::I8, Width::I16, Width::I32],
    run: local,
};

const GLOBAL: Kernel = Kernel {
    name: "global",
    about: "global scores, one target a lane",
    mode: Mode::Global,
    widths: &[],
    run: |call| call.reported(|pairs, report| call.engine.global_scores(pairs, report)),
    ..LOCAL
};

const TILES: Kernel = Kernel {
    name: "tiles",
    about: "the global score of one long pair, in pruned tiles",
    load: Load::Pair { edits_in_1000: 100 },
    run: |call| call.by_pair(|pair| call.engine.tiled_end(pair, ANY, call.pool).map(score)),
    ..GLOBAL
};

/// Every kernel.
pub const KERNELS: &[Kernel] = &[
    Kernel {
        name: "bound",
        about: "an upper bound on local scores, one target a lane",
        widths: &[Width::I8],
        run: bound,
        ..LOCAL
    },
    LOCAL,
    GLOBAL,
    Kernel {
        name: "global-trace",
        about: "global paths, one target a lane",
        traces: true,
        run: |call| {
            let traces = |query| call.engine.trace_batch(query, call.targets, ANY, call.pool);
            call.queries.iter().copied().flat_map(traces).map(|trace| trace.map(path)).collect()
        },
        ..GLOBAL
    },
    Kernel {
        name: "edit",
        about: "bit-parallel edit distances, one target a lane",
        is_edit: true,
        run: |call| {
            call.reported(|pairs, report| {
                call.engine
                    .edit_scores(pairs, &mut |query, target, score, _| report(query, target, score))
            })
        },
        ..GLOBAL
    },
    Kernel {
        name: "striped",
        about: "local scores, one pair at a time",
        widths: &Width::ALL,
        run: striped,
        ..LOCAL
    },
    Kernel {
        name: "striped-trace",
        about: "local paths, one pair at a time",
        traces: true,
        widths: &[],
        run: |call| call.by_pair(|[query, target]| Some(path(call.engine.trace(query, target)))),
        ..LOCAL
    },
    TILES,
    Kernel {
        name: "tiles-trace",
        about: "the global path of one long pair, in pruned tiles",
        traces: true,
        run: |call| call.by_pair(|pair| call.engine.tiled_trace(pair, ANY, call.pool).map(path)),
        ..TILES
    },
    Kernel {
        name: "wavefront-trace",
        about: "the global path of one nearly identical pair",
        traces: true,
        load: Load::Pair { edits_in_1000: 4 },
        run: |call| call.by_pair(|pair| call.engine.wavefront_trace(pair).map(path)),
        ..TILES
    },
    Kernel {
        name: "band",
        about: "the edit distance of one long pair, in a bit-parallel band",
        is_edit: true,
        run: |call| call.by_pair(|pair| call.engine.edit_end(pair, ANY, call.pool).map(score)),
        ..TILES
    },
    Kernel {
        name: "band-trace",
        about: "the edit path of one long pair, in a bit-parallel band",
        is_edit: true,
        traces: true,
        run: |call| call.by_pair(|pair| call.engine.edit_trace(pair, ANY, call.pool).map(path)),
        ..TILES
    },
];

/// The minimum score that every score reaches.
const ANY: i64 = i64::MIN;

/// What a kernel is run with, besides the sequences.
#[derive(Clone, Copy)]
pub struct Setup<'a> {
    /// The back end.
    pub isa: Isa,
    /// One of [`Kernel::widths`].
    pub width: Option<Width>,
    /// The scores and gap costs.
    pub scheme: &'a Scheme,
    /// The threads that may share a long pair.
    pub pool: &'a dyn Pool,
}

impl Kernel {
    /// The widths that it can be forced to, or only `None` if it chooses for itself.
    pub fn widths(&self) -> Vec<Option<Width>> {
        let forced = self.widths.iter().copied().map(Some);
        forced.chain(self.widths.is_empty().then_some(None)).collect()
    }

    /// The alphabet that it mostly meets.
    pub fn alphabet(&self) -> Alphabet {
        if self.load == Load::Batch && !self.is_edit { Alphabet::Protein } else { Alphabet::Dna }
    }

    /// An answer for each of [`Sample::pairs`], or `None` if the kernel does not take this scheme or
    /// these sequences.
    pub fn run(&self, setup: Setup, sample: &Sample) -> Option<Vec<Answer>> {
        let Setup { isa, width, scheme, pool } = setup;
        let engine = Engine::new(isa, scheme, self.mode);
        let [queries, targets] = sample.slices();
        let [m, n] = sample.longest();
        let fits = width.is_none_or(|width| engine.fits(width, m, n));
        let suits = self.widths().contains(&width) && (!self.is_edit || scheme.is_unit_cost());
        let width = width.unwrap_or(Width::I8);
        let call = Call { engine, width, queries: &queries, targets: &targets, pool };
        (fits && suits).then(|| (self.run)(&call))?
    }
}

#[derive(Clone, Copy)]
struct Call<'a> {
    engine: Engine<'a>,
    width: Width,
    queries: &'a [&'a [u8]],
    targets: &'a [&'a [u8]],
    pool: &'a dyn Pool,
}

impl Call<'_> {
    fn by_pair(&self, answer: impl Fn([&[u8]; 2]) -> Option<Answer>) -> Option<Vec<Answer>> {
        let pairs = |&query| self.targets.iter().map(move |&target| [query, target]);
        self.queries.iter().flat_map(pairs).map(answer).collect()
    }

    fn unanswered(&self) -> Vec<Answer> {
        vec![Answer::Missing; self.queries.len() * self.targets.len()]
    }

    fn reported(
        &self,
        run: impl FnOnce(AllPairs, &mut dyn FnMut(usize, usize, i64)),
    ) -> Option<Vec<Answer>> {
        let mut answers = self.unanswered();
        let (Self { queries, targets, pool, .. }, min_scores) =
            (*self, &vec![ANY; self.queries.len()]);
        run(AllPairs { queries, min_scores, targets, pool }, &mut |query, target, score| {
            answers[query * self.targets.len() + target] = Answer::Score(score)
        });
        Some(answers)
    }

    /// Runs a local kernel on each batch of lanes, with minimum scores of zero so that it reports
    /// them all.
    fn by_batch(
        &self,
        answer: impl Fn(i64) -> Answer,
        run: impl Fn(LocalBatch, &[i64], crate::interseq::local::Report),
    ) -> Option<Vec<Answer>> {
        let (letters, min_scores) = (Letters::of(self.queries), vec![0; self.queries.len()]);
        let (mut answers, lanes) = (self.unanswered(), self.engine.isa.lanes(self.width));
        for (first, targets) in (0..).step_by(lanes).zip(self.targets.chunks(lanes)) {
            let batch = LocalBatch { queries: self.queries, letters: &letters, targets };
            run(batch, &min_scores, &mut |query, lane, value| {
                answers[query * self.targets.len() + first + lane] =
                    value.map_or(Answer::Saturated, |(value, _)| answer(value));
            });
        }
        Some(answers)
    }
}

fn local(call: &Call) -> Option<Vec<Answer>> {
    call.by_batch(Answer::Score, |batch, min_scores, report| {
        call.engine.local_scores(call.width, batch, min_scores, report)
    })
}

fn bound(call: &Call) -> Option<Vec<Answer>> {
    let bound = Bound::new(&call.engine)?;
    call.by_batch(Answer::Bound, |batch, min_scores, report| bound.run(batch, min_scores, report))
}

fn striped(call: &Call) -> Option<Vec<Answer>> {
    let top = if call.width <= Width::I16 { (1 << call.width as u32) - 1 } else { i64::MAX };
    call.by_pair(|[query, target]| {
        let score = call.engine.end_from(call.width, query, target).score;
        Some(if score < top { Answer::Score(score) } else { Answer::Widened(score) })
    })
}

fn score(end: End) -> Answer {
    Answer::Score(end.score)
}

fn path(trace: Trace) -> Answer {
    Answer::Path(Box::new(trace))
}
