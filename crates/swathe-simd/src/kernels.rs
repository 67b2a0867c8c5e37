//! Each kernel by name, for benchmarks.
