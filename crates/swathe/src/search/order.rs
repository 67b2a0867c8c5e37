//! The order of a search: each block of queries takes one pass over the chunks of the database.

use swathe_core::Result;

use super::database::{Scope, check_ascii};
use super::pass::Database;
use super::queries::Report;
use super::rounds;
use super::saved::ProfileFolder;
use super::warnings::with_warnings;
use crate::Input;
use crate::pipeline::{Pipeline, filter};
use crate::records::Cursor;
use crate::request::{Plan, Seeding};

/// The queries of one pass. Reading the database again costs little beside aligning so many.
const BLOCK_BYTES: usize = 256 << 10;
/// Fewer, where each letter may have its own scores, and the paths of all hits wait for the last round.
const PROFILE_BLOCK_BYTES: usize = 32 << 10;
/// More, where each pass indexes words, which costs more than the aligning.
const INDEXED_BLOCK_BYTES: usize = 4 << 20;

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
    let for_rounds = plan.for_rounds();
    with_warnings(plan, report, |report| {
        Pipeline::start(for_rounds.as_ref().unwrap_or(plan), |pipeline| {
            blocks(plan, inputs.0, Database::new(pipeline, inputs.1, scope)?, report)
        })
    })
}

fn blocks(plan: &Plan, input: &Input, mut database: Database, report: &mut Report) -> Result<()> {
    // A database of one chunk stays in memory. A larger one that can be read only once must meet
    // all the queries at once.
    let bytes = match database.is_small || database.inputs.iter().all(Input::is_rereadable) {
        true if plan.rounds.is_some() => PROFILE_BLOCK_BYTES,
        true if filter::indexes_words(plan) => INDEXED_BLOCK_BYTES,
        true => BLOCK_BYTES,
        false => usize::MAX,
    };
    let paths = || database.inputs.iter().chain([input]).flat_map(Input::paths).collect();
    let folder = plan.job.profile_folder.as_ref().map(|path| ProfileFolder::new(path, paths()));
    let mut folder = folder.transpose()?;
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
        }
        // Twice the size, so that what was read for one block is not split again.
        let size = |at| left.chunk.header(left.range.start + at).len() + left.codes(at).len() + 1;
        let records = cursor.take(left.fitting(bytes.saturating_mul(2), size));
        let after = cursor.fraction(1.0);
        let span = before.zip(after).map(<[f64; 2]>::from);
        match plan.rounds {
            Some(all) => {
                let queries = (&records, input.seeds());
                rounds::run((plan, all), &mut database, queries, span, (&mut folder, report))?;
            }
            None => database.search((&records, &[]), span, report)?,
        }
        before = after;
    }
    Ok(())
}
