//! Whether a translated search without `--frameshift` has a hit that goes on in another frame.

use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use swathe_core::calibration::ungapped_lambda;
use swathe_core::{Costs, Mode};
use swathe_io::write::Printable;

use super::Shifting;
use super::pair::Pair;
use crate::search::Plan;
use crate::search::database::Targets;
use crate::search::driver::Queries;
use crate::search::hit::Location;
use crate::search::hsp::ContextPair;
use crate::search::select::HitList;
use crate::stage::Run;

/// The cells that one search may spend on it: those of some hundred genes.
const CELLS: u64 = 1 << 27;
/// A change of frame costs what a gap of so many letters does, which is 15 by default.
const AS_GAP: usize = 4;
/// What the hit must gain, in nats. Chance gives that to about one hit in 100,000.
const GAIN: f64 = 14.0;

pub(in crate::search) struct ShiftCheck {
    shifting: Shifting,
    gain: i64,
    cells_left: AtomicU64,
}

impl ShiftCheck {
    /// If `--frameshift` would work in this search.
    pub fn new(Plan { job, rounds, .. }: &Plan) -> Option<Self> {
        let ([query, target], scheme) = (job.translated(), job.scoring.scheme());
        let is_plain =
            job.mode == Mode::Local && rounds.is_none() && job.settings.circular != Some(true);
        let lambda = (query != target && is_plain).then(|| ungapped_lambda(scheme))??;
        let shifting = Shifting::new(job, scheme.gaps().cost(AS_GAP));
        Some(Self { shifting, gain: (GAIN / lambda) as i64, cells_left: CELLS.into() })
    }

    /// Looks at the best hit on each of a block's targets, until it has warned once.
    pub fn look(&self, run: &Run, queries: Queries, targets: &Targets, lists: &[HitList]) {
        let mut seen = HashSet::new();
        let all = lists
            .iter()
            .enumerate()
            .flat_map(|(at, list)| list.hits.iter().map(move |hit| (at, hit)));
        for (at, hit) in all.take_while(|_| self.cells_left.load(Relaxed) > 0) {
            let Some(target) =
                targets.find(hit.target.ordinal).filter(|&own| seen.insert([at, own]))
            else {
                continue;
            };
            let contexts = [&queries.all[at].contexts[..], targets.contexts(target)];
            let (pair, score) =
                (Pair::new(&self.shifting, run, contexts), run.scheme.units_reaching(hit.score));
            let aligned = match (hit.alignment(), hit.location.as_deref()) {
                (Some(own), _) => {
                    Some(ContextPair::new(run, contexts, hit.frames).aligned(own.parts()))
                }
                (_, Some(Location::Path { path, .. })) => {
                    Some([path.query.clone(), path.target.clone()])
                }
                _ => None,
            };
            let stretch =
                pair.around(hit.frames[self.shifting.dna], aligned.map(|own| pair.by_side(own)));
            let Some(left) = self.cells_left.load(Relaxed).checked_sub(stretch.within.cells())
            else {
                continue;
            };
            let is_shifted =
                pair.align(&stretch, score + self.gain).is_some_and(|path| !path.shifts.is_empty());
            self.cells_left.store(if is_shifted || left < CELLS / 256 { 0 } else { left }, Relaxed);
            if is_shifted {
                let [query, target] = [queries.records.id(at), hit.target_id()].map(Printable);
                let cost = run.scheme.to_score(self.shifting.cost);
                run.runtime.warn(&format!(
                    "query \"{query}\": its hit on \"{target}\" goes on in another frame, and others may too; \
                     --frameshift {cost} aligns through that"
                ));
            }
        }
    }
}
