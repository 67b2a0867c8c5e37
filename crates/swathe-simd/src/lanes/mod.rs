//! One target a lane: what the inter-sequence kernels share.

mod batch;

pub(crate) use batch::{Columns, Letters, fill_profile, look_up_profile};
