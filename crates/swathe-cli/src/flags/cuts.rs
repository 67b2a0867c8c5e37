//! The cuts on a hit's path.

use swathe::request::{Settings, Share};

#[derive(clap::Args)]
pub struct CutFlags {
    /// Drop what has a lower identity: a share such as 0.9, or a percentage such as 90 or 90%
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    min_identity: Option<Share>,

    /// Drop what covers less of the query
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    min_query_cover: Option<Share>,

    /// Drop what covers less of the target
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    min_target_cover: Option<Share>,

    /// Also keep what scores as much as the last of --max-hits, --max-targets or --nearest
    #[arg(long)]
    keep_ties: bool,
}

impl CutFlags {
    pub fn settings(&self) -> Settings {
        let &Self { min_identity, min_query_cover, min_target_cover, keep_ties } = self;
        let keep_ties = keep_ties.then_some(true);
        Settings {
            min_identity,
            min_query_cover,
            min_target_cover,
            keep_ties,
            ..Settings::default()
        }
    }
}
