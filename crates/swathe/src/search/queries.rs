//! The queries, read a block at a time. Each block takes one pass over the database.

use std::ops::Range;
use std::sync::Arc;

use swathe_core::{Result, Sequences};

use super::database::{Wave, check_ascii};
use super::job::Job;
use super::ranking::Ranking;
use super::results::Place;
use super::view::{Reading, View};
use crate::Input;
use crate::input::Stream;

/// Some records of a run of queries.
pub(super) struct Block {
    pub sequences: Arc<Sequences>,
    pub records: Range<usize>,
    /// The share of the queries that has been read at this block's end, if known.
    pub fraction: Option<f64>,
}

pub(super) struct Blocks<'a> {
    job: &'a Job<'a>,
    input: &'a Input,
    stream: Stream,
    /// The run in hand, its records that are left, and the shares read before and after it.
    run: Arc<Sequences>,
    left: Range<usize>,
    fractions: [f64; 2],
}

impl<'a> Blocks<'a> {
    pub fn new(job: &'a Job, input: &'a Input) -> Result<Self> {
        Ok(Self {
            job,
            input,
            stream: input.stream()?,
            run: Arc::default(),
            left: 0..0,
            fractions: [0.0; 2],
        })
    }

    /// The next block of about so many bytes; `None` for bytes means all that are left.
    pub fn next(&mut self, about_bytes: Option<usize>) -> Result<Option<Block>> {
        while self.left.is_empty() {
            if !self.read_run(about_bytes)? {
                return Ok(None);
            }
        }
        let (first, mut bytes) = (self.left.start, 0);
        // Twice the size, so that a run that was read for one block is not split again.
        let limit = about_bytes.map_or(usize::MAX, |bytes| 2 * bytes);
        while bytes < limit
            && let Some(record) = self.left.next()
        {
            bytes += self.run.header(record).len() + self.run.codes(record).len() + 1;
        }
        let [before, after] = self.fractions;
        let fraction = before + (after - before) * self.left.start as f64 / self.run.len() as f64;
        Ok(Some(Block {
            sequences: self.run.clone(),
            records: first..self.left.start,
            fraction: self.input.size().map(|_| fraction),
        }))
    }

    fn read_run(&mut self, about_bytes: Option<usize>) -> Result<bool> {
        let (encoding, runtime) = (&self.job.queries.encoding, &self.job.search.runtime);
        let is_first = self.run.is_empty();
        let Some(run) = self.stream.next(about_bytes.unwrap_or(usize::MAX))? else {
            self.input.report_warnings(runtime);
            return self.input.check_not_empty(self.run.len()).map(|()| false);
        };
        self.run = run.parse(encoding)?;
        while about_bytes.is_none()
            && let Some(run) = self.stream.next(usize::MAX)?
        {
            Arc::make_mut(&mut self.run).append(Arc::unwrap_or_clone(run.parse(encoding)?));
        }
        check_ascii(self.job, &self.run, self.input)?;
        if is_first {
            self.input.warn_of_duplicate_ids(&self.run);
        }
        self.input.report_warnings(runtime);

        (self.left, self.fractions) =
            (0..self.run.len(), [self.fractions[1], self.stream.fraction()]);
        Ok(true)
    }
}

/// One reading of a query.
pub(super) struct QueryView<'a> {
    pub view: View<'a>,
    /// The most that it can score.
    pub best_possible: i64,
}

impl QueryView<'_> {
    /// See [`Job::span`].
    pub fn span(&self, job: &Job, score: i64) -> Option<usize> {
        job.span(self.view.codes.len(), self.best_possible, score)
    }
}

/// A query during its pass over the database.
pub(super) struct Query<'a> {
    pub length: usize,
    pub views: Vec<QueryView<'a>>,
    pub ranking: Ranking,
}

impl<'a> Query<'a> {
    pub fn new(job: &Job, codes: &'a [u8], rivals: Vec<Place>) -> Self {
        let read = |&reading: &Reading| {
            let view = job.queries.view(codes, reading);
            let best_possible = job.best_possible(if reading == Reading::ReverseComplement {
                codes
            } else {
                &view.codes
            });
            QueryView { view, best_possible }
        };
        let views = job.queries.readings.iter().map(read).collect();
        Self { length: codes.len(), views, ranking: Ranking::new(job.max_hits, rivals) }
    }

    /// What a hit must score on a target of the wave.
    pub fn floor(&self, job: &Job, wave: &Wave) -> i64 {
        let to_place = self.ranking.last().map_or(i64::MIN, |last| {
            // A tie goes to the earlier target, and only a rival's can lie ahead.
            let loses_ties = wave.runs.first().is_none_or(|&(first, _)| last.order < first);
            job.scheme.units_reaching(last.score()) + i64::from(loses_ties)
        });
        job.floor(self.length, wave.letters_seen).max(to_place)
    }
}
