//! Buffers that outlast a pair.

use std::cell::RefCell;

use super::profile::Profile;
use crate::backend::Buffer;

/// The memory that a thread's kernels reuse.
#[derive(Default)]
pub(crate) struct Workspace {
    pub profile: Profile,
    pub columns: Buffer,
    pub table: Buffer,
}

thread_local!(pub(crate) static WORKSPACE: RefCell<Workspace> = RefCell::default());
