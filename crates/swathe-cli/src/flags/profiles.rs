//! Flags for searches with position-specific scores.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use swathe::request::Evalue;

#[derive(clap::Args)]
#[command(next_help_heading = "Profiles")]
pub struct ProfileFlags {
    /// The query file is one protein alignment or PSSM, or a folder of them; implies --calibrate
    ///
    /// An alignment is aligned FASTA, A3M, Clustal or Stockholm, and its first row gives the
    /// positions. A PSSM is from --write-profile, psiblast or CDD.
    #[arg(long)]
    pub profile: bool,

    /// Search up to N times, each time with a profile of the last hits; implies --calibrate
    ///
    /// A query stops once no new target joins its profile. The hits of its last round are the output.
    #[arg(long, value_name = "N")]
    pub iterations: Option<NonZeroUsize>,

    /// Keep hits with a higher E-value out of the next round's profile
    ///
    /// By default it is 0.002 for each hit that passes 0.002, and at most 0.02.
    #[arg(long, value_name = "E", allow_negative_numbers = true)]
    pub inclusion_evalue: Option<Evalue>,

    /// Save the profile of each query's last round in this folder, as ID.pssm
    #[arg(long, value_name = "FOLDER")]
    pub write_profile: Option<PathBuf>,
}
