//! The reader, on files as people have them.

mod alphabets;
mod chunks;
mod forms;
mod limits;
mod refusals;
mod support;
