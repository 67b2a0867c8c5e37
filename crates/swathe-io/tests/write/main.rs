//! The result formats and the output file, through the crate's public interface.

mod circles;
mod dense;
mod layout;
mod mappings;
mod output;
mod spreadsheets;
mod support;
mod tables;
mod targets;
mod views;
