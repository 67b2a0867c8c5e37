//! From the flags to the one thing that a run does, or the reason that they contradict each other.

use std::num::NonZeroUsize;

use swathe::classic::{Distinct, GapModel};
use swathe::{Cutoff, Error, Mode, Options, Preset, Result};
use swathe_io::write::{Format, Layout};

use super::Args;
use super::figures::{Figure, Numbers};
use super::method::Method;
use crate::flags::one_of;

pub const FORMATS: [&str; 12] = [
    "pair",
    "tsv",
    "blast7",
    "jsonl",
    "fasta",
    "emboss",
    "sam",
    "paf",
    "lcs",
    "supersequence",
    "table",
    "svg",
];
const COLUMNS: &str =
    "qseqid sseqid pident length mismatch gapopen qstart qend sstart send score cigar";

#[derive(clap::Args)]
#[command(next_help_heading = "Classic variations")]
pub struct ClassicFlags {
    /// The cost of a gap of k letters: log:G,T, quadratic:G,T, table:C1,C2,... or
    /// two-piece:O1,E1,O2,E2
    ///
    /// log is G + T ln k, quadratic is G + T k^2, table lists the costs and repeats its last step,
    /// and two-piece is the lesser of O1 + k E1 and O2 + k E2.
    #[arg(long, value_name = "SPEC", group = "variation")]
    #[arg(conflicts_with_all = ["gap_open", "gap_first", "gap_extend"])]
    gap_cost: Option<String>,

    /// Print the exact number of optimal alignments
    #[arg(long, groups = ["variation", "optima"])]
    count_optimal: bool,

    /// Write up to N optimal alignments of each pair
    #[arg(long, value_name = "N", groups = ["variation", "optima"])]
    all_optimal: Option<NonZeroUsize>,

    /// What makes optima different: their columns, or the positions that they pair [default: paths]
    #[arg(long, value_name = "WHAT", value_parser = one_of::<Distinct>())]
    distinct: Option<Distinct>,

    /// Both sequences are circles: find the best rotation, and align them globally
    #[arg(long, group = "variation")]
    circular: bool,

    /// Print the score of every pair of rotations, for linear gap costs
    #[arg(long, conflicts_with_all = ["gap_cost", "optima", "lazy"])]
    all_rotations: bool,

    /// Print the edit distance, how many entries it depends on, and how many the table has
    #[arg(long, group = "variation")]
    lazy: bool,
}

pub enum Task {
    Rows(Method, Layout),
    Figure(Figure),
}

impl Task {
    /// Reads the flags, and makes the changes to the options that they imply.
    pub fn new(args: &Args, options: &mut Options) -> Result<Self> {
        let (flags, format) = (&args.classic, args.format.as_deref());
        if let Some(format @ ("lcs" | "supersequence")) = format {
            imply(options, Preset::Lcs, &format!("--format {format}"))?;
        }
        if flags.lazy {
            imply(options, Preset::Edit, "--lazy")?;
        }
        let method = flags.method(options)?;
        let (figure, flag) = match (flags.numbers(), format) {
            (Some((_, flag)), _) if matches!(method, Method::Gaps(_)) => {
                return Err(per_letter_refusal(flag));
            }
            (Some((numbers, flag)), None | Some("tsv")) => {
                (Figure::Numbers { numbers, with_ids: !args.strings }, flag)
            }
            (Some((_, flag)), Some(format)) => return Err(no_format(flag, format, "tsv")),
            (None, Some("table")) => (Figure::Table(method.gaps_for("table")?), "--format table"),
            (None, Some("svg")) => (Figure::Svg(method.gaps_for("svg")?), "--format svg"),
            (None, _) => {
                let format = format.map(str::parse).transpose()?;
                let layout = args.output.layout(format, Format::Pair, COLUMNS)?;
                method.check(layout.format)?;
                return Ok(Self::Rows(method, layout));
            }
        };
        if args.output.check_no_columns(flag).is_err() {
            return Err(Error::usage(format!("{flag} has no columns to choose"))
                .with_hint("leave out --columns and --outfmt"));
        }
        if args.cutoff() != Cutoff::default() {
            return Err(Error::usage(format!("{flag} takes no cut-off"))
                .with_hint("leave out --min-score and --max-distance"));
        }
        Ok(Self::Figure(figure))
    }

    pub fn method(&self) -> Option<&Method> {
        if let Self::Rows(method, _) = self { Some(method) } else { None }
    }
}

impl ClassicFlags {
    fn method(&self, options: &mut Options) -> Result<Method> {
        if self.distinct.is_some() && !self.count_optimal && self.all_optimal.is_none() {
            return Err(Error::usage("--distinct is for counting or listing the optima")
                .with_hint("add --count-optimal or --all-optimal N"));
        }
        let method = match (&self.gap_cost, self.all_optimal) {
            (Some(spec), _) => {
                Method::Gaps(spec.parse().map_err(|error: Error| error.at("--gap-cost"))?)
            }
            (_, Some(most)) => Method::AllOptimal(most.get(), self.distinct.unwrap_or_default()),
            _ if self.circular => Method::Circular,
            _ => Method::Plain,
        };
        match (GapModel::take_from(options)?, method) {
            (None, method) => Ok(method),
            (Some(per_letter), Method::Plain) => Ok(Method::Gaps(per_letter)),
            (Some(_), Method::Gaps(_)) => Err(per_letter_refusal("--gap-cost")),
            (Some(_), method) => Err(per_letter_refusal(method.name())),
        }
    }

    /// The numbers that are asked for in place of alignments, and the flag that asks.
    fn numbers(&self) -> Option<(Numbers, &'static str)> {
        let asked = [
            (
                self.count_optimal,
                Numbers::Count(self.distinct.unwrap_or_default()),
                "--count-optimal",
            ),
            (self.all_rotations, Numbers::Rotations, "--all-rotations"),
            (self.lazy, Numbers::Lazy, "--lazy"),
        ];
        asked.into_iter().find_map(|(is_asked, numbers, flag)| is_asked.then_some((numbers, flag)))
    }
}

impl Method {
    fn name(&self) -> &'static str {
        match self {
            Self::Plain => "align",
            Self::Gaps(_) => "a gap function or gap costs per letter",
            Self::Circular => "--circular",
            Self::AllOptimal(..) => "--all-optimal",
        }
    }

    /// Refuses a format that would hide or misstate what the method does.
    fn check(&self, format: Format) -> Result<()> {
        use Format::*;
        match (self, format) {
            (Self::Gaps(_), Emboss | Lcs | Supersequence)
            | (Self::Circular, Emboss | Lcs | Supersequence | Sam | Paf) => {
                Err(no_format(self.name(), &format.to_string(), "pair, tsv, jsonl or fasta"))
            }
            _ => Ok(()),
        }
    }

    /// The gap costs of a picture, which shows one table and one path.
    fn gaps_for(self, format: &str) -> Result<Option<GapModel>> {
        match self {
            Self::Plain => Ok(None),
            Self::Gaps(gaps) => Ok(Some(gaps)),
            _ => Err(no_format(self.name(), format, "pair, tsv, jsonl or fasta")),
        }
    }
}

/// Sets a preset and global mode, and refuses any option that would change them.
fn imply(options: &mut Options, preset: Preset, flag: &str) -> Result<()> {
    let mut implied = Options::default();
    (implied.preset, implied.mode) = (Some(preset), Some(Mode::Global));
    implied.alphabet = options.alphabet;
    options.preset.get_or_insert(preset);
    options.mode.get_or_insert(Mode::Global);
    if *options != implied {
        return Err(Error::usage(format!("{flag} always uses --preset {preset} in global mode"))
            .with_hint("leave out the scoring flags, all but --alphabet"));
    }
    Ok(())
}

fn no_format(what: &str, format: &str, choices: &str) -> Error {
    Error::usage(format!("the {format} format cannot be used with {what}"))
        .with_hint(format!("use --format {choices}"))
}

fn per_letter_refusal(flag: &str) -> Error {
    Error::usage(format!("{flag} cannot be used with gap costs per letter"))
        .with_hint("remove the `-` row and column from the matrix")
}
