//! Compares 16S genes all against all, and prints the nearest neighbour of each.

use std::collections::HashMap;
use std::num::NonZeroUsize;

use swathe::allvsall::AllVsAll;
use swathe::{Input, Mode, Scoring};

fn main() -> swathe::Result<()> {
    let genes = Input::open(concat!(env!("CARGO_MANIFEST_DIR"), "/../datasets/rrna.fa"))?;
    let comparison = AllVsAll::new(Scoring::dna(), Mode::Overlap).with_nearest(NonZeroUsize::MIN);
    let pairs = comparison.within(&genes)?;

    let mut nearest = HashMap::new();
    pairs.for_each(|pair| {
        let (gene, neighbour) = (pairs.query_id(pair.query), pairs.target_id(pair.target));
        println!("{gene}\t{neighbour}\t{}", pair.score);
        nearest.insert(gene, neighbour);
        Ok(())
    })?;
    assert_eq!(nearest["E_coli"], "Y_pestis");
    Ok(())
}
