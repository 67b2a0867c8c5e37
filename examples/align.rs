//! Aligns two peptides, and shows the best local alignment.

use swathe::{Aligner, Mode, Scoring};

fn main() -> swathe::Result<()> {
    let aligner = Aligner::new(Scoring::blosum62(), Mode::Local);
    let alignment = aligner.align("MGLVFLGPPGSGKGTISK", "MRIILLGAPGAGKGTQAQ")?;

    println!("score {}, identity {:.0}%", alignment.score(), 100.0 * alignment.identity());
    println!("{} {:?}", alignment.gapped_query(), alignment.query_range());
    println!("{} {:?}", alignment.gapped_target(), alignment.target_range());
    assert!(alignment.gapped_query().contains("GPPGSGKGT"), "the P-loops are aligned");
    Ok(())
}
