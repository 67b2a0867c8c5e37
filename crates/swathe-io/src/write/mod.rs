//! Result formats.
