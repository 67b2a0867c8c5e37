//! A search as the manual defines it, on the scalar crate, with no pieces, floors or windows.

use std::cmp::Reverse;
use std::ops::Range;

use swathe::search::{GeneticCode, Translate};
use swathe::{Alphabet, FreeEnds, Mode, Score, Scoring, Strand};
use swathe_core::translate::{FRAMES, nucleotide_range};
use swathe_core::{Encoding, Trace, alphabet, mode};

#[derive(Debug)]
pub struct Settings {
    pub scoring: Scoring,
    pub mode: Mode,
    pub translate: Option<Translate>,
    pub min_score: Score,
    pub max_hits: usize,
    pub max_per_target: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub score: Score,
    pub target: usize,
    pub target_range: Range<usize>,
    pub query_range: Range<usize>,
    pub frames: [Option<i8>; 2],
    pub strand: Strand,
    pub cigar: String,
}

struct Reading {
    codes: Vec<u8>,
    length: usize,
    frame: Option<i8>,
    is_reversed: bool,
}

impl Reading {
    fn given(&self, range: Range<usize>) -> Range<usize> {
        match self.frame {
            Some(frame) => nucleotide_range(range, frame, self.length),
            None if self.is_reversed => self.length - range.end..self.length - range.start,
            None => range,
        }
    }

    /// The maximal runs of letters that touch nothing taken.
    fn free_stretches(&self, taken: &[Range<usize>]) -> Vec<Range<usize>> {
        if taken.is_empty() {
            return std::iter::once(0..self.codes.len()).collect();
        }
        let is_free = |&at: &usize| {
            let letter = self.given(at..at + 1);
            taken.iter().all(|taken| taken.end <= letter.start || letter.end <= taken.start)
        };
        let free: Vec<usize> = (0..self.codes.len()).filter(is_free).collect();
        free.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len()).collect()
    }
}

impl Settings {
    pub fn search(&self, query: &str, targets: &[String]) -> Vec<Row> {
        let queries = self.readings(query, Translate::Query);
        let on_target = |(index, target): (usize, &String)| {
            self.on_target(&queries, index, &self.readings(target, Translate::Target))
        };
        let mut rows: Vec<Row> = targets.iter().enumerate().flat_map(on_target).collect();
        rows.sort_by_key(|row| {
            let frames = row.frames.map(|frame| frame.map(|frame| (frame < 0, frame.abs())));
            (Reverse(row.score), row.target, row.target_range.start, frames, row.strand)
        });
        rows.truncate(self.max_hits);
        rows
    }

    fn readings(&self, letters: &str, side: Translate) -> Vec<Reading> {
        let is_translated = [Some(side), Some(Translate::Both)].contains(&self.translate);
        let alphabet = if is_translated { Alphabet::Dna } else { self.scoring.alphabet() };
        let mut codes = Vec::new();
        Encoding::new(alphabet).encode(letters.as_bytes(), &mut codes).unwrap();
        let reading = |codes, frame, is_reversed| Reading {
            codes,
            length: letters.len(),
            frame,
            is_reversed,
        };
        if is_translated {
            FRAMES
                .map(|frame| {
                    reading(GeneticCode::default().translate(&codes, frame), Some(frame), frame < 0)
                })
                .into()
        } else if alphabet == Alphabet::Dna && side == Translate::Query {
            vec![
                reading(codes.clone(), None, false),
                reading(alphabet::reverse_complement(&codes), None, true),
            ]
        } else {
            vec![reading(codes, None, false)]
        }
    }

    fn on_target(&self, queries: &[Reading], index: usize, targets: &[Reading]) -> Vec<Row> {
        let (mut rows, mut taken) = (Vec::new(), [Vec::new(), Vec::new()]);
        while rows.len() < self.max_per_target.min(self.max_hits) {
            let mut candidates = Vec::new();
            for (query, target) in
                queries.iter().flat_map(|query| targets.iter().map(move |target| (query, target)))
            {
                let strand = usize::from(if target.frame.is_some() {
                    target.is_reversed
                } else {
                    query.is_reversed
                });
                let stretches = target.free_stretches(&taken[strand]).into_iter();
                let traces = stretches.filter_map(|stretch| {
                    self.align(query, target, stretch, taken[strand].is_empty())
                });
                let best = traces.min_by_key(|trace| Reverse(trace.score));
                candidates
                    .extend(best.map(|trace| (self.row(trace, index, query, target), strand)));
            }
            let is_local = self.mode == Mode::Local;
            candidates.retain(|(row, _)| {
                row.score >= self.min_score && (!is_local || row.score > Score::ZERO)
            });
            candidates.retain(|(row, _)| rows.is_empty() || !row.target_range.is_empty());
            let Some((row, strand)) = candidates
                .into_iter()
                .min_by_key(|(row, _)| (Reverse(row.score), row.target_range.start))
            else {
                break;
            };
            taken[strand].push(row.target_range.clone());
            rows.push(row);
            if taken[strand].last().is_some_and(Range::is_empty) {
                break;
            }
        }
        rows
    }

    fn align(
        &self,
        query: &Reading,
        target: &Reading,
        stretch: Range<usize>,
        is_first: bool,
    ) -> Option<Trace> {
        let (mut scheme, mut mode) = (self.scoring.scheme().clone(), self.mode);
        if query.is_reversed && query.frame.is_none() {
            (scheme, mode) = (scheme.complemented(), mode::mirrored(mode));
        }
        let free = mode.free_ends();
        if !(is_first || free.target_start && free.target_end) {
            return None;
        }
        if mode != Mode::Local {
            let (query_start, query_end) = (
                free.query_start && stretch.start == 0,
                free.query_end && stretch.end == target.codes.len(),
            );
            mode = Mode::FreeEnds(FreeEnds { query_start, query_end, ..free });
        }
        let trace =
            swathe_scalar::align(&scheme, mode, &query.codes, &target.codes[stretch.clone()]);
        Some(Trace {
            target: stretch.start + trace.target.start..stretch.start + trace.target.end,
            ..trace
        })
    }

    fn row(&self, mut trace: Trace, index: usize, query: &Reading, target: &Reading) -> Row {
        if query.is_reversed && query.frame.is_none() {
            trace.cigar.reverse();
        }
        Row {
            score: self.scoring.scheme().to_score(trace.score),
            target: index,
            target_range: target.given(trace.target),
            query_range: query.given(trace.query),
            frames: [query.frame, target.frame],
            strand: if query.is_reversed == target.is_reversed {
                Strand::Plus
            } else {
                Strand::Minus
            },
            cigar: trace.cigar.to_string(),
        }
    }
}
