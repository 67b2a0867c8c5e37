//! What a hit of a model has beside its alignment.

use std::ops::Range;

/// A hit of a hidden Markov model is one domain. This says more of it, and of its whole target.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Domain {
    /// The part of the target in which the domain may lie: 0-based and half-open. It holds the alignment.
    pub envelope: Range<usize>,
    /// The bits that were taken from its score for biased composition.
    pub bias: f64,
    /// The mean probability that a letter of the envelope is placed rightly.
    pub accuracy: f64,
    /// Its E-value among the targets that were reported, and not among all.
    pub conditional_evalue: f64,
    /// The E-value of the whole target, with all its domains.
    pub full_evalue: f64,
    /// The bit score of the whole target.
    pub full_bit_score: f64,
    /// The bits that were taken from that for biased composition.
    pub full_bias: f64,
    /// The model's accession; empty if it has none.
    pub model_accession: String,
    #[doc(hidden)]
    pub regions: Regions,
    /// Whether it passes the cut for domains.
    #[doc(hidden)]
    pub is_reported: bool,
    /// Whether it is what HMMER calls included: sure enough to be trusted.
    #[doc(hidden)]
    pub is_included: bool,
}

/// How a target's domains were found.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Regions {
    /// The expected number of domains.
    pub expected: f64,
    /// The regions, those that had to be divided, the envelopes that overlap the one before, and all envelopes.
    pub counts: [usize; 4],
}
