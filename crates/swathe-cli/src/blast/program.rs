//! The four programs, and the defaults of their tasks.

use std::fmt;

use swathe::Alphabet;
use swathe::request::{Named, Translate};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Program {
    Blastp,
    Blastn,
    Blastx,
    Tblastn,
}

impl Named for Program {
    const SETTING: &'static str = "program";
    const NAMES: &'static [(&'static str, Self)] = &[
        ("blastp", Self::Blastp),
        ("blastn", Self::Blastn),
        ("blastx", Self::Blastx),
        ("tblastn", Self::Tblastn),
    ];
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name().unwrap_or_default())
    }
}

/// What `-task` sets, unless other flags do.
#[derive(Clone, Copy)]
pub(super) struct Task {
    pub name: &'static str,
    pub scores: Scores,
}

#[derive(Clone, Copy)]
pub(super) enum Scores {
    /// It brings its own gap costs.
    Matrix(&'static str),
    Dna(DnaTask),
}

#[derive(Clone, Copy)]
pub(super) struct DnaTask {
    pub reward: i32,
    pub penalty: i32,
    /// Two zeros stand for megablast's linear costs.
    pub gaps: [i32; 2],
    /// None if BLAST's words are not letters in a row. The search is then exact.
    pub word_size: Option<usize>,
}

const fn protein(name: &'static str, matrix: &'static str) -> Task {
    Task { name, scores: Scores::Matrix(matrix) }
}

const fn dna(name: &'static str, pair: [i32; 2], gaps: [i32; 2], word_size: Option<usize>) -> Task {
    let [reward, penalty] = pair;
    Task { name, scores: Scores::Dna(DnaTask { reward, penalty, gaps, word_size }) }
}

const BLASTP: [Task; 3] = [
    protein("blastp", "BLOSUM62"),
    protein("blastp-fast", "BLOSUM62"),
    protein("blastp-short", "PAM30"),
];
const BLASTN: [Task; 4] = [
    dna("megablast", [1, -2], [0, 0], Some(28)),
    dna("blastn", [2, -3], [5, 2], Some(11)),
    dna("blastn-short", [1, -3], [5, 2], Some(7)),
    dna("dc-megablast", [2, -3], [5, 2], None),
];
const BLASTX: [Task; 2] = [protein("blastx", "BLOSUM62"), protein("blastx-fast", "BLOSUM62")];
const TBLASTN: [Task; 2] = [protein("tblastn", "BLOSUM62"), protein("tblastn-fast", "BLOSUM62")];

impl Program {
    /// The default comes first.
    pub(super) fn tasks(self) -> &'static [Task] {
        match self {
            Self::Blastp => &BLASTP,
            Self::Blastn => &BLASTN,
            Self::Blastx => &BLASTX,
            Self::Tblastn => &TBLASTN,
        }
    }

    pub(super) fn task_names(self) -> String {
        Vec::from_iter(self.tasks().iter().map(|task| task.name)).join(", ")
    }

    pub(super) fn translate(self) -> Option<Translate> {
        match self {
            Self::Blastp | Self::Blastn => None,
            Self::Blastx => Some(Translate::Query),
            Self::Tblastn => Some(Translate::Target),
        }
    }

    /// The letters that are aligned.
    pub(super) fn scored_alphabet(self) -> Alphabet {
        if self == Self::Blastn { Alphabet::Dna } else { Alphabet::Protein }
    }

    /// The letters that the database holds.
    pub(super) fn database_alphabet(self) -> Alphabet {
        if self == Self::Tblastn { Alphabet::Dna } else { self.scored_alphabet() }
    }
}
