//! Whether an ambiguity code in a target has hidden a site from a primer.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use swathe_core::alphabet::{BASES, mask_offset, unmasked};
use swathe_core::{Alphabet, Mode, Scheme};
use swathe_io::write::Printable;
use swathe_simd::Engine;

use crate::search::Plan;
use crate::search::database::Targets;
use crate::search::driver::Queries;
use crate::search::select::HitList;
use crate::stage::Run;
use crate::stage::context::{Context, Frame};

/// Longer queries are no primers or guides.
const LONGEST_QUERY: usize = 200;
/// The stretches of the targets that are looked at together.
const AT_ONCE: usize = 256;

pub(in crate::search) struct CodeCheck {
    /// The scheme of `--ambiguous-targets`, for each strand of the query.
    lenient: [Scheme; 2],
    of_cuts: i64,
    has_warned: AtomicBool,
}

impl CodeCheck {
    /// If the search is for whole queries whose own codes match.
    pub fn new(Plan { job, cuts, .. }: &Plan) -> Option<Self> {
        let applies = job.scoring.recipe().iupac && job.mode == Mode::Semiglobal;
        (applies && job.settings.ambiguous_targets != Some(true)).then(|| {
            // Building it again leaves the masks out.
            let plus = job.scoring.with_iupac().ok()?.with_ambiguous_targets().scheme().clone();
            Some(Self {
                lenient: [plus.clone(), plus.complemented()],
                of_cuts: cuts.lowest_score(),
                has_warned: false.into(),
            })
        })?
    }

    /// Scores the stretches around a block's codes both ways, until it has warned once.
    pub fn look(&self, run: &Run, queries: Queries, targets: &Targets, lists: &[HitList]) {
        let lengths = queries.all.iter().map(|query| query.contexts[0].given_length);
        let reach = lengths.filter(|&length| length <= LONGEST_QUERY).max().unwrap_or(0) * 5 / 4;
        let mut around = (0..targets.len()).flat_map(|target| {
            let codes = &targets.contexts(target)[0].codes;
            stretches(codes, reach).into_iter().map(move |range| &codes[range])
        });
        while !self.has_warned.load(Relaxed) && run.check().is_ok() {
            let mut given = Vec::from_iter(around.by_ref().take(AT_ONCE));
            if given.is_empty() {
                return;
            }
            given.sort_by_key(|codes| Reverse(codes.len()));
            let some = Vec::from_iter(given.iter().map(|codes| plain(codes)));
            let some = Vec::from_iter(some.iter().map(Vec::as_slice));
            let hides = |at: &usize| {
                let to_enter = lists[*at].last.and(lists[*at].hits.last());
                let least =
                    to_enter.map_or(self.of_cuts, |hit| run.scheme.units_reaching(hit.score) + 1);
                let mut short = queries.all[*at]
                    .contexts
                    .iter()
                    .filter(|own| own.given_length <= LONGEST_QUERY);
                short.any(|query| self.has_hidden_site(run, query, &some, least))
            };
            if let Some(at) = (0..lists.len()).find(hides) {
                self.has_warned.store(true, Relaxed);
                run.runtime.warn(&format!(
                    "query \"{}\": ambiguity codes in a target may hide a site; with --ambiguous-targets they match \
                     the bases that they stand for",
                    Printable(queries.records.id(at))
                ));
            }
        }
    }

    /// Whether one of the targets reaches the score only if its codes match.
    fn has_hidden_site(&self, run: &Run, query: &Context, targets: &[&[u8]], least: i64) -> bool {
        let scheme = &self.lenient[usize::from(query.frame == Frame::Minus)];
        let engine = Engine::new(run.runtime.vector_isa(), scheme, Mode::Semiglobal);
        let (codes, mut is_hidden) = (plain(&query.codes), false);
        let fails =
            |target: usize| run.solver(query.frame).score(&codes, targets[target], least).is_none();
        engine.score_batch(
            &[&codes],
            &[least],
            targets,
            run.runtime,
            &mut |_, target, score, _| {
                is_hidden = is_hidden || score >= least && fails(target);
            },
        );
        is_hidden
    }
}

/// The codes without their masks.
fn plain(codes: &[u8]) -> Vec<u8> {
    codes.iter().map(|&code| unmasked(code, mask_offset(Alphabet::Dna))).collect()
}

/// The letters within reach of each code but N. A stretch takes in the codes that lie near its first.
fn stretches(codes: &[u8], reach: usize) -> Vec<Range<usize>> {
    let is_code = |code: u8| matches!(BASES[usize::from(code) % BASES.len()].count_ones(), 2 | 3);
    let mut all: Vec<Range<usize>> = Vec::new();
    let odd = codes
        .chunks(64)
        .enumerate()
        .filter(|(_, some)| some.iter().fold(0, |bits, code| bits | code) >= 4);
    for (first, some) in odd {
        for (at, _) in (64 * first..).zip(some).filter(|&(_, &code)| is_code(code)) {
            let own = at.saturating_sub(reach)..codes.len().min(at + reach + 1);
            match all.last_mut().filter(|last| own.start < last.start + reach) {
                Some(last) => last.end = own.end,
                None => all.push(own),
            }
        }
    }
    all
}
