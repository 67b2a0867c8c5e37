//! Buffers that outlast a batch.

use std::cell::RefCell;

use super::strip::Arrows;
use crate::backend::Buffer;

#[derive(Default)]
pub(super) struct Workspace {
    pub profile: Buffer,
    pub edges: Buffer,
    pub tops: Buffer,
    pub arrows: Vec<Arrows>,
}

thread_local!(pub(super) static WORKSPACE: RefCell<Workspace> = RefCell::default());
