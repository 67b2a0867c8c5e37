//! `swathe allvsall`: every pair of one file, or of two.

mod shard;
mod sink;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use swathe::allvsall::{AllVsAll, Identity, Value};
use swathe::{Cutoff, Error, Input, Result, Score, Strands};
use swathe_io::dense::{self, Shape};
use swathe_io::write::{Command, Context, Format};

use crate::flags::{OutputFlags, RunFlags, ScoringFlags, ShardFlags, create_output, one_of};
pub use shard::merge;
use sink::{Sink, Style};

const COLUMNS: &str = "qseqid sseqid score pident";
const FORMATS: [&str; 8] = ["tsv", "jsonl", "blast7", "abc", "matrix", "phylip", "npy", "svg"];

/// Align every pair of sequences, with no prefilter and no cap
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

    /// The strands of DNA targets; with both, each pair gets its better one
    #[arg(long, default_value = "plus", value_parser = one_of::<Strands>())]
    strand: Strands,

    /// What matches are divided by: all columns, those between the end gaps, or a sequence's length
    #[arg(long, default_value = "columns", value_parser = one_of::<Identity>())]
    identity: Identity,

    /// Report only the pairs that score at least this
    #[arg(long, value_name = "SCORE", allow_negative_numbers = true)]
    min_score: Option<Score>,

    /// Report only the pairs with at least this identity: a share up to 1, or a percentage above it
    #[arg(long, value_name = "IDENTITY", allow_negative_numbers = true, value_parser = parse_identity)]
    min_identity: Option<f64>,

    /// Report only the pairs that are at most this far apart, under a scoring such as --preset edit
    #[arg(long, value_name = "DISTANCE", allow_negative_numbers = true)]
    max_distance: Option<Score>,

    /// Report only the K best-scoring partners of each sequence, best first
    #[arg(long, value_name = "K")]
    nearest: Option<NonZeroUsize>,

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
    let inputs = args.inputs()?;
    let alphabet = options.detect_alphabet(&inputs.iter().collect::<Vec<_>>(), &runtime)?;
    let (scoring, mode) = (options.scoring(alphabet)?, options.pair_mode());
    console.note_settings(&scoring, mode, &runtime);
    let mut context = args.output.context(Command::AllVsAll, &options, scoring, mode);
    context.databases = inputs.last().iter().map(|input| input.name().into()).collect();
    let job = args.job(&style, &context)?.with_runtime(runtime);

    let mut output = create_output(args.output.output.as_deref(), args.files())?;
    let (pairs, shape) = match &inputs[..] {
        [queries, targets] => (job.between(queries, targets)?, Shape::Rectangle),
        _ => {
            let pairs = job.within(&inputs[0])?;
            let shape = if pairs.is_triangle() { Shape::Symmetric } else { Shape::Square };
            (pairs, shape)
        }
    };
    if let Some(mut head) = args.shard.head(&args.output, &context)? {
        shard::describe(&args, &style, shape, &mut head.settings);
        swathe::shard::write_pairs(pairs, &inputs, &head, &mut output)?;
        return output.finish();
    }
    let records = pairs.records();
    let mut sink = Sink::new(style, context, (&records, shape), &mut output)?;
    pairs.for_each(|pair| sink.push(pair))?;
    sink.finish()?;
    output.finish()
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
            dense::Format::Phylip => Value::Distance,
            dense::Format::Svg => Value::Identity,
            _ => Value::Score,
        };
        Ok(Style::Table(format, self.value.unwrap_or(usual)))
    }

    fn inputs(&self) -> Result<Vec<Input>> {
        Input::open_all([&self.sequences].into_iter().chain(&self.others))
    }

    fn files(&self) -> impl Iterator<Item = PathBuf> {
        [self.sequences.clone()].into_iter().chain(self.others.clone()).chain(self.scoring.files())
    }

    fn job(&self, style: &Style, context: &Context) -> Result<AllVsAll> {
        let mut cutoff = Cutoff::default();
        (cutoff.min_score, cutoff.max_distance) = (self.min_score, self.max_distance);
        let mut job = AllVsAll::new(context.scoring.clone(), context.mode)
            .with_strands(self.strand)
            .with_identity(self.identity)
            .with_detail(style.detail(context.scoring.scheme().metric()))
            .with_cutoff(cutoff)
            .with_min_identity(self.min_identity.unwrap_or(0.0));
        if let Some(count) = self.nearest {
            job = job.with_nearest(count);
        }
        if context.count_end_gaps {
            job = job.counting_overhangs();
        }
        if style.needs_self_pairs() {
            job = job.with_self_pairs();
        }
        if matches!(style, Style::Table(dense::Format::Phylip, _)) {
            self.check_phylip(&job)?;
        }
        Ok(job)
    }

    fn check_phylip(&self, job: &AllVsAll) -> Result<()> {
        let is_cut = self.min_score.or(self.max_distance).is_some()
            || self.min_identity.is_some()
            || self.nearest.is_some();
        let lack = match (&self.others, is_cut) {
            (Some(_), _) => "one file",
            (_, true) => "every pair, without cuts",
            _ if !job.is_symmetric() => "a scoring and free ends that are symmetric",
            _ => return Ok(()),
        };
        Err(Error::usage(format!("the phylip format needs {lack}"))
            .with_hint("use --format matrix"))
    }
}

/// A share from 0 to 1, or a percentage: a number above 1, or any with `%`.
fn parse_identity(text: &str) -> Result<f64> {
    let digits = text.strip_suffix('%').unwrap_or(text);
    let share = match digits.parse::<f64>() {
        // Dividing by 100 would round twice, and could move the cut past an equal identity.
        Ok(number) if number > 1.0 || digits != text => format!("{digits}e-2").parse().ok(),
        number => number.ok(),
    };
    share
        .filter(|share| (0.0..=1.0).contains(share))
        .ok_or_else(|| Error::usage("give a share such as 0.97, or a percentage such as 97"))
}
