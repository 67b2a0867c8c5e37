//! Edit distance by bit-parallel kernels.
