//! One value for each pair, as a table, a picture or the edges of a graph.

mod arrange;
mod edges;
mod memory;
mod npy;
mod pair_matrix;
mod phylip;
mod svg;
mod text;

use std::io::Write;

use swathe_core::Result;

pub use edges::EdgeWriter;
pub use memory::blank_values;
pub use pair_matrix::{PairMatrix, Shape};

/// A way to write a whole [`PairMatrix`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Tab-separated, with a header row and a first column of IDs.
    Matrix,
    /// PHYLIP's square distance matrix, with names of any length.
    Phylip,
    /// The same, with names of ten characters that a Newick tree can hold.
    StrictPhylip,
    /// A NumPy array of 64-bit floats.
    Npy,
    /// A heat map, ordered by similarity.
    Svg,
}

swathe_core::named!(Format, "format", {
    "matrix" => Matrix, "phylip" => Phylip, "phylip-strict" => StrictPhylip, "npy" => Npy,
    "svg" => Svg,
});

/// What a table's values mean, for a picture of it.
#[derive(Clone, Debug)]
pub struct Caption {
    /// The name of the value.
    pub value: String,
    /// How it was computed.
    pub settings: String,
    /// Whether low values mean that sequences are alike.
    pub is_distance: bool,
}

impl Format {
    /// A table with no values yet, unless it and the writing of it would not fit in memory.
    pub fn table<'a>(self, ids: [Vec<&'a str>; 2], shape: Shape) -> Result<PairMatrix<'a>> {
        let spare = if self == Self::Svg { arrange::bytes(ids[0].len(), shape) } else { 0 };
        memory::check(shape.values(ids[0].len(), ids[1].len()), spare)?;
        PairMatrix::new(ids, shape)
    }

    /// Writes the table.
    pub fn write(self, out: &mut impl Write, table: &PairMatrix, caption: &Caption) -> Result<()> {
        Ok(match self {
            Self::Matrix => text::matrix(out, table),
            Self::Phylip => phylip::write(out, table, &table.rows),
            Self::StrictPhylip => phylip::write(out, table, &phylip::strict_names(&table.rows)),
            Self::Npy => npy::write(out, table),
            Self::Svg => svg::write(out, table, caption),
        }?)
    }

    /// Whether it is a form of PHYLIP's, which holds only a whole, symmetric table.
    pub fn is_phylip(self) -> bool {
        matches!(self, Self::Phylip | Self::StrictPhylip)
    }

    /// One line for each way in which the table's IDs will not suit the format's usual readers.
    pub fn warnings(self, table: &PairMatrix) -> Vec<String> {
        match self {
            Self::Phylip => phylip::warnings(&table.rows),
            Self::StrictPhylip => Vec::from_iter(phylip::strict_warning(&table.rows)),
            _ => Vec::new(),
        }
    }
}
