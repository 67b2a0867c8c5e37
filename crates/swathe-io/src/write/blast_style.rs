//! The choices in BLAST's formats.

/// What only BLAST's formats print, and what only the BLAST commands choose.
#[derive(Clone, Copy, Debug)]
pub struct BlastStyle {
    /// The cut-off, which format 5 states.
    pub max_evalue: f64,
    /// Whether tables too drop the fraction of a raw score.
    pub has_whole_scores: bool,
    /// Where the targets come from.
    pub targets: BlastTargets,
    /// How many of a query's targets format 0 lists.
    pub descriptions: usize,
    /// How many of them it draws.
    pub alignments: usize,
    /// The columns in a line of its drawings.
    pub line_length: usize,
}

impl Default for BlastStyle {
    fn default() -> Self {
        Self {
            max_evalue: f64::INFINITY,
            has_whole_scores: false,
            targets: BlastTargets::File,
            descriptions: usize::MAX,
            alignments: usize::MAX,
            line_length: 60,
        }
    }
}

/// BLAST names a target whose ID was not parsed by where it comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlastTargets {
    /// Any input of `search`, or a sequence file as `-db`.
    File,
    /// Those of `-subject` have no titles in a table.
    Subject,
    /// Those of a BLAST database as `-db` go by their numbers in XML.
    Database,
}
