//! A protein against the codons of DNA, with changes of frame. `swathe_scalar::frameshift` has the recurrence.

mod rows;
#[cfg(test)]
mod tests;
mod walk;

use std::cell::RefCell;

use swathe_core::frameshift::ShiftedTrace;
use swathe_core::{Costs, Scheme};

use crate::backend::{Buffer, Kernel, Vector};
use crate::{Isa, Pair, Pool, Width};
use rows::Rows;

thread_local!(static MEMORY: RefCell<Buffer> = RefCell::default());

/// A back end with the costs. In each pair the protein comes first, and is the scheme's query.
#[derive(Clone, Copy)]
pub struct Frameshifts<'a> {
    /// The instructions to use.
    pub isa: Isa,
    /// The scores and gap costs.
    pub scheme: &'a Scheme,
    /// What a change of frame costs.
    pub cost: i64,
    /// About the most memory for the rows that a traceback holds. It changes no path.
    pub table_bytes: usize,
    /// Only asked whether to stop.
    pub pool: &'a dyn Pool,
}

impl Frameshifts<'_> {
    /// The best score, if bytes can tell it. They can up to 254, for the usual matrices.
    pub fn low_score(&self, pair: Pair) -> Option<i64> {
        self.fits(Width::I8, pair).then(|| self.isa.run::<i8, _>(Score(self, pair)))?
    }

    /// The best alignment, if it reaches the minimum, which is above zero.
    pub fn align(&self, pair: Pair, min_score: i64) -> Option<ShiftedTrace> {
        let align = || Align(self, pair, min_score);
        let narrow = self.fits(Width::I16, pair).then(|| self.isa.run::<i16, _>(align())).flatten();
        narrow.or_else(|| match self.fits(Width::I32, pair) {
            true => self.isa.run::<i32, _>(align()),
            false => self.isa.run::<i64, _>(align()),
        })?
    }

    /// Whether each score and cost fits a lane that saturates, or all of them together one that does not.
    fn fits(&self, width: Width, [protein, codons]: Pair) -> bool {
        let (scheme, letters) = (self.scheme, (protein.len() + codons.len() + 1024) as i64);
        let largest =
            scheme.max_score().max(-scheme.min_score()).max(scheme.gaps().first()).max(self.cost);
        match width {
            Width::I8 | Width::I16 => largest < 1 << (width as u32 - 1),
            _ => largest.saturating_mul(letters) < 1 << 29,
        }
    }
}

/// Each of these kernels gives `None` if a lane saturated.
struct Score<'a>(&'a Frameshifts<'a>, Pair<'a>);
struct Align<'a>(&'a Frameshifts<'a>, Pair<'a>, i64);

impl Kernel for Score<'_> {
    type Output = Option<i64>;

    #[inline(always)]
    fn run<V: Vector>(self, cpu: V::Cpu) -> Option<i64> {
        let mut memory = MEMORY.take();
        let best = Rows::<V>::new(cpu, self.0, self.1, false, &mut memory).sweep();
        MEMORY.set(memory);
        Some(best?.0)
    }
}

impl Kernel for Align<'_> {
    type Output = Option<Option<ShiftedTrace>>;

    #[inline(always)]
    fn run<V: Vector>(self, cpu: V::Cpu) -> Self::Output {
        let (Self(costs, pair, min_score), mut memory) = (self, MEMORY.take());
        let mut rows = Rows::<V>::new(cpu, costs, pair, true, &mut memory);
        let path = match rows.sweep() {
            Some(best @ (score, _)) if score >= min_score => {
                Some(walk::path(&mut rows, costs, pair, best))
            }
            best => best.map(|_| None),
        };
        MEMORY.set(memory);
        path
    }
}
