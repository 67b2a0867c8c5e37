//! Every pair of a set.
