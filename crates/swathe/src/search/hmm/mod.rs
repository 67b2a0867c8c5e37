//! The search with hidden Markov models. It shares the database and the hits with the search for
//! sequences, and has its own stages:
//!
//! | Stage | In | Decides |
//! |---|---|---|
//! | Filters | `filter.rs` | Which targets the model itself scores. They may lose hits |
//! | Forward | `score.rs` | The score of all paths, less what biased composition explains |
//! | Envelopes | `envelopes.rs`, `sample.rs` | Where the domains may lie |
//! | Alignment | `path.rs` | The most accurate path through each envelope |
//! | Selection | `select.rs` | E-values, cuts and limits, once the size of the database is known |

mod envelopes;
mod filter;
mod part;
mod path;
mod sample;
mod score;
mod select;

use std::sync::{Arc, Mutex, OnceLock};

use rayon::prelude::*;
use swathe_core::hmm::{Model, Odds};
use swathe_core::{Error, Result, Sequences};
use swathe_io::read::LibraryReader;
use swathe_simd::hmm::Hmm;

use super::audit::Audit;
use super::database::{Database, Scope, Targets};
use super::driver::Report;
use super::select::HitList;
use super::{Hit, Plan, QueryHits, Sensitivity};
use crate::input::Records;
use crate::stage::progress::{Advance, Span};
use crate::stage::tile::{Window, runs};
use crate::stage::{Count, Run};
use crate::{Input, lock};
use filter::{FORWARD_CHANCE, Filter};
pub(crate) use part::{read_domain, write_domain};
pub(crate) use select::{Selection, plan};

/// The chunks of a library that take one pass over the database together: about 17,000 nodes.
const CHUNKS: usize = 32;
/// The models that are ready for the kernels at one time.
const READY: usize = 256;
/// The letters of the targets that one task takes with one model.
const TASK_LETTERS: usize = 1 << 21;

/// Hands each model's hits within the scope to `report`, in the order of the library.
pub(super) fn run(
    plan: &Plan,
    selection: &Selection,
    input: &Input,
    inputs: &[Input],
    scope: &dyn Scope,
    report: &mut Report,
) -> Result<()> {
    let is_lossy = selection.sensitivity != Sensitivity::Exact;
    let (mut audit, library) = (Audit::new(plan, is_lossy, inputs, scope)?, input.library());
    let mut reader = library.ok_or_else(|| Error::usage("these queries are no models"))?.read();
    selection.warn_of_scoring(&plan.job);
    Run::start(&plan.job, |run| {
        let (mut database, mut done) = (Database::open(plan, inputs, scope)?, Some(0.0));
        // A database that can be read only once must meet all the models at once.
        let chunks = if database.is_rereadable() { CHUNKS } else { usize::MAX };
        let driver = Driver { run, plan, selection, is_whole: scope.is_whole() };
        while let Some(models) = next_models(&mut reader, chunks)? {
            models.iter().try_for_each(|model| {
                selection.check(model).map_err(|error| error.at(input.name()))
            })?;
            let span = std::mem::replace(&mut done, reader.fraction()).zip(done).map(Into::into);
            let all = driver.pass(&mut database, &models, Span(span))?;
            for (model, results) in models.into_iter().zip(all) {
                audit.iter_mut().for_each(|audit| audit.add(&results, || model.clone()));
                report(results)?;
            }
        }
        Ok(())
    })?;
    let exactly = |chosen: Vec<&Model>, report: &mut Report| {
        let selection = &Selection { sensitivity: Sensitivity::Exact, ..selection.clone() };
        let models = Vec::from_iter(chosen.into_iter().cloned());
        Run::start(&plan.job, |run| {
            let (driver, database) = (
                Driver { run, plan, selection, is_whole: true },
                &mut Database::open(plan, inputs, scope)?,
            );
            driver.pass(database, &models, Span(None))?.into_iter().try_for_each(report)
        })
    };
    audit.map_or(Ok(()), |audit| audit.finish("filters", exactly))
}

fn next_models(reader: &mut LibraryReader, chunks: usize) -> Result<Option<Vec<Model>>> {
    let mut models = Vec::new();
    for _ in 0..chunks.div_ceil(CHUNKS) {
        let some = std::iter::from_fn(|| reader.next_chunk().transpose()).take(CHUNKS);
        let some = some.collect::<Result<Vec<_>>>()?;
        // The first fault in the file is the one to report, whichever thread met it.
        for parsed in some.par_iter().map(|chunk| chunk.parse()).collect::<Vec<_>>() {
            models.extend(parsed?);
        }
        if some.len() < CHUNKS {
            break;
        }
    }
    Ok(Some(models).filter(|models| !models.is_empty()))
}

#[derive(Clone, Copy)]
struct Driver<'a> {
    run: &'a Run<'a>,
    plan: &'a Plan,
    selection: &'a Selection,
    is_whole: bool,
}

/// A model, with what the stages make of it when they first need that.
struct Query<'a> {
    model: &'a Model,
    consensus: &'a [u8],
    hits: &'a Mutex<Vec<Hit>>,
    /// No target with fewer bits passes the cut.
    min_bits: f64,
    filter: OnceLock<Option<Filter<'a>>>,
    hmm: OnceLock<Hmm>,
}

impl<'a> Driver<'a> {
    /// Takes some models over the whole database.
    fn pass(self, database: &mut Database, models: &[Model], span: Span) -> Result<Vec<QueryHits>> {
        let (Self { run, plan, selection, .. }, mut records) = (self, Sequences::default());
        for model in models {
            let header = format!("{} {}", model.name, model.description);
            records.push(header.trim_end(), &model.consensus(), &[]);
        }
        let lists = Vec::from_iter(models.iter().map(|_| Mutex::default()));
        let summary = database.for_each_block(|block, seen| {
            let targets = Targets::new(plan, block, || None);
            let mut windows = targets.windows();
            windows.retain(|window| window.length > 0);
            let tiles = Vec::from_iter(runs(&windows, usize::MAX, TASK_LETTERS, |own| own.length));
            for first in (0..models.len()).step_by(READY) {
                let some = first..models.len().min(first + READY);
                let fraction = span.part(block.span).at(some.end as f64 / models.len() as f64);
                let queries = Vec::from_iter(some.map(|at| {
                    let (model, consensus, hits) = (&models[at], records.codes(at), &lists[at]);
                    let (min_bits, (filter, hmm)) =
                        (selection.min_bits(model, seen.size()), Default::default());
                    Query { model, consensus, hits, min_bits, filter, hmm }
                }));
                let tasks = Vec::from_iter(
                    queries.iter().flat_map(|query| tiles.iter().map(move |&tile| (query, tile))),
                );
                let cells = |(query, tile): &(&Query, &[Window])| {
                    (query.consensus.len() * tile.iter().map(|own| own.length).sum::<usize>())
                        as u64
                };
                let advance = Advance { cells: tasks.iter().map(cells).sum(), fraction };
                run.for_each(&tasks, cells, advance, |&(query, tile)| {
                    self.search(query, &targets, tile)
                })?;
            }
            Ok(())
        })?;
        let records = Records::all(Arc::new(records));
        let finish = |(at, hits): (usize, &Mutex<Vec<Hit>>)| {
            let mut results =
                QueryHits::new(&records, at, &summary, HitList::new(plan.limits, Vec::new()));
            results.hits = std::mem::take(&mut lock(hits));
            match self.is_whole {
                true => selection.finish(&mut results),
                false => results.hits.sort_by_key(select::order),
            }
            results.set_identities(&plan.cuts);
            results
        };
        Ok(lists.iter().enumerate().map(finish).collect())
    }

    /// Takes one model and some targets through the stages.
    fn search<'q>(self, query: &Query<'q>, targets: &Targets, tile: &[Window]) -> Result<()>
    where
        'a: 'q,
    {
        let Self { run, plan, selection, .. } = self;
        let filter =
            query.filter.get_or_init(|| Filter::new(run, selection, query.model, query.consensus));
        let survivors = match filter {
            Some(filter) => filter.survivors(run, tile),
            None => tile
                .iter()
                .map(|window| {
                    (window, query.min_bits.min(query.model.forward.bits(FORWARD_CHANCE)))
                })
                .collect(),
        };
        run.count(Count::Filtered, tile.len() - survivors.len());
        run.count(Count::Scored, survivors.len());
        for (window, min_bits) in survivors {
            run.check()?;
            let hmm = query
                .hmm
                .get_or_init(|| Hmm::new(run.runtime.vector_isa(), Odds::new(query.model)));
            let Some(scored) = score::target(query.model, hmm, window.codes, min_bits) else {
                continue;
            };
            run.count(Count::Traced, 1);
            if scored.bits >= query.min_bits {
                let target = targets.keep(window.record, false);
                lock(query.hits).extend(selection.hits(
                    plan,
                    query.model,
                    [query.consensus, window.codes],
                    &target,
                    scored,
                ));
            }
        }
        Ok(())
    }
}
