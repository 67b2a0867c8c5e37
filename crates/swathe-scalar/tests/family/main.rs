//! Each classic routine against the enumeration of every alignment.

mod brute;
mod circles;
mod gaps;
mod optimal;
mod strings;
