//! The result formats and the output file, through the crate's public interface.

mod layout;
mod mappings;
mod output;
mod support;
mod tables;
mod views;
