//! Alignment without a full table.
