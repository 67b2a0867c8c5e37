//! Some contexts end to end, as the seed kernels take them.

use std::ops::Range;

use rayon::prelude::*;
use swathe_core::seeds::{self, BLANK, MARGIN};

/// No two contexts have letters within so many places, since a margin lies between them.
const STEP: usize = 32;

pub(super) struct Text {
    pub tags: Vec<u8>,
    /// Where each context starts, and then where another would.
    starts: Vec<usize>,
    /// For every [`STEP`] places, the context that has letters there.
    owners: Vec<u32>,
}

impl Text {
    /// Of side 0, the queries, or 1.
    pub fn new(contexts: &[&[u8]], side: usize) -> Self {
        let (mut starts, mut owners, mut end) = (Vec::new(), Vec::new(), MARGIN);
        for (codes, number) in contexts.iter().zip(0..) {
            starts.push(end);
            owners.resize((end + codes.len()).div_ceil(STEP), number);
            end += codes.len() + MARGIN;
        }
        starts.push(end);
        let (mut tags, by_code) = (vec![0; end], seeds::tags(side));
        let (first, mut rest) = tags.split_at_mut(MARGIN);
        first.fill(BLANK[side]);
        let own = contexts.iter().map(|codes| rest.split_off_mut(..codes.len() + MARGIN));
        let mut own = Vec::from_iter(own.flatten());
        own.par_iter_mut().zip(contexts).for_each(|(tags, codes)| {
            tags.iter_mut().zip(*codes).for_each(|(tag, &code)| *tag = by_code[usize::from(code)]);
            tags[codes.len()..].fill(BLANK[side]);
        });
        if side == 0 {
            own.par_chunks_mut(1 << 8)
                .for_each(|some| seeds::blank_repeats(some.iter_mut().map(|tags| &mut **tags)));
        }
        Self { tags, starts, owners }
    }

    /// The number of the context that has a letter in this place, and the letter's position in it.
    #[inline]
    pub fn locate(&self, place: usize) -> (usize, usize) {
        let context = self.owners[place / STEP] as usize;
        (context, place - self.starts[context])
    }

    /// The tags of one context.
    #[inline]
    pub fn context(&self, number: usize) -> &[u8] {
        &self.tags[self.starts[number]..self.starts[number + 1] - MARGIN]
    }

    /// Stretches that have up to so many places each between their margins, and so all places once.
    pub fn stretches(&self, size: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        let end = self.tags.len();
        let starts = (0..end.saturating_sub(2 * MARGIN)).step_by(size);
        starts.map(move |start| start..end.min(start + size + 2 * MARGIN))
    }
}
