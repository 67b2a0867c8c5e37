//! `swathe._native`: the library, as the Python package in `python/swathe` calls it.
//!
//! Nothing here aligns. This half converts values, runs jobs away from the GIL and holds results.
//! The Python half has the public signatures and their documentation.

#![forbid(unsafe_code)]

mod aligner;
mod alignment;
mod allvsall;
mod cluster;
mod error;
mod input;
mod job;
mod keywords;
mod letters;
mod number;
mod pcr;
mod search;
mod settings;
mod view;

use pyo3::prelude::*;

/// The compiled half of swathe. Only what `swathe` itself exports is public.
#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::io::Write;

    use pyo3::prelude::*;
    use swathe::request::Settings;

    #[pymodule_export]
    use crate::{
        aligner::{Aligner, Optima},
        alignment::Alignment,
        allvsall::{Values, compare},
        cluster::find_clusters,
        error::SwatheWarning,
        input::Input,
        pcr::find_products,
        search::find_hits,
        settings::{matrix_names, read_matrix},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// From now on, this process maps the files that it searches, as the command does.
    ///
    /// That saves copying their bytes, and installs a handler for SIGBUS.
    #[pyfunction]
    fn map_files() {
        swathe::map_files();
    }

    /// The keywords that a command takes beside the scoring options.
    #[pyfunction]
    fn setting_names(command: &str) -> crate::error::Result<Vec<&'static str>> {
        Ok(Settings::of(command.parse()?).map(|setting| setting.name).collect())
    }

    /// Runs the `swathe` command, whose name is the first argument, and gives its exit status.
    #[pyfunction]
    fn run_command(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| {
            let status = swathe_cli::run(arguments);
            // Rust does this when its own `main` returns, and ignores a failure too.
            let _ = std::io::stdout().flush();
            status
        })
    }
}
