//! E-values and bit scores of local alignments, as BLAST+ computes them without composition
//! adjustment or sum statistics. `docs/internals/statistics.md` has the formulas.
//!
//! Every length here is that of the sequence as given: nucleotides, where it is translated.
//!
//! ```
//! # use swathe_core::Scoring;
//! # use swathe_core::statistics::{DatabaseSize, Program, Statistics};
//! let statistics = Statistics::of(&Scoring::blosum62(), Program::Blastp).unwrap();
//! assert_eq!(format!("{:.1}", statistics.bit_score(100.into())), "43.1");
//! let query = statistics.for_query(300, DatabaseSize { letters: 9_000_000, records: 20_000 });
//! assert!(query.evalue(100.into(), 400) < 1e-3);
//! ```

mod dna;
mod dna_tables;
mod inputs;
mod protein;
mod protein_tables;

use std::f64::consts::LN_2;

use crate::translate::frame_length;
use crate::{Alphabet, Score, Scoring};
use dna::KarlinAltschul;
pub use inputs::DatabaseSize;
use protein::Spouge;

/// A bound must clear the cut by this factor, which is far more than rounding can move either.
const MARGIN: f64 = 1.0 + 1e-6;
/// Lower cuts are taken as this one: beyond it, floating-point numbers start to lose digits.
pub(crate) const LOWEST_CUT: f64 = 1e-250;

/// The kind of search, named after the BLAST program that does it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Program {
    /// Protein against protein.
    Blastp,
    /// DNA against DNA.
    Blastn,
    /// A translated query against protein.
    Blastx,
    /// Protein against a translated target.
    Tblastn,
    /// Both translated.
    Tblastx,
}

impl Program {
    /// The number of letters that are aligned in one frame of the query.
    pub(crate) fn query_letters(self, length: usize, frame: i8) -> f64 {
        let is_translated = matches!(self, Self::Blastx | Self::Tblastx);
        (if is_translated { frame_length(length, frame) } else { length }) as f64
    }

    /// The same for a target.
    pub(crate) fn target_letters(self, length: usize, frame: i8) -> f64 {
        (if self.translates_target() { frame_length(length, frame) } else { length }) as f64
    }

    /// The same for a whole database, of which BLAST counts one frame.
    pub(crate) fn database_letters(self, letters: u64) -> f64 {
        (if self.translates_target() { letters / 3 } else { letters }) as f64
    }

    fn translates_target(self) -> bool {
        matches!(self, Self::Tblastn | Self::Tblastx)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Model {
    Protein(Spouge),
    Dna(KarlinAltschul),
}

/// The distribution of chance scores under one scoring.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Statistics {
    program: Program,
    model: Model,
}

impl Statistics {
    /// The statistics of a scoring, if BLAST+ has parameters for it. Only the scores of the 20
    /// amino acids or the four bases matter, not the name of the matrix.
    pub fn of(scoring: &Scoring, program: Program) -> Option<Self> {
        let model = match (scoring.alphabet(), program) {
            (Alphabet::Dna, Program::Blastn) => Model::Dna(KarlinAltschul::of(scoring)?),
            (Alphabet::Dna | Alphabet::Text, _) | (_, Program::Blastn) => return None,
            (Alphabet::Protein, _) => Model::Protein(Spouge::of(scoring)?),
        };
        Some(Self { program, model })
    }

    /// The score in bits, which can be compared between scorings.
    pub fn bit_score(&self, score: Score) -> f64 {
        let (lambda, k) = match self.model {
            Model::Protein(model) => (model.lambda, model.k),
            Model::Dna(model) => (model.lambda, model.k),
        };
        (lambda * whole(score) - libm::log(k)) / LN_2
    }

    /// What turns the scores of one query into E-values.
    pub fn for_query(&self, query_length: usize, database: DatabaseSize) -> QueryStatistics {
        let space = match self.model {
            Model::Protein(_) => self.program.database_letters(database.letters),
            Model::Dna(model) => model.search_space(query_length as u64, database),
        };
        QueryStatistics { statistics: *self, query_length, frames: [1, 1], space }
    }

    /// A score below which no hit has an E-value of `max_evalue` or less, in any frame, on any
    /// target of `shortest_target` letters or more, in any database of `letters_seen` or more.
    ///
    /// Pass 0 for `shortest_target` to cover all targets. A true length is worth passing: under
    /// BLOSUM62 a target of 20 letters can pass with a dozen points fewer than one of 400.
    pub fn lowest_passing_score(
        &self,
        max_evalue: f64,
        query_length: usize,
        letters_seen: u64,
        shortest_target: usize,
    ) -> Score {
        let cut = max_evalue.max(LOWEST_CUT) * MARGIN;
        let lowest = match self.model {
            Model::Dna(model) => model.lowest_passing(cut, query_length as u64, letters_seen),
            // The third frame is the shortest. E-values rise with the length of the query, and are
            // proportional to that of the database.
            Model::Protein(model) => model.lowest_passing(
                cut / self.program.database_letters(letters_seen),
                self.program.query_letters(query_length, 3),
                self.program.target_letters(shortest_target, 3),
            ),
        };
        Score::from(lowest as i32)
    }

    /// The same in just this database, on any target. For DNA that is often much higher, because
    /// the records that might still come no longer have to be taken as very short.
    pub fn lowest_passing_score_in(
        &self,
        max_evalue: f64,
        query_length: usize,
        database: DatabaseSize,
    ) -> Score {
        let Model::Dna(model) = self.model else {
            return self.lowest_passing_score(max_evalue, query_length, database.letters, 0);
        };
        let space = model.search_space(query_length as u64, database);
        Score::from(model.lowest_passing_in(max_evalue.max(LOWEST_CUT) * MARGIN, space) as i32)
    }
}

/// The statistics of one query against one database.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct QueryStatistics {
    statistics: Statistics,
    query_length: usize,
    /// Of the query and of the target.
    frames: [i8; 2],
    /// For proteins, the letters of the database; for DNA, the effective search space.
    space: f64,
}

impl QueryStatistics {
    /// The same for a hit in these frames rather than the first. A later frame may be one letter
    /// shorter, which on short sequences moves the E-value by several percent. The frame of a
    /// sequence that is not translated is ignored.
    #[must_use]
    pub fn in_frames(self, query: i8, target: i8) -> Self {
        Self { frames: [query, target], ..self }
    }

    /// How many hits this good the whole database would give by chance.
    pub fn evalue(&self, score: Score, target_length: usize) -> f64 {
        let Statistics { program, model } = self.statistics;
        self.space
            * match model {
                Model::Dna(model) => model.rate(whole(score)),
                Model::Protein(model) => model.rate(
                    whole(score),
                    program.query_letters(self.query_length, self.frames[0]),
                    program.target_letters(target_length, self.frames[1]).max(1.0),
                ),
            }
    }
}

/// The hint for a scoring without statistics: the nearest choices that have them.
pub fn supported(scoring: &Scoring) -> String {
    match scoring.alphabet() {
        Alphabet::Protein => protein::supported(scoring),
        Alphabet::Dna => dna::supported(scoring),
        Alphabet::Text => "E-values are known only for protein and DNA".into(),
    }
}

/// BLAST's scores are integers: it drops the half point that megablast's gaps can leave.
fn whole(score: Score) -> f64 {
    score.thousandths().div_euclid(1000) as f64
}
