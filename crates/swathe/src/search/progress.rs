//! Tells the observer how far the search has come.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::Runtime;

/// The shares of a whole that are done at the start and at the end of one part of it.
#[derive(Clone, Copy, Default)]
struct Stretch {
    start: f64,
    end: f64,
    is_unknown: bool,
}

impl Stretch {
    fn advance(&mut self, end: Option<f64>) {
        *self = Self { start: self.end, end: end.unwrap_or(0.0), is_unknown: end.is_none() };
    }

    fn at(self, share: f64) -> Option<f64> {
        (!self.is_unknown).then_some(self.start + (self.end - self.start) * share)
    }
}

/// The search is blocks of queries, a block is waves of targets, and a wave is cells.
pub(super) struct Meter<'a> {
    runtime: &'a Runtime,
    block: Stretch,
    wave: Stretch,
    cells_before_wave: u64,
    cells_in_wave: AtomicU64,
}

impl<'a> Meter<'a> {
    pub fn new(runtime: &'a Runtime) -> Self {
        let (block, wave) = Default::default();
        Self { runtime, block, wave, cells_before_wave: 0, cells_in_wave: AtomicU64::new(0) }
    }

    pub fn start_block(&mut self, fraction_at_end: Option<f64>) {
        self.block.advance(fraction_at_end);
        self.wave = Stretch::default();
    }

    pub fn start_wave(&mut self, fraction_at_end: Option<f64>) {
        self.wave.advance(fraction_at_end);
        self.cells_before_wave += std::mem::take(self.cells_in_wave.get_mut());
    }

    pub fn add(&self, cells: u64, of_wave: u64) {
        let done = self.cells_in_wave.fetch_add(cells, Relaxed) + cells;
        let of_block = self.wave.at(done as f64 / of_wave.max(1) as f64);
        self.runtime
            .report(self.cells_before_wave + done, of_block.and_then(|share| self.block.at(share)));
    }
}
