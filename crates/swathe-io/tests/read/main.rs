//! The reader, on files as people have them.

mod alignments;
mod alphabets;
mod blastdb;
mod chunks;
mod files;
mod forms;
mod limits;
mod pasted;
mod refusals;
mod support;
mod tables;
