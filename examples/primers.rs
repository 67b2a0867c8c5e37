//! Finds where a degenerate primer binds 16S genes, on either strand and within one edit.

use swathe::search::{MayOverlap, Search};
use swathe::{Alphabet, Input, Mode, Scoring, Strand};

fn main() -> swathe::Result<()> {
    let primers = Input::from_records("primers", [("806R", "GGACTACHVGGGTWTCTAAT")]);
    let genes = Input::open(concat!(env!("CARGO_MANIFEST_DIR"), "/../datasets/rrna.fa"))?;

    let search = Search::new(Scoring::edit(Alphabet::Dna).with_iupac()?)
        .with_mode(Mode::Semiglobal)
        .with_may_overlap(MayOverlap::Both)
        .with_max_distance(1);
    let results = search.run(&primers, &[genes])?;

    let sites = results[0].hits();
    for site in sites {
        let alignment = site.alignment().expect("a search finds alignments unless told not to");
        let (range, edits) = (alignment.target_range(), alignment.distance());
        println!("{}\t{}\t{range:?}\t{edits}", site.target_id(), site.strand());
    }
    assert_eq!((sites[0].target_id(), sites[0].strand()), ("E_coli", Strand::Minus));
    Ok(())
}
