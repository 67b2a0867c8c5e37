//! One reader for every sequence file.
