//! One value for each pair, as a table, a picture or the edges of a graph.

mod arrange;
mod memory;
mod npy;
mod svg;
mod table;
mod text;

use std::io::Write;

use swathe_core::Result;

pub use memory::blank_values;
pub use table::{Shape, Table};
pub use text::abc_edge;

/// A way to write a whole [`Table`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Tab-separated, with a header row and a first column of IDs.
    Matrix,
    /// PHYLIP's square distance matrix, with names of any length.
    Phylip,
    /// A NumPy array of 64-bit floats.
    Npy,
    /// A heat map, ordered by similarity.
    Svg,
}

swathe_core::named!(Format, "format", {
    "matrix" => Matrix, "phylip" => Phylip, "npy" => Npy, "svg" => Svg,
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
    pub fn table<'a>(self, ids: [Vec<&'a str>; 2], shape: Shape) -> Result<Table<'a>> {
        let spare = if self == Self::Svg { arrange::bytes(ids[0].len(), shape) } else { 0 };
        memory::check(shape.values(ids[0].len(), ids[1].len()), spare)?;
        Table::new(ids, shape)
    }

    /// Writes the table.
    pub fn write(self, out: &mut impl Write, table: &Table, caption: &Caption) -> Result<()> {
        Ok(match self {
            Self::Matrix => text::matrix(out, table),
            Self::Phylip => text::phylip(out, table),
            Self::Npy => npy::write(out, table),
            Self::Svg => svg::write(out, table, caption),
        }?)
    }
}
