//! `swathe.Alignment`

use std::hash::{Hash, Hasher};

use pyo3::prelude::*;
use swathe::report::{Parts, Shift};

use crate::error::Result;
use crate::number::Number;
use crate::view::View;

/// An optimal alignment of a query with a target. It prints as the command line's pair view.
///
/// Positions count from 0 and are half-open: `query[query_start:query_end]` is the aligned part.
#[pyclass(frozen, eq, hash, module = "swathe")]
pub struct Alignment {
    pub path: swathe::Alignment,
    /// Of the query and the target, if they are circles.
    pub rotations: Option<[usize; 2]>,
    pub strand: swathe::Strand,
    pub view: View,
}

/// The score, distance, positives, ranges, CIGAR and letters.
type State = (Number, Number, usize, [usize; 4], String, [String; 2]);
/// The arguments of `_restore`.
type Pickled = (State, Option<[usize; 2]>, String, String, Vec<(usize, bool)>);

#[pymethods]
impl Alignment {
    /// The raw score: an int if it is whole, and otherwise a float.
    #[getter]
    fn score(&self) -> Number {
        Number(self.path.score())
    }

    /// The cost, where nothing scores above zero; under "lcs" the insertions and deletions; and
    /// otherwise the columns that are not matches.
    #[getter]
    fn distance(&self) -> Number {
        Number(self.path.distance())
    }

    /// The columns as runs of =, X, I and D, where I consumes the query; "*" if there are none.
    #[getter]
    fn cigar(&self) -> String {
        self.path.cigar().to_string()
    }

    /// Where the aligned part of the query starts.
    #[getter]
    fn query_start(&self) -> usize {
        self.path.query_range().start
    }

    /// Where the aligned part of the query ends.
    #[getter]
    fn query_end(&self) -> usize {
        self.path.query_range().end
    }

    /// Where the aligned part of the target starts.
    #[getter]
    fn target_start(&self) -> usize {
        self.path.target_range().start
    }

    /// Where the aligned part of the target ends.
    #[getter]
    fn target_end(&self) -> usize {
        self.path.target_range().end
    }

    /// The number of columns.
    #[getter]
    fn length(&self) -> usize {
        self.path.cigar().len()
    }

    /// The share of the columns that are matches, from 0 to 1.
    #[getter]
    fn identity(&self) -> f64 {
        self.path.identity()
    }

    /// The number of columns whose two letters score above zero.
    #[getter]
    fn positives(&self) -> usize {
        self.path.positives()
    }

    /// How often it changes frame, in a search with `frameshift`.
    #[getter]
    fn frameshifts(&self) -> usize {
        self.path.frameshifts()
    }

    /// The query's row, with "-" for gaps.
    #[getter]
    fn gapped_query(&self) -> String {
        self.path.gapped_query()
    }

    /// The target's row, with "-" for gaps.
    #[getter]
    fn gapped_target(&self) -> String {
        self.path.gapped_target()
    }

    /// For circles, how many of the query's first letters were moved to its end; otherwise 0.
    #[getter]
    fn query_rotation(&self) -> usize {
        self.rotations.unwrap_or_default()[0]
    }

    /// For circles, how many of the target's first letters were moved to its end; otherwise 0.
    #[getter]
    fn target_rotation(&self) -> usize {
        self.rotations.unwrap_or_default()[1]
    }

    /// The target's strand, "plus" or "minus". On minus the query reads forwards, and the positions
    /// still ascend on the target as it was given.
    #[getter]
    fn strand(&self) -> String {
        self.strand.to_string()
    }

    fn __str__(&self) -> Result<String> {
        Ok(self.view.draw(&self.path, self.rotations, self.strand)?)
    }

    fn __repr__(&self) -> String {
        let Parts { score, query, target, cigar, .. } = self.path.parts();
        let mut cigar = cigar.to_string();
        if cigar.len() > 40 {
            cigar.replace_range(37.., "...");
        }
        let (query, target) = ((query.start, query.end), (target.start, target.end));
        format!("<Alignment score={score} query={query:?} target={target:?} cigar='{cigar}'>")
    }

    fn _repr_html_(&self) -> Result<String> {
        let text = self.__str__()?.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        Ok(format!("<pre>{text}</pre>"))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Result<(Bound<'py, PyAny>, Pickled)> {
        let parts = self.path.parts();
        let ends = [self.query_start(), self.query_end(), self.target_start(), self.target_end()];
        let letters = [parts.query_letters.clone(), parts.target_letters.clone()];
        let state: State =
            (self.score(), self.distance(), parts.positives, ends, self.cigar(), letters);
        let shifts = parts.shifts.iter().map(|own| (own.column, own.is_forward)).collect();
        Ok((
            py.get_type::<Self>().getattr("_restore")?,
            (state, self.rotations, self.__str__()?, self.strand(), shifts),
        ))
    }

    /// Older pickles have no strand and no shifts.
    #[classmethod]
    #[pyo3(signature = (state, rotations, view, strand = "plus", shifts = Vec::new()))]
    fn _restore(
        _class: &Bound<pyo3::types::PyType>,
        state: State,
        rotations: Option<[usize; 2]>,
        view: String,
        strand: &str,
        shifts: Vec<(usize, bool)>,
    ) -> Result<Self> {
        let (score, distance, positives, ends, cigar, [query_letters, target_letters]) = state;
        let path = swathe::Alignment::from_parts(Parts {
            score: score.0,
            distance: distance.0,
            query: ends[0]..ends[1],
            target: ends[2]..ends[3],
            cigar: cigar.parse()?,
            query_letters,
            target_letters,
            positives,
            shifts: shifts
                .into_iter()
                .map(|(column, is_forward)| Shift { column, is_forward })
                .collect(),
        });
        Ok(Self { path, rotations, strand: strand.parse()?, view: View::Drawn(view) })
    }
}

impl PartialEq for Alignment {
    fn eq(&self, other: &Self) -> bool {
        (&self.path, self.rotations) == (&other.path, other.rotations)
    }
}

impl Hash for Alignment {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let Parts { query, target, cigar, query_letters, target_letters, .. } = self.path.parts();
        (query, target, cigar, query_letters, target_letters).hash(hasher);
    }
}
