//! Not written yet.

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> swathe::Result<()> {
    Err(swathe::Error::usage("not written yet"))
}
