//! The order of a search: each block of queries takes one pass over the chunks of the database.

use swathe_core::Result;

use super::block;
use super::database::{Chunk, Chunks, Scope, check_ascii};
use super::queries::{Queries, Report};
use super::warnings::with_warnings;
use crate::Input;
use crate::pipeline::{Pipeline, filter};
use crate::records::Cursor;
use crate::request::{Plan, Seeding};

/// The queries of one pass. Reading the database again costs little beside aligning so many.
const BLOCK_BYTES: usize = 256 << 10;
/// The same where each pass indexes words, which costs more than the aligning.
const INDEXED_BLOCK_BYTES: usize = 4 << 20;
/// Where raw scores cannot prune the candidates, about so many pairs are scored at a time. That
/// bounds the memory, and lets the hits of the first pairs raise the minimum score for the rest.
const UNPRUNED_PAIRS: usize = 1 << 22;

/// Hands each query's hits within the scope to `report`, in input order.
pub(crate) fn run(
    plan: &Plan,
    inputs: (&Input, &[Input]),
    scope: &dyn Scope,
    report: &mut Report,
) -> Result<()> {
    plan.check_inputs(inputs.0, inputs.1)?;
    if plan.job.mode == swathe_core::Mode::Local && plan.scheme().max_score() <= 0 {
        let warning =
            "nothing scores above zero, so a local search finds nothing; try --mode semiglobal";
        plan.job.runtime.warn(warning);
    }
    if let Some(Seeding { word, .. }) = plan.seeding {
        let warning =
            format!("--word-size may miss hits, such as those without {word} matches in a row");
        plan.job.runtime.warn(&warning);
    }
    with_warnings(plan, report, |report| {
        Pipeline::start(plan, |pipeline| passes(pipeline, inputs, scope, report))
    })
}

fn passes(
    pipeline: &Pipeline,
    (input, database): (&Input, &[Input]),
    scope: &dyn Scope,
    report: &mut Report,
) -> Result<()> {
    let plan = pipeline.plan;
    let mut chunks = Chunks::new(plan, database, scope);
    let mut chunk = chunks.next()?;
    // A database of one chunk stays in memory. A larger one that can be read only once must meet
    // all the queries at once.
    let is_small = chunk.summary.is_some();
    let bytes = if is_small || database.iter().all(Input::is_rereadable) {
        if filter::indexes_words(plan) { INDEXED_BLOCK_BYTES } else { BLOCK_BYTES }
    } else {
        usize::MAX
    };
    let mut cursor = Cursor::new((input, None), &plan.encodings[0], &plan.job.runtime, bytes)?;
    let mut before = Some(0.0);
    while let left = cursor.peek()?.clone()
        && left.len() > 0
    {
        if left.range.start == 0 {
            check_ascii(plan, &left.chunk, input)?;
        }
        if cursor.count == 0 {
            input.warn_of_duplicate_ids(&left.chunk);
            input.report_warnings(&plan.job.runtime);
        } else if !is_small {
            chunks = Chunks::new(plan, database, scope);
            chunk = chunks.next()?;
        }
        // Twice the size, so that what was read for one block is not split again.
        let size = |at| left.chunk.header(left.range.start + at).len() + left.codes(at).len() + 1;
        let records = cursor.take(left.fitting(bytes.saturating_mul(2), size));
        let (after, mut report) = (cursor.fraction(1.0), |results| report(results));
        let queries = Queries::new(pipeline, &records, scope, &mut report);
        let targets_at_once = match plan.best_window_gives_hit() || plan.seeding.is_some() {
            true => usize::MAX,
            false => UNPRUNED_PAIRS / records.len(),
        };
        let search = |chunk: &Chunk| {
            chunk.split(targets_at_once).iter().try_for_each(|chunk| {
                let fraction = || Some(after? - (after? - before?) * (1.0 - chunk.fraction?));
                block::search(&queries, chunk, fraction())
            })
        };
        while chunk.summary.is_none() {
            let (next, searched) = rayon::join(|| chunks.next(), || search(&chunk));
            chunks.recycle(std::mem::replace(&mut chunk, searched.and(next)?));
        }
        if scope.is_whole() {
            plan.database_size.get_or_init(|| chunk.seen);
        }
        search(&chunk)?;
        before = after;
    }
    Ok(())
}
