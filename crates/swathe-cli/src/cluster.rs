//! `swathe cluster`: sequences grouped around representatives.

use std::path::PathBuf;

use swathe::allvsall::AllVsAll;
use swathe::cluster::Clustering;
use swathe::request::{Command, Request};
use swathe::{Input, Result};

use crate::flags::{InputFlags, OutputFlags, RunFlags, ScoringFlags, SettingFlags, formats_of};

/// Group sequences around representatives, exactly
///
/// The longest sequence goes first. Each joins the representative with which it has the highest identity,
/// among those that pass the cuts, or else becomes one. A pair passes if allvsall would report it, so no
/// two representatives do. The default output is a representative and a member in each row. --columns adds
/// more, with the member as the query.
#[derive(clap::Args)]
#[command(after_help = "Example:
  swathe cluster reads.fa --min-identity 0.97 --representatives otus.fa -o clusters.tsv")]
pub struct Args {
    /// Files of sequences, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    sequences: Vec<PathBuf>,

    /// Its records are representatives from the start, and a sequence joins one of them if it can
    #[arg(long, value_name = "FILE")]
    against: Option<PathBuf>,

    #[command(flatten)]
    settings: SettingFlags<{ Command::Cluster as usize }>,

    #[command(flatten)]
    input: InputFlags,

    #[command(flatten)]
    scoring: ScoringFlags,

    /// What to write: two columns as MMseqs2 does, CD-HIT's clstr or vsearch's uc [default: tsv]
    #[arg(long, value_parser = formats_of(Command::Cluster), help_heading = "Output")]
    format: Option<String>,

    /// Also write the new representatives to this file, as FASTA
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    representatives: Option<PathBuf>,

    #[command(flatten)]
    output: OutputFlags,

    #[command(flatten)]
    run: RunFlags,
}

pub fn run(args: Args) -> Result<()> {
    let (runtime, console) = args.run.start()?;
    let (format, options) = (args.output.format(args.format.as_deref()), args.scoring.options()?);
    let inputs = args.input.open(args.sequences.iter().chain(&args.against))?;
    let job = Request { options, settings: args.settings.0, runtime }
        .resolve(Command::Cluster, &inputs)?;
    let (own, given): (&[Input], _) = inputs.split_at(args.sequences.len());
    let clustering = given.iter().fold(Clustering::new(AllVsAll(job)), Clustering::against);

    let second = |path: &PathBuf| args.output.create_second(path, &inputs, &args.scoring);
    let representatives = args.representatives.as_ref().map(second).transpose()?;
    let mut output = args.output.create(&inputs, &args.scoring)?;
    let clusters = clustering.write(own, &format, &mut output)?;
    if let Some(mut file) = representatives {
        clusters.write_representatives(&mut file)?;
        file.finish()?;
    }
    console.finish(output, &[]).map(|()| console.summary(&clusters.summary()))
}
