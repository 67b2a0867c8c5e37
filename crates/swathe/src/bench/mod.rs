//! Timing of the kernels.
