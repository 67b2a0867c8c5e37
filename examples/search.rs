//! Searches a protein database, and prints each query's best hit as soon as it is known.

use swathe::search::Search;
use swathe::{Input, Scoring};

const DATASETS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../datasets");

fn main() -> swathe::Result<()> {
    let queries = Input::open(format!("{DATASETS}/queries.fa"))?;
    let database = [Input::open(format!("{DATASETS}/proteins.fa"))?];

    let mut homologues = Vec::new();
    Search::new(Scoring::blosum62()).for_each(&queries, &database, |results| {
        if let Some(best) = results.hits().first() {
            println!("{}\t{}\t{}", results.query_id(), best.target_id(), best.score());
        }
        homologues.push(results.hits().len());
        Ok(())
    })?;
    assert_eq!(homologues, [6; 5]);
    Ok(())
}
