//! A protein against the strands of some DNA, and the stretches of that table.

use std::ops::Range;

use swathe_core::alignment::Parts;
use swathe_core::frameshift::ShiftedTrace;
use swathe_core::{Costs, Mode, Operation, Trace};

use super::Shifting;
use crate::search::hsp::Rectangle;
use crate::search::source::{LONG_DNA, Seed};
use crate::stage::Run;
use crate::stage::context::{Context, Frame};
use crate::stage::tile::{Window, longest_span, windows};

/// A window has so many codons, beside those that it shares with the next.
const WINDOW: usize = 1 << 15;
/// The protein beyond a seed may take up an eighth more of the DNA than it does without gaps, and so many bases.
const SLACK: usize = 90;

/// The rows are letters of the protein, and the columns bases of a strand.
#[derive(Clone, PartialEq)]
pub(super) struct Stretch {
    /// Its place among the strands that are searched.
    pub strand: usize,
    pub within: Rectangle,
}

#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    shifting: &'a Shifting,
    run: &'a Run<'a>,
    protein: &'a [u8],
    /// Three for each strand.
    frames: &'a [Context<'a>],
}

impl<'a> Pair<'a> {
    /// From the contexts of a query and of a target.
    pub fn new(shifting: &'a Shifting, run: &'a Run, contexts: [&'a [Context]; 2]) -> Self {
        Self {
            shifting,
            run,
            protein: &contexts[1 - shifting.dna][0].codes,
            frames: contexts[shifting.dna],
        }
    }

    /// Of the protein and of the DNA, in the order of query and target. It also turns that order back.
    pub fn by_side<T>(&self, [protein, dna]: [T; 2]) -> [T; 2] {
        if self.shifting.dna == 0 { [dna, protein] } else { [protein, dna] }
    }

    fn bases(&self) -> usize {
        self.frames[0].given_length
    }

    fn stretch(&self, strand: usize, columns: Range<usize>) -> Stretch {
        Stretch { strand, within: Rectangle { rows: 0..self.protein.len(), columns } }
    }

    /// Every alignment lies whole in one of these.
    pub fn windows(&self) -> Vec<Stretch> {
        let (Self { run, protein, .. }, bases) = (self, self.bases());
        let span =
            || longest_span(run.scheme, Mode::Local, protein.len(), run.bounds.of(protein), 1);
        let overlap = (bases > WINDOW)
            .then(span)
            .flatten()
            .map_or(bases, |codons| 3 * codons + protein.len());
        let of_strand = move |strand| {
            windows(0..bases, WINDOW.max(3 * overlap) + overlap, overlap)
                .map(move |own| self.stretch(strand, own))
        };
        (0..self.frames.len() / 3).flat_map(of_strand).collect()
    }

    /// The strands that have a seed. Of long DNA, only what the whole protein takes up around each.
    pub fn around_seeds(&self, contexts: [&[Window]; 2], seeds: &[Seed]) -> Vec<Stretch> {
        let around = |seed: &Seed| {
            let frame = contexts[self.shifting.dna][seed.pair[self.shifting.dna]].frame;
            let [letter, codon] = self.by_side(seed.start);
            let is_long = self.frames[0].codes.len() > LONG_DNA;
            self.around(frame, is_long.then_some([letter..letter, codon..codon]))
        };
        let mut all = Vec::from_iter(seeds.iter().map(around));
        all.sort_unstable_by_key(|own| (own.strand, own.within.columns.start));
        all.dedup_by(|next, kept| {
            let (own, columns) = (&next.within.columns, &mut kept.within.columns);
            let is_joined = next.strand == kept.strand && own.start < columns.end;
            columns.end = if is_joined { columns.end.max(own.end) } else { columns.end };
            is_joined
        });
        all
    }

    /// What the whole protein takes up around some of its letters and some codons of a frame, or else that strand.
    pub fn around(&self, frame: Frame, aligned: Option<[Range<usize>; 2]>) -> Stretch {
        let at = self.frames.iter().position(|own| own.frame == frame).unwrap_or(0);
        let margin = |letters: usize| 3 * letters + 3 * letters / 8 + SLACK;
        let columns = aligned.map_or(0..self.bases(), |[letters, codons]| {
            let end = 3 * codons.end + margin(self.protein.len() - letters.end);
            (3 * codons.start).saturating_sub(margin(letters.start))..end.min(self.bases())
        });
        self.stretch(at / 3, columns)
    }

    fn codon(&self, strand: usize, base: usize) -> u8 {
        self.frames[3 * strand + base % 3].codes[base / 3]
    }

    /// The codons that lie whole in a stretch.
    fn codons(&self, Stretch { strand, within }: &Stretch) -> Vec<u8> {
        let (first, mut all) =
            (within.columns.start, vec![0; within.columns.len().saturating_sub(2)]);
        for at in 0..all.len().min(3) {
            let frame = &self.frames[3 * strand + (first + at) % 3].codes[(first + at) / 3..];
            all[at..].iter_mut().step_by(3).zip(frame).for_each(|(to, &code)| *to = code);
        }
        all
    }

    /// No alignment in the stretch scores more. Unless that is high, one scores as much.
    pub fn upper_bound(&self, stretch: &Stretch) -> i64 {
        let (kernel, protein) =
            (self.shifting.kernel(self.run.runtime), &self.protein[stretch.within.rows.clone()]);
        let is_wanted = self.run.check().is_ok();
        let low = is_wanted.then(|| kernel.low_score([protein, &self.codons(stretch)])).flatten();
        low.unwrap_or_else(|| self.run.bounds.of(protein))
    }

    /// The best alignment in the stretch, if it reaches the minimum.
    pub fn align(
        &self,
        stretch @ Stretch { within, .. }: &Stretch,
        min_score: i64,
    ) -> Option<ShiftedTrace> {
        let protein = Some(&self.protein[within.rows.clone()])
            .filter(|own| self.run.bounds.of(own) >= min_score)?;
        let path = self
            .shifting
            .kernel(self.run.runtime)
            .align([protein, &self.codons(stretch)], min_score)?;
        Some(ShiftedTrace {
            trace: path.trace.moved([within.rows.start, within.columns.start]),
            ..path
        })
    }

    /// An alignment as it is reported, the frames in which it starts, and its codes of the query and the target.
    pub fn describe(&self, strand: usize, path: ShiftedTrace) -> (Parts, [Frame; 2], [Vec<u8>; 2]) {
        let (scheme, Trace { score, query: letters, target: bases, cigar }) =
            (self.run.scheme, path.trace.clone());
        let read = path.codons().map(|base| self.codon(strand, base)).collect();
        let codes = self.by_side([self.protein[letters.clone()].to_vec(), read]);
        let [of_protein, of_dna] = self.by_side([Operation::Insertion, Operation::Deletion]);
        let cigar = cigar.runs().map(|(operation, length)| match operation {
            Operation::Insertion => (of_protein, length),
            Operation::Deletion => (of_dna, length),
            _ => (operation, length),
        });
        let trace = Trace {
            score,
            query: 0..codes[0].len(),
            target: 0..codes[1].len(),
            cigar: cigar.collect(),
        };
        let trace = trace.respelled(|a, b| scheme.same(a, b), [&codes[0], &codes[1]]);
        let frame = self.frames[3 * strand + bases.start % 3].frame;
        let bases = if frame.is_minus() {
            self.bases() - bases.end..self.bases() - bases.start
        } else {
            bases
        };
        let ([query, target], shifts) = (self.by_side([letters, bases]), path.shifts.into());
        let parts = Parts { query, target, shifts, ..scheme.describe(trace, &codes[0], &codes[1]) };
        (parts, self.by_side([Frame::Plus, frame]), codes)
    }
}
