//! A request whose scoring is settled.

use std::path::PathBuf;

use swathe_core::statistics::{Program, Statistics};
use swathe_core::{Alphabet, Mode, Scoring, mode};
use swathe_io::write::{BlastStyle, Command, RunInfo};

use super::settings::Settings;
use super::values::{Detail, Strands, Translate};
use crate::search::blast::BlastRules;
use crate::{Input, Runtime};

pub(crate) const DEFAULT_MAX_EVALUE: f64 = 1e-3;

/// All that decides the results of a command, and how they are computed.
#[derive(Clone, Debug)]
pub struct Job {
    /// Which pairs there are.
    pub command: Command,
    /// How they are scored.
    pub scoring: Scoring,
    /// What an alignment must cover.
    pub mode: Mode,
    /// Which hits are found and kept.
    pub settings: Settings,
    /// How the work is run.
    pub runtime: Runtime,
    /// How much the output needs of each hit.
    pub detail: Detail,
    /// Whether free overhangs count as columns, as in needle.
    pub counts_end_gaps: bool,
    /// If a search stands in for BLAST.
    pub blast: Option<BlastRules>,
    /// Whether the queries of a search are hidden Markov models.
    pub has_models: bool,
    /// Whether a search lists every target, as a SAM header must.
    pub lists_targets: bool,
    /// Whether each sequence of one set meets itself too. That pair is not one of the nearest.
    pub has_self_pairs: bool,
    /// Where a search saves the last profile of each query.
    pub profile_folder: Option<PathBuf>,
    /// About the most memory for the pairs that are worked on together. It changes no result.
    pub block_bytes: usize,
}

impl Job {
    /// A job with the command's defaults.
    pub fn new(command: Command, scoring: Scoring, mode: Mode) -> Self {
        Self {
            command,
            scoring,
            mode,
            settings: Settings::default(),
            runtime: Runtime::default(),
            detail: match command {
                Command::AllVsAll | Command::Cluster => Detail::Score,
                Command::Search | Command::Align | Command::Pcr => Detail::Alignment,
            },
            counts_end_gaps: false,
            blast: None,
            has_models: false,
            lists_targets: false,
            has_self_pairs: false,
            profile_folder: None,
            block_bytes: 1 << 27,
        }
    }

    pub(crate) fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }

    /// What the rows of its output share, given the inputs that hold its targets.
    pub fn info(&self, targets: &[Input]) -> RunInfo {
        let files = targets.iter().filter(|input| !input.is_strings());
        let [query_alphabet, target_alphabet] = self
            .translated()
            .map(|is_dna| if is_dna { Alphabet::Dna } else { self.scoring.alphabet() });
        RunInfo {
            query_alphabet,
            target_alphabet,
            databases: files.map(|input| input.name().into()).collect(),
            count_end_gaps: self.counts_end_gaps,
            has_models: self.has_models,
            is_circular: self.settings.circular == Some(true) && self.mode != Mode::Global,
            blast: BlastStyle {
                max_evalue: self.settings.evalue.map_or(DEFAULT_MAX_EVALUE, |cut| cut.0),
                ..BlastStyle::default()
            },
            ..RunInfo::new(self.command, self.scoring.clone(), self.mode)
        }
    }

    /// Whether the queries, and whether the targets, are translated.
    pub(crate) fn translated(&self) -> [bool; 2] {
        let given = self.settings.translate;
        [Translate::Query, Translate::Target]
            .map(|side| [Some(side), Some(Translate::Both)].contains(&given))
    }

    /// The BLAST program that does this kind of search.
    pub(crate) fn program(&self) -> Program {
        match self.translated() {
            [false, false] if self.scoring.alphabet() == Alphabet::Dna => Program::Blastn,
            [false, false] => Program::Blastp,
            [true, false] => Program::Blastx,
            [false, true] => Program::Tblastn,
            [true, true] => Program::Tblastx,
        }
    }

    /// BLAST's statistics, if it has some for this mode and scoring.
    pub(crate) fn statistics(&self) -> Option<Statistics> {
        let Some(rules) = &self.blast else {
            return (self.mode == Mode::Local)
                .then(|| Statistics::of(&self.scoring, self.program()))?;
        };
        let usual = Statistics::of_blast(&self.scoring, self.program(), rules.is_ungapped)?;
        Some(rules.search_space.map_or(usual, |cells| usual.in_space(cells)))
    }

    /// Whether the hits of a search get E-values.
    pub fn has_evalues(&self) -> bool {
        let Settings { calibrate, profile, iterations, .. } = self.settings;
        let implies = profile == Some(true)
            || self.has_models
            || iterations.is_some()
            || self.settings.frameshift.is_some()
            || self.settings.has_spaced_seeds();
        calibrate == Some(true) || implies || self.blast.is_some() || self.statistics().is_some()
    }

    /// The strands that are given, or else the command's usual ones.
    pub fn strands(&self) -> Strands {
        let usual = if self.command == Command::Search { Strands::Both } else { Strands::Plus };
        self.settings.strand.unwrap_or(usual)
    }

    /// Whether a pair has the same score and identity both ways round.
    pub fn is_symmetric(&self) -> bool {
        let (scheme, ends) = (self.scoring.scheme(), self.mode.free_ends());
        // Swapping a pair on the minus strand also reads both sequences from the other strand.
        let reads_both_ways = || {
            self.scoring.alphabet() == Alphabet::Dna
                && mode::mirrored(self.mode).free_ends() == ends
                && scheme.complemented() == *scheme
        };
        let [_, query_cover, target_cover, _] =
            self.settings.shares().map(Option::unwrap_or_default);
        scheme.is_symmetric()
            && query_cover == target_cover
            && mode::transposed(self.mode).free_ends() == ends
            && (self.strands() == Strands::Plus || reads_both_ways())
    }
}
