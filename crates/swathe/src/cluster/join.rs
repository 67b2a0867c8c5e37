//! Which of some sequences pass the cuts with which of some representatives, by the stages of `allvsall`.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rustc_hash::FxHashMap;
use swathe_core::scheme::Metric;
use swathe_core::{Alphabet, Costs, Error, FreeEnds, Mode, Result};
use swathe_simd::Pool;

use crate::allvsall::{Identity, Pair, Pairs, Plan};
use crate::request::Job;
use crate::search::{SHORTEST_QUERY, Spaced};
use crate::stage::Run;
use crate::stage::context::Frame;
use crate::stage::progress::Span;
use crate::stage::tile::{Window, runs};
use crate::{Observer, Progress, Runtime, Strands};

/// The letters of the sequences whose seeds are sought at one time.
const SEEDED_LETTERS: usize = 1 << 21;

/// Which pairs are tried.
#[derive(Clone, Copy)]
pub(super) enum Tried {
    All,
    /// A sequence with its copy.
    Equal,
    /// Those, and the ones that share a seed or are too short for any.
    Seeded(Spaced),
}

pub(super) struct Joiner<'a> {
    plan: &'a Plan,
    pub tried: Tried,
    /// The cells of the comparisons so far.
    cells: Arc<AtomicU64>,
}

impl<'a> Joiner<'a> {
    pub fn new(plan @ Plan { job, .. }: &'a Plan) -> Result<Self> {
        if job.settings.has_spaced_seeds() && job.scoring.alphabet() != Alphabet::Protein {
            return Err(Error::usage("--sensitivity is for proteins").with_hint("leave it out"));
        }
        let tried = match Spaced::apply(&mut Job { mode: Mode::Local, ..job.clone() })? {
            _ if only_copies_pass(plan) => Tried::Equal,
            Some(spaced) => {
                let level = spaced.sensitivity;
                job.runtime.warn(&format!(
                    "--sensitivity {level} may leave representatives that pass the cuts"
                ));
                Tried::Seeded(spaced)
            }
            None => Tried::All,
        };
        Ok(Self { plan, tried, cells: Arc::default() })
    }

    /// Delivers each pair that is tried and passes, query by query. It is this span of the whole job.
    pub fn join(
        &self,
        tried: Tried,
        sides @ [queries, targets]: [&[&[u8]]; 2],
        span: Span,
        deliver: &mut (dyn FnMut(Pair) + Send),
    ) -> Result<()> {
        if queries.is_empty() || targets.is_empty() {
            return Ok(());
        }
        let mut compare = |first: usize, sides: [&[&[u8]]; 2], listed: Option<&[_]>| {
            let part = [first, first + sides[0].len()].map(|at| at as f64 / queries.len() as f64);
            Pairs::of_codes(&self.plan_of(span.part(Span(Some(part)))), sides, listed, |pair| {
                deliver(Pair { query: first + pair.query, ..pair });
                Ok(())
            })
        };
        let spaced = match tried {
            Tried::All => return compare(0, sides, None),
            Tried::Equal => return compare(0, sides, Some(&copies(sides))),
            Tried::Seeded(spaced) => spaced,
        };
        // A short sequence is listed with every target, and counts for as much.
        let size =
            |codes: &&[u8]| if codes.len() < SHORTEST_QUERY { targets.len() } else { codes.len() };
        let mut first = 0;
        for some in runs(queries, queries.len(), SEEDED_LETTERS, size) {
            let mut listed = self.seeded(spaced, [some, targets])?;
            listed.append(&mut copies([some, targets]));
            for short in (0..some.len()).filter(|&at| some[at].len() < SHORTEST_QUERY) {
                listed.extend((0..targets.len()).map(|target| [short, target]));
            }
            compare(first, [some, targets], Some(&listed))?;
            first += some.len();
        }
        Ok(())
    }

    fn seeded(&self, spaced: Spaced, sides: [&[&[u8]]; 2]) -> Result<Vec<[usize; 2]>> {
        let Plan { job, sides: [reading, _], .. } = self.plan_of(Span(None));
        Run::start(&Job { mode: Mode::Local, ..job }, |run| {
            let contexts = sides.map(|all| {
                Vec::from_iter(all.iter().map(|codes| reading.context(codes, Frame::Plus)))
            });
            let windows = contexts.each_ref().map(|all| {
                Vec::from_iter(all.iter().enumerate().map(|(at, one)| Window::whole(at, one)))
            });
            Ok(spaced.pairs(run, [&windows[0], &windows[1]]).unwrap_or_default())
        })
    }

    fn plan_of(&self, span: Span) -> Plan {
        let (mut plan, whole) = (self.plan.clone(), self.plan.job.runtime.clone());
        let (before, cells) = (self.cells.load(Relaxed), self.cells.clone());
        plan.job.runtime =
            whole.clone().with_observer(Arc::new(Step { whole, span, before, cells }));
        plan
    }
}

/// Whether two sequences pass only if their codes are the same.
fn only_copies_pass(Plan { job, cuts, .. }: &Plan) -> bool {
    let scheme = job.scoring.scheme();
    let is_whole = job.mode.free_ends() == FreeEnds::NONE || job.counts_end_gaps;
    let by_identity = cuts.min_identity == 1.0
        && (cuts.identity == Identity::Longer || cuts.identity == Identity::Columns && is_whole);
    let is_edit =
        scheme.is_unit_cost() && scheme.metric() == Metric::Cost && job.mode == Mode::Global;
    let by_distance = is_edit && cuts.min_score >= Some(0);
    let codes = || (0..scheme.letters()).map(|code| code as u8);
    let is_match = |a, b| if by_identity { scheme.same(a, b) } else { scheme.score(a, b) == 0 };
    (by_identity || by_distance)
        && job.strands() == Strands::Plus
        && codes().all(|a| codes().all(|b| a == b || !is_match(a, b)))
}

/// Each query with the first target that has the same codes.
fn copies([queries, targets]: [&[&[u8]]; 2]) -> Vec<[usize; 2]> {
    let first =
        FxHashMap::from_iter(targets.iter().enumerate().rev().map(|(at, codes)| (codes, at)));
    queries.iter().enumerate().filter_map(|(at, codes)| Some([at, *first.get(codes)?])).collect()
}

/// Observes one comparison. Only its progress and a cancellation concern the whole job.
struct Step {
    whole: Runtime,
    span: Span,
    before: u64,
    cells: Arc<AtomicU64>,
}

impl Observer for Step {
    fn progress(&self, own: Progress) {
        let cells = self.before.saturating_add(own.cells);
        self.cells.fetch_max(cells, Relaxed);
        let fraction = own.fraction.and_then(|done| self.span.at(done));
        self.whole.report(Progress { cells, fraction, ..own });
    }

    fn is_cancelled(&self) -> bool {
        self.whole.is_cancelled()
    }
}
