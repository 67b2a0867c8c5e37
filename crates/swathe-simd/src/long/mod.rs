//! Kernels for one long pair.
