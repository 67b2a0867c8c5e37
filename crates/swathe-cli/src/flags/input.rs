//! The flag for how sequence files are read.

use std::path::Path;

use swathe::{Input, InputFormat, Result};

use super::one_of;

#[derive(clap::Args)]
pub struct InputFlags {
    /// How to read a file without headers: a sequence a line, or a name and a sequence a row
    ///
    /// lines names each sequence by the number of its line. auto reads a table if the file evidently
    /// is one, and otherwise one sequence. FASTA and other files with headers are read as always.
    #[arg(long, value_name = "FORMAT", default_value = "auto", value_parser = one_of::<InputFormat>())]
    input_format: InputFormat,
}

impl InputFlags {
    /// Opens the files, folders and pipes of a command.
    pub fn open(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Vec<Input>> {
        Input::open_all(paths, self.input_format)
    }
}
