//! From the sites of two primers to their products.
//!
//! A site on the plus strand and one on the minus strand give a product if the second starts and ends after the
//! first does. On a circle, the second is taken in the first turn in which that holds.

use std::ops::Range;
use std::sync::Arc;

use swathe_core::Strand;
use swathe_core::sequences::id_of;

use super::Product;
use crate::search::Hit;
use crate::search::hit::Target;

#[derive(Clone)]
pub(super) struct Site {
    target: Arc<Target>,
    strand: Strand,
    range: Range<usize>,
    /// 0 for the forward primer, and 1 for the reverse one.
    primer: usize,
    distance: usize,
}

impl Site {
    pub fn new(primer: usize, hit: Hit) -> Option<Self> {
        let (path, strand) = (hit.alignment()?, hit.strand());
        let (range, distance) = (path.target_range(), path.distance().to_f64() as usize);
        Some(Self { target: hit.target, strand, range, primer, distance })
    }
}

/// The products in order, and whether the two primers give any that is too long.
pub(super) fn products(
    assay: &str,
    names: [&str; 2],
    mut sites: Vec<Site>,
    max_length: usize,
    is_circular: bool,
) -> (Vec<Product>, bool) {
    sites.sort_by_key(|own| (own.target.ordinal, own.strand, own.range.start));
    let (mut all, mut has_longer) = (Vec::new(), false);
    for sites in sites.chunk_by(|a, b| a.target.ordinal == b.target.ordinal) {
        let (lefts, rights) =
            sites.split_at(sites.partition_point(|own| own.strand == Strand::Plus));
        let (target, next_turn) = (&sites[0].target, if is_circular { rights } else { &[] });
        for left in lefts {
            let is_after = |right: &Site, offset: usize| {
                right.range.start + offset > left.range.start
                    && right.range.end + offset > left.range.end
            };
            let later =
                &rights[rights.partition_point(|own| own.range.start <= left.range.start)..];
            let again = next_turn.iter().filter(|own| !is_after(own, 0));
            for (right, offset) in
                later.iter().map(|own| (own, 0)).chain(again.map(|own| (own, target.length)))
            {
                let range = left.range.start..right.range.end + offset;
                has_longer |= range.len() > max_length && left.primer != right.primer;
                if right.range.start + offset > left.range.start.saturating_add(max_length)
                    && has_longer
                    && !is_circular
                {
                    break;
                } else if range.len() <= max_length && is_after(right, offset) {
                    let strand =
                        if left.primer > right.primer { Strand::Minus } else { Strand::Plus };
                    let ends = if strand == Strand::Plus { [left, right] } else { [right, left] };
                    all.push(Product {
                        assay: assay.into(),
                        target_id: id_of(&target.header).into(),
                        range,
                        strand,
                        primers: ends.map(|own| names[own.primer].into()),
                        distances: ends.map(|own| own.distance),
                        sequence: String::new(),
                        target: target.ordinal,
                    });
                }
            }
        }
    }
    // Where both primers fit one site, the nearest two make the product.
    let place = |own: &Product| (own.target, own.range.start, own.range.end);
    all.sort_by_key(|own| {
        (
            place(own),
            own.distances[0] + own.distances[1],
            own.primers[0] == own.primers[1],
            own.strand,
        )
    });
    all.dedup_by_key(|own| place(own));
    (all, has_longer)
}
