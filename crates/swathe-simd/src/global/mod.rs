//! Inter-sequence kernels for global and free-end modes.
