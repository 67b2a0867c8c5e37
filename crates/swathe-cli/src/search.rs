//! `swathe search`

use std::path::PathBuf;

use swathe::report::{HitPrinter, Output, Style, Writer};
use swathe::request::{Command, Request, Taxids};
use swathe::search::{QueryHits, Search};
use swathe::shard::write_search;
use swathe::{Input, Result};

use crate::console::Console;
use crate::flags::{
    InputFlags, OutputFlags, RunFlags, ScoringFlags, SettingFlags, ShardFlags, formats_of,
};

/// Search a database with each query, with no heuristic by default
///
/// The files may be FASTA, FASTQ, GenBank or EMBL, plain or compressed, and need no formatting step.
/// BLAST databases are read too. The default output is BLAST's table of twelve columns.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  swathe search queries.fa uniprot.fa.gz --calibrate
  swathe search queries.fa uniprot.fa.gz --iterations 3
  swathe search --profile Pfam-A.hmm.gz proteins.fa --cut-ga
  swathe search genes.fa genome.fa --max-per-target all --format sam
  swathe search primers.fa genome.fa --preset primer --max-distance 3")]
pub struct Args {
    /// The file of queries, or - for standard input
    queries: PathBuf,

    /// The files to search, which count as one database
    #[arg(required = true)]
    database: Vec<PathBuf>,

    #[command(flatten)]
    settings: SettingFlags<{ Command::Search as usize }>,

    /// The same as --taxids, from a file with one on each line
    #[arg(long, value_name = "FILE", conflicts_with = "taxids")]
    taxids_from: Option<PathBuf>,

    /// The same as --exclude-taxids, from such a file
    #[arg(long, value_name = "FILE", conflicts_with = "exclude_taxids")]
    exclude_taxids_from: Option<PathBuf>,

    /// Save the profile of each query's last round in this folder, as ID.pssm
    #[arg(long, value_name = "FOLDER")]
    write_profile: Option<PathBuf>,

    #[command(flatten)]
    input: InputFlags,

    #[command(flatten)]
    scoring: ScoringFlags,

    /// How to write the hits [default: tsv]
    #[arg(long, value_parser = formats_of(Command::Search), help_heading = "Output")]
    format: Option<String>,

    #[command(flatten)]
    output: OutputFlags,

    #[command(flatten)]
    run: RunFlags,

    #[command(flatten)]
    shard: ShardFlags,

    /// Skip what the job's finished parts in this folder have already beaten
    ///
    /// It reads the files named *.part, *.part.gz or *.part.zst that are there when the shard starts.
    /// The merged output stays the same. Run the shards in rising order to gain most.
    #[arg(long, value_name = "FOLDER", requires = "shard", help_heading = "Running")]
    learn_from: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<()> {
    let (options, mut settings) = (args.scoring.options()?, args.settings.0);
    let read = |list: &Option<PathBuf>| list.as_deref().map(Taxids::read).transpose();
    settings.taxids = read(&args.taxids_from)?.or(settings.taxids);
    settings.exclude_taxids = read(&args.exclude_taxids_from)?.or(settings.exclude_taxids);
    let layout = args.output.format(args.format.as_deref()).layout(Command::Search)?;
    let (runtime, console) = args.run.start()?;
    let paths = Vec::from_iter([&args.queries].into_iter().chain(&args.database));
    Input::check_stdin(&paths)?;
    let inputs = match settings.profile.is_some() {
        true => [
            vec![Input::open_profiles_on(paths[0], settings.profile_row.as_deref())?],
            args.input.open(&paths[1..])?,
        ]
        .concat(),
        false => args.input.open(paths)?,
    };
    let mut job = Request { options, settings, runtime }.resolve(Command::Search, &inputs)?;
    job.profile_folder = args.write_profile;
    Style::Rows(layout.clone()).prepare(&mut job, inputs.len())?;

    let writer = Writer::new(layout, args.output.info(&job, &inputs[1..]))?;
    let (search, part) = (Search(job), args.shard.head(&args.output, writer.info())?);
    let mut output = args.output.create(&inputs, &args.scoring)?;
    if let Some(mut head) = part {
        head.settings.set("layout", writer.layout());
        write_search(&search, &inputs, head, args.learn_from.as_deref(), &mut output)?;
        return output.finish();
    }
    print_hits(writer, output, &console, args.output.is_terminal(), |print| {
        search.for_each(&inputs[0], &inputs[1..], print)
    })
}

/// Writes each query's hits as `search` hands them over. A terminal gets them at once, with its
/// progress bar out of the way.
pub fn print_hits(
    writer: Writer,
    mut output: Output,
    console: &Console,
    is_terminal: bool,
    search: impl FnOnce(&mut (dyn FnMut(QueryHits) -> Result<()> + Send)) -> Result<()>,
) -> Result<()> {
    let mut printer = HitPrinter::new(writer);
    search(&mut |results| match is_terminal {
        false => printer.print(&mut output, &results),
        true => console.suspend(|| {
            printer.print(&mut output, &results)?;
            Ok(std::io::Write::flush(&mut output)?)
        }),
    })?;
    let warnings = printer.finish(&mut output)?;
    console.finish(output, &warnings)
}
