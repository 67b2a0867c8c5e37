//! `swathe allvsall`: every pair of one file, or of two.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use swathe::allvsall::{Identity, Pairs, Value};
use swathe::report::{Format, PairSink, Style, dense};
use swathe::request::{Command, Request, Settings};
use swathe::{Error, Input, Mask, Result, Score, Strands};

use crate::flags::{
    CutFlags, InputFlags, OutputFlags, RunFlags, ScoringFlags, ShardFlags, create_output, one_of,
};

const COLUMNS: &str = "qseqid sseqid score pident";
const FORMATS: [&str; 10] =
    ["tsv", "csv", "jsonl", "blast7", "abc", "matrix", "phylip", "phylip-strict", "npy", "svg"];

/// Align every pair of sequences, with no heuristic and no cap
///
/// One file gives each pair once, in input order, or in both orders if the scoring or the free ends
/// are asymmetric. Two files give each sequence of the first with each of the second. The default
/// columns are qseqid, sseqid, score and pident; without pident it runs faster.
#[derive(clap::Args)]
pub struct Args {
    /// A file of sequences, or - for standard input
    sequences: PathBuf,

    /// A second file, to compare the first with
    others: Option<PathBuf>,

    /// The strands of DNA targets; with both, each pair gets its better one [default: plus]
    #[arg(long, value_parser = one_of::<Strands>())]
    strand: Option<Strands>,

    /// Let these letters score at most zero: repeats, lowercase, or both with a comma between
    #[arg(long, value_name = "KINDS")]
    mask: Option<Mask>,

    /// What matches are divided by: all columns, those between the end gaps, a sequence's length, or
    /// the columns without an ambiguous letter
    #[arg(long, default_value = "columns", value_parser = one_of::<Identity>())]
    identity: Identity,

    /// Report only the pairs that score at least this
    #[arg(long, value_name = "SCORE", allow_negative_numbers = true)]
    min_score: Option<Score>,

    #[command(flatten)]
    cuts: CutFlags,

    /// Report only the pairs that are at most this far apart, under a scoring such as --preset edit
    #[arg(long, value_name = "DISTANCE", allow_negative_numbers = true)]
    max_distance: Option<Score>,

    /// Report only the K best-scoring partners of each sequence, best first
    #[arg(long, value_name = "K")]
    nearest: Option<NonZeroUsize>,

    #[command(flatten)]
    input: InputFlags,

    #[command(flatten)]
    scoring: ScoringFlags,

    /// What to write: rows, edges for MCL (abc), a whole table, or a heat map (svg) [default: tsv]
    #[arg(long, value_parser = PossibleValuesParser::new(FORMATS), help_heading = "Output")]
    format: Option<String>,

    /// The number for each pair, in formats without columns [default: distance for phylip, identity
    /// for abc and svg, else score]
    ///
    /// Identity is from 0 to 1. Distance is the edit distance under --preset edit, and 1 - identity
    /// under a scoring that rewards matches.
    #[arg(long, value_parser = one_of::<Value>(), help_heading = "Output")]
    value: Option<Value>,

    #[command(flatten)]
    output: OutputFlags,

    #[command(flatten)]
    run: RunFlags,

    #[command(flatten)]
    shard: ShardFlags,
}

pub fn run(args: Args) -> Result<()> {
    let (runtime, console) = args.run.start()?;
    let (style, options) = (args.style()?, args.scoring.options()?);
    style.check_destination(args.output.is_terminal())?;
    let paths = || [&args.sequences].into_iter().chain(&args.others);
    let inputs = args.input.open(paths())?;
    let mut job = Request { options, settings: args.settings(), runtime }
        .resolve(Command::AllVsAll, &inputs)?;
    style.prepare(&mut job, inputs.len())?;
    let context = args.output.context(&job, &inputs[inputs.len() - 1..]);

    let mut output = create_output(
        args.output.output.as_deref(),
        inputs.iter().flat_map(Input::paths).chain(args.scoring.files()),
    )?;
    let pairs = Pairs::new(job, &inputs[0], inputs.get(1))?;
    if let Some(head) = args.shard.head(&args.output, &context)? {
        swathe::shard::write_pairs(pairs, &inputs, (head, &style), &mut output)?;
        return output.finish();
    }
    let records = pairs.records();
    let mut sink = PairSink::new(style, context, (&records, pairs.table_shape()), &mut output)?;
    pairs.for_each(|pair| sink.push(pair))?;
    let warnings = sink.finish()?;
    console.finish(output, &warnings)
}

impl Args {
    fn style(&self) -> Result<Style> {
        let name = self.format.as_deref().unwrap_or("tsv");
        if let Ok(format) = name.parse::<Format>() {
            if self.value.is_some() {
                return Err(Error::usage(format!("the {name} format has columns, and no --value"))
                    .with_hint("use --columns, or --format matrix, phylip, npy, abc or svg"));
            }
            return self.output.layout(Some(format), format, COLUMNS).map(Style::Rows);
        }
        self.output.check_no_columns(name)?;
        if name == "abc" {
            return Ok(Style::Edges(self.value.unwrap_or(Value::Identity)));
        }
        let format = name.parse()?;
        let usual = match format {
            dense::Format::Phylip | dense::Format::StrictPhylip => Value::Distance,
            dense::Format::Svg => Value::Identity,
            _ => Value::Score,
        };
        Ok(Style::Table(format, self.value.unwrap_or(usual)))
    }

    fn settings(&self) -> Settings {
        Settings {
            strand: self.strand,
            identity: Some(self.identity),
            min_score: self.min_score,
            max_distance: self.max_distance,
            nearest: self.nearest,
            mask: self.mask,
            ..self.cuts.settings()
        }
    }
}
