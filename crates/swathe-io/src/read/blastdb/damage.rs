//! The error for a database that cannot be right.

use std::fmt::Display;

use swathe_core::Error;

pub(super) fn damaged(cause: impl Display) -> Error {
    Error::input(format!("the BLAST database is damaged: {cause}"))
        .with_hint("copy all of its files again, or rebuild it with makeblastdb")
}
