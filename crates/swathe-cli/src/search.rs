//! `swathe search`

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use swathe::search::{GeneticCode, QueryHits, Search, Translate};
use swathe::{Alphabet, Input, Observer, Result, Score, Strands};
use swathe_io::write::{Command, Format, Output, Writer};

use crate::console::Console;
use crate::flags::{Limit, OutputFlags, RunFlags, ScoringFlags, ShardFlags, create_output, one_of};

const FORMATS: [&str; 6] = ["tsv", "blast7", "jsonl", "pair", "sam", "paf"];

/// Search a database with each query, and miss nothing
///
/// The files may be FASTA, FASTQ, GenBank or EMBL, plain or compressed, and need no formatting step.
/// The default output is BLAST's table of twelve columns.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  swathe search queries.fa uniprot.fa.gz
  swathe search genes.fa genome.fa --max-per-target all --format sam
  swathe search primers.fa genome.fa --preset edit --max-distance 3 --max-per-target all")]
pub struct Args {
    /// The file of queries, or - for standard input
    queries: PathBuf,

    /// The files to search, which count as one database
    #[arg(required = true)]
    database: Vec<PathBuf>,

    /// Drop hits with a higher E-value, or none with `inf` [default: 1e-3, where E-values exist]
    #[arg(long, value_name = "E", allow_negative_numbers = true)]
    evalue: Option<f64>,

    /// Keep the best N hits of each query [default: 500, or all with --max-distance]
    #[arg(long, value_name = "N|all")]
    max_hits: Option<Limit>,

    /// Keep up to N hits on each target that do not overlap
    #[arg(long, value_name = "N|all", default_value = "1")]
    max_per_target: Limit,

    /// Drop hits with a lower raw score
    #[arg(long, value_name = "SCORE", allow_negative_numbers = true)]
    min_score: Option<Score>,

    /// Drop hits with more edits; for --preset edit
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
    let paths = || [&args.queries].into_iter().chain(&args.database);
    let inputs = Input::open_all(paths())?;
    let alphabet = match args.translate {
        Some(_) => options.implied_alphabet(false).unwrap_or(Alphabet::Protein),
        None => options.detect_alphabet(&inputs.iter().collect::<Vec<_>>(), &runtime)?,
    };
    let (scoring, mode) = (options.scoring(alphabet)?, options.search_mode());
    console.note_settings(&scoring, mode, &runtime);

    let mut search = args.limit(Search::new(scoring.clone()).with_mode(mode).with_runtime(runtime));
    if !layout.needs_alignment(scoring.scheme().metric()) {
        search = search.without_alignments();
    }
    if layout.needs_references() {
        search = search.with_references();
    }
    let mut context = args.output.context(Command::Search, &options, scoring, mode);
    context.databases = inputs[1..].iter().map(|input| input.name().into()).collect();
    let as_given = |side| {
        if [Some(side), Some(Translate::Both)].contains(&args.translate) {
            Alphabet::Dna
        } else {
            alphabet
        }
    };
    (context.query_alphabet, context.target_alphabet) =
        (as_given(Translate::Query), as_given(Translate::Target));

    let writer = Writer::new(layout, context)?;
    let part = args.shard.head(&args.output, writer.context())?;
    let mut output =
        create_output(args.output.output.as_deref(), paths().cloned().chain(args.scoring.files()))?;
    if let Some(mut head) = part {
        head.settings.set("layout", writer.layout());
        let search = args.learn_from.into_iter().fold(search, Search::learning_from);
        search.write_part((&inputs[0], &inputs[1..]), head, &mut output)?;
        return output.finish();
    }
    let mut printer = Printer::new(writer, output, args.output.is_terminal(), &console);
    search.for_each(&inputs[0], &inputs[1..], |results| printer.print(&results))?;
    printer.finish()
}

impl Args {
    /// Adds the cuts, strands and frames that were asked for.
    fn limit(&self, search: Search) -> Search {
        fn given<T>(
            search: Search,
            value: Option<T>,
            with: impl FnOnce(Search, T) -> Search,
        ) -> Search {
            match value {
                Some(value) => with(search, value),
                None => search,
            }
        }
        let search = search.with_max_per_target(self.max_per_target.0.unwrap_or(usize::MAX));
        let search = given(
            search,
            self.max_hits.map(|limit| limit.0.unwrap_or(usize::MAX)),
            Search::with_max_hits,
        );
        let search = given(search, self.evalue, Search::with_max_evalue);
        let search = given(search, self.min_score, Search::with_min_score);
        let search = given(search, self.max_distance, Search::with_max_distance);
        let search = given(search, self.db_size, Search::with_database_size);
        let search = given(search, self.strand, Search::with_strands);
        given(search, self.translate, |search, side| {
            search.with_translation(side, self.genetic_code.unwrap_or_default())
        })
    }
}

/// Writes each query's hits as they come.
pub struct Printer<'a> {
    writer: Writer,
    output: Output,
    is_terminal: bool,
    console: &'a Console,
    queries: usize,
    /// The queries that may have more hits than were kept.
    cut_short: usize,
}

impl<'a> Printer<'a> {
    pub fn new(writer: Writer, output: Output, is_terminal: bool, console: &'a Console) -> Self {
        Self { writer, output, is_terminal, console, queries: 0, cut_short: 0 }
    }

    pub fn print(&mut self, results: &QueryHits) -> Result<()> {
        if self.queries == 0 {
            self.writer.header(&mut self.output, results.database().references())?;
        }
        self.queries += 1;
        self.cut_short += usize::from(results.may_have_more());
        let rows: Vec<_> = results.hits().iter().map(|hit| hit.row()).collect();
        let write = |output: &mut Output| self.writer.query(output, results.query_record(), &rows);
        if !self.is_terminal {
            return write(&mut self.output);
        }
        self.console.suspend(|| {
            write(&mut self.output).and_then(|()| Ok(std::io::Write::flush(&mut self.output)?))
        })
    }

    pub fn finish(mut self) -> Result<()> {
        self.writer.footer(&mut self.output, self.queries)?;
        self.console.suspend(|| self.output.finish())?;
        if self.cut_short > 0 {
            let (count, queries) =
                (self.cut_short, if self.cut_short == 1 { "query" } else { "queries" });
            self.console.warning(&format!("{count} {queries} reached --max-hits, so there may be more hits; raise it, or give `all`"));
        }
        Ok(())
    }
}
