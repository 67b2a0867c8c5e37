//! `abc`: the edges of a graph, for MCL.

use std::io::{self, Write};

use super::text;
use crate::write::Printable;

/// Prints edges, and notes the weights that MCL would misread.
#[derive(Clone, Debug)]
pub struct EdgeWriter {
    is_distance: bool,
    not_positive: u64,
}

impl EdgeWriter {
    /// A writer of weights that are distances, or else similarities.
    pub fn new(is_distance: bool) -> Self {
        Self { is_distance, not_positive: 0 }
    }

    /// One line: two IDs and a weight.
    pub fn edge(&mut self, out: &mut impl Write, ids: [&str; 2], weight: f64) -> io::Result<()> {
        self.not_positive += u64::from(weight <= 0.0);
        write!(out, "{}\t{}\t", Printable(ids[0]), Printable(ids[1]))?;
        text::number(out, weight)?;
        out.write_all(b"\n")
    }

    /// One line, if the weights so far do not suit MCL.
    pub fn warning(&self) -> Option<String> {
        if self.is_distance {
            return Some(
                "MCL takes a higher weight to mean more alike, so it would misread distances; \
                 use --value identity"
                    .into(),
            );
        }
        (self.not_positive > 0).then(|| {
            format!(
                "MCL needs weights above zero, unlike {} of these; use --mode local with \
                 --min-score, or --value identity with --min-identity",
                self.not_positive
            )
        })
    }
}
