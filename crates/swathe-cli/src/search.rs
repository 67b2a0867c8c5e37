//! `swathe search`

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use swathe::report::{Format, HitPrinter, Output, Style, Writer};
use swathe::request::{Command, Evalue, Limit, Request, Settings};
use swathe::search::{GeneticCode, MayOverlap, QueryHits, Search, Translate};
use swathe::{Input, Mask, Result, Score, Strands};

use crate::console::Console;
use crate::flags::{
    CutFlags, InputFlags, OutputFlags, ProfileFlags, RunFlags, ScoringFlags, ShardFlags,
    create_output, one_of,
};

const FORMATS: [&str; 12] = [
    "tsv", "blast7", "csv", "jsonl", "pair", "fasta", "a3m", "emboss", "sam", "paf", "blast0",
    "blast5",
];

/// Search a database with each query, with no heuristic
///
/// The files may be FASTA, FASTQ, GenBank or EMBL, plain or compressed, and need no formatting step.
/// BLAST databases are read too. The default output is BLAST's table of twelve columns.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  swathe search queries.fa uniprot.fa.gz --calibrate
  swathe search queries.fa uniprot.fa.gz --iterations 3
  swathe search genes.fa genome.fa --max-per-target all --format sam
  swathe search primers.fa genome.fa --preset primer --max-distance 3")]
pub struct Args {
    /// The file of queries, or - for standard input
    queries: PathBuf,

    /// The files to search, which count as one database
    #[arg(required = true)]
    database: Vec<PathBuf>,

    /// Drop hits with a higher E-value, or none with `inf` [default: 1e-3, where E-values exist]
    #[arg(long, value_name = "E", allow_negative_numbers = true)]
    evalue: Option<Evalue>,

    /// Correct E-values for biased composition, fit them to the scoring, and rank by them
    ///
    /// Use it whenever you look for relatives. It gives E-values to any local scoring for protein or
    /// DNA. For DNA it implies --mask repeats.
    #[arg(long)]
    calibrate: bool,

    /// Let these letters score at most zero: repeats, lowercase, or both with a comma between
    #[arg(long, value_name = "KINDS")]
    mask: Option<Mask>,

    /// Align DNA only around W equal bases in a row: much quicker, but it may miss hits
    ///
    /// 11 is the word size of blastn, and 28 that of megablast. --min-identity of 90 or more with a cut
    /// on cover is about as quick, and misses nothing.
    #[arg(long, value_name = "W")]
    word_size: Option<NonZeroUsize>,

    /// Keep the best N hits of each query [default: 500, or all with --max-distance or --max-targets]
    #[arg(long, value_name = "N|all")]
    max_hits: Option<Limit>,

    /// Keep up to N hits on each target [default: 1, or all with --may-overlap either or both, or with
    /// --max-targets]
    #[arg(long, value_name = "N|all")]
    max_per_target: Option<Limit>,

    /// Keep the best N targets of each query, each with all of its hits
    #[arg(long, value_name = "N|all")]
    max_targets: Option<Limit>,

    /// Where two hits on one target and strand may overlap [default: query]
    ///
    /// query finds the copies in the target. either also finds those in the query, such as the genes
    /// of a contig. both finds every site of a whole query, such as a motif that overlaps itself.
    #[arg(long, value_name = "WHERE", value_parser = one_of::<MayOverlap>())]
    may_overlap: Option<MayOverlap>,

    /// Drop a hit whose query range lies within those of N better hits
    #[arg(long, value_name = "N")]
    culling_limit: Option<NonZeroUsize>,

    /// The targets are circles; a hit across the origin ends beyond the target's length
    #[arg(long)]
    circular: bool,

    #[command(flatten)]
    cuts: CutFlags,

    /// Drop hits with a lower raw score
    #[arg(long, value_name = "SCORE", allow_negative_numbers = true)]
    min_score: Option<Score>,

    /// Drop hits with more edits; for --preset edit or primer
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    max_distance: Option<Score>,

    /// Compute E-values as if the database had so many letters
    #[arg(long, value_name = "N")]
    db_size: Option<u64>,

    /// The strands of DNA to search [default: both]
    #[arg(long, value_parser = one_of::<Strands>())]
    strand: Option<Strands>,

    /// Read that side's DNA as protein, in six frames
    #[arg(long, value_name = "SIDE", value_parser = one_of::<Translate>())]
    translate: Option<Translate>,

    /// The number of NCBI's translation table [default: 1]
    #[arg(long, value_name = "N", requires = "translate")]
    genetic_code: Option<GeneticCode>,

    #[command(flatten)]
    input: InputFlags,

    #[command(flatten)]
    profiles: ProfileFlags,

    #[command(flatten)]
    scoring: ScoringFlags,

    /// How to write the hits [default: tsv]
    #[arg(long, help_heading = "Output")]
    #[arg(value_parser = PossibleValuesParser::new(FORMATS).try_map(|name| name.parse::<Format>()))]
    format: Option<Format>,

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
    let options = args.scoring.options()?;
    let layout = args.output.layout(args.format, Format::Tsv, "std")?;
    let (runtime, console) = args.run.start()?;
    let paths = Vec::from_iter([&args.queries].into_iter().chain(&args.database));
    Input::check_stdin(&paths)?;
    let inputs = match args.profiles.profile {
        true => [vec![Input::open_profiles(paths[0])?], args.input.open(&paths[1..])?].concat(),
        false => args.input.open(paths)?,
    };
    let mut job = Request { options, settings: args.settings(), runtime }
        .resolve(Command::Search, &inputs)?;
    job.profile_folder.clone_from(&args.profiles.write_profile);
    Style::Rows(layout.clone()).prepare(&mut job, inputs.len())?;

    let writer = Writer::new(layout, args.output.context(&job, &inputs[1..]))?;
    let (search, part) = (Search(job), args.shard.head(&args.output, writer.context())?);
    let mut output = create_output(
        args.output.output.as_deref(),
        inputs.iter().flat_map(Input::paths).chain(args.scoring.files()),
    )?;
    if let Some(mut head) = part {
        head.settings.set("layout", writer.layout());
        swathe::shard::write_search(
            &search,
            &inputs,
            (head, args.learn_from.as_deref()),
            &mut output,
        )?;
        return output.finish();
    }
    let terminal = (&*console, args.output.is_terminal());
    print_hits(writer, output, terminal, |print| search.for_each(&inputs[0], &inputs[1..], print))
}

impl Args {
    fn settings(&self) -> Settings {
        Settings {
            evalue: self.evalue,
            calibrate: self.calibrate.then_some(true),
            iterations: self.profiles.iterations,
            inclusion_evalue: self.profiles.inclusion_evalue,
            mask: self.mask,
            max_hits: self.max_hits,
            max_per_target: self.max_per_target,
            max_targets: self.max_targets,
            may_overlap: self.may_overlap,
            culling_limit: self.culling_limit,
            word_size: self.word_size,
            circular: self.circular.then_some(true),
            min_score: self.min_score,
            max_distance: self.max_distance,
            db_size: self.db_size,
            strand: self.strand,
            translate: self.translate,
            genetic_code: self.genetic_code,
            ..self.cuts.settings()
        }
    }
}

/// Writes each query's hits as `search` hands them over. A terminal gets them at once, with its
/// progress bar out of the way.
pub fn print_hits(
    writer: Writer,
    mut output: Output,
    (console, is_terminal): (&Console, bool),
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
