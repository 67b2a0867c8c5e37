//! Flags for the mode and the scores.

use std::path::PathBuf;

use swathe::{FreeEnds, Mode, Options, Preset, Result, Score, load_matrix};

use super::one_of;

#[derive(clap::Args)]
#[command(next_help_heading = "Scoring")]
pub struct ScoringFlags {
    /// Another tool's mode, scores and gap costs; other flags override it
    #[arg(long, value_name = "NAME", value_parser = one_of::<Preset>())]
    preset: Option<Preset>,

    /// What must be aligned [default: local for search, else global]
    #[arg(long, value_parser = one_of::<Mode>())]
    mode: Option<Mode>,

    /// In place of a mode, the ends that may overhang for free: any of qstart,qend,sstart,send
    #[arg(long, value_name = "ENDS")]
    free_ends: Option<FreeEnds>,

    /// What the letters mean
    #[arg(long, default_value = "auto", value_parser = ["auto", "protein", "dna", "text"])]
    alphabet: String,

    /// A built-in matrix (see `swathe matrix list`) or a file [default: BLOSUM62 for protein]
    #[arg(long, value_name = "NAME|FILE")]
    matrix: Option<PathBuf>,

    /// A matrix file of costs to minimise, for text
    #[arg(long, value_name = "FILE", conflicts_with = "matrix")]
    costs: Option<PathBuf>,

    /// The score of a match [default: 2 for DNA, 0 for text]
    #[arg(long = "match", value_name = "SCORE", allow_negative_numbers = true)]
    match_score: Option<Score>,

    /// The cost of a mismatch [default: 3 for DNA, 1 for text]
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    mismatch: Option<Score>,

    /// A gap of k letters costs open + k * extend, as in BLAST [default: BLAST's for the matrix; 11
    /// for protein, 5 for DNA, 0 for text]
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    gap_open: Option<Score>,

    /// The cost of a gap's first letter, open + extend, as parasail and EMBOSS count
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    gap_first: Option<Score>,

    /// The cost of each letter of a gap [default: BLAST's for the matrix; 2 for DNA, else 1]
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    gap_extend: Option<Score>,

    /// Let an ambiguity code in a DNA query match the bases that it stands for, and read I as N
    #[arg(long)]
    iupac: bool,
}

impl ScoringFlags {
    /// The options, with any matrix file read.
    pub fn options(&self) -> Result<Options> {
        let mut options = Options::default();
        (options.preset, options.mode) = (self.preset, self.mode);
        options.alphabet = self.alphabet.parse().ok();
        options.matrix = self.matrix.as_ref().map(load_matrix).transpose()?;
        (options.match_score, options.mismatch) = (self.match_score, self.mismatch);
        (options.gap_open, options.gap_first) = (self.gap_open, self.gap_first);
        (options.gap_extend, options.iupac) = (self.gap_extend, self.iupac);
        options.with_alternatives(self.free_ends, self.costs.as_ref().map(load_matrix).transpose()?)
    }

    /// The files that these flags read, which the output must not replace.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.matrix.clone().into_iter().chain(self.costs.clone())
    }
}
