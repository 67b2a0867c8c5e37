//! From the flags to the one thing that a run does, or the reason that they contradict each other.

use std::num::NonZeroUsize;

use swathe::align::Method;
use swathe::classic::Distinct;
use swathe::report::{Format, Layout};
use swathe::request::{Request, Settings};
use swathe::{Cutoff, Error, Mode, Options, Preset, Result, Strands};

use super::figures::Figure;
use crate::flags::{OutputFlags, one_of};

pub const FORMATS: [&str; 13] = [
    "pair",
    "tsv",
    "blast7",
    "csv",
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

    /// Both sequences are circles: find the best rotation, and align them globally. With --mode
    /// semiglobal or local only the target is, as for a read on a plasmid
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
    /// Each pair's best alignment, or else up to so many of its optima.
    Rows(Layout, Option<(usize, Distinct)>),
    Figure(Figure),
}

impl ClassicFlags {
    pub fn settings(&self) -> Settings {
        Settings {
            gap_cost: self.gap_cost.clone(),
            circular: self.circular.then_some(true),
            ..Settings::default()
        }
    }

    /// Reads the flags, and makes the changes to the request that they imply.
    pub fn task(
        &self,
        request: &mut Request,
        format: Option<&str>,
        output: &OutputFlags,
    ) -> Result<(Method, Task)> {
        if let Some(format @ ("lcs" | "supersequence")) = format {
            imply(&mut request.options, Preset::Lcs, &format!("--format {format}"))?;
        }
        if self.lazy {
            imply(&mut request.options, Preset::Edit, "--lazy")?;
        }
        if self.distinct.is_some() && !self.count_optimal && self.all_optimal.is_none() {
            return Err(Error::usage("--distinct is for counting or listing the optima")
                .with_hint("add --count-optimal or --all-optimal N"));
        }
        let method = Method::new(&request.settings, &mut request.options)?;
        let distinct = self.distinct.unwrap_or_default();
        let optima = self.all_optimal.map(|most| (most.get(), distinct));
        let numbers = [
            (self.count_optimal, Figure::Count(distinct), "--count-optimal"),
            (self.all_rotations, Figure::Rotations, "--all-rotations"),
            (self.lazy, Figure::Lazy, "--lazy"),
        ];
        let numbers = numbers
            .into_iter()
            .find_map(|(is_asked, figure, flag)| is_asked.then_some((figure, flag)));

        // The formats that would hide or misstate what a variation does.
        let (variation, refused): (_, &[&str]) = match (&method, numbers, optima) {
            (Method::Gaps(_), Some((_, flag)), _) => return Err(Method::per_letter_refusal(flag)),
            (Method::Gaps(_), _, Some(_)) => {
                return Err(Method::per_letter_refusal("--all-optimal"));
            }
            (Method::Gaps(_), ..) => {
                ("a gap function or gap costs per letter", &["emboss", "lcs", "supersequence"])
            }
            (Method::Circular, None, _) if request.options.pair_mode() != Mode::Global => {
                ("--circular", &["emboss", "lcs", "supersequence", "table", "svg"])
            }
            (Method::Circular, None, _) => {
                ("--circular", &["emboss", "lcs", "supersequence", "sam", "paf", "table", "svg"])
            }
            (.., Some(_)) => ("--all-optimal", &["table", "svg"]),
            _ => ("", &[]),
        };
        let has_one_table =
            numbers.is_some() || optima.is_some() || matches!(format, Some("table" | "svg"));
        if has_one_table && request.settings.strand.is_some_and(|strands| strands != Strands::Plus)
        {
            return Err(Error::usage(
                "counts, lists of optima and pictures are of the plus strand alone",
            )
            .with_hint("leave out --strand, and give the target's reverse complement"));
        }
        let (figure, flag) = match (numbers, format) {
            (_, Some(format)) if refused.contains(&format) => {
                return Err(no_format(variation, format, "pair, tsv, jsonl or fasta"));
            }
            (Some(numbers), None | Some("tsv")) => numbers,
            (Some((_, flag)), Some(format)) => return Err(no_format(flag, format, "tsv")),
            (None, Some("table")) => (Figure::Table, "--format table"),
            (None, Some("svg")) => (Figure::Svg, "--format svg"),
            (None, _) => {
                let layout =
                    output.layout(format.map(str::parse).transpose()?, Format::Pair, COLUMNS)?;
                return Ok((method, Task::Rows(layout, optima)));
            }
        };
        if output.check_no_columns(flag).is_err() {
            return Err(Error::usage(format!("{flag} has no columns to choose"))
                .with_hint("leave out --columns and --outfmt"));
        }
        if request.settings.cutoff() != Cutoff::default() {
            return Err(Error::usage(format!("{flag} takes no cut-off"))
                .with_hint("leave out --min-score and --max-distance"));
        }
        Ok((method, Task::Figure(figure)))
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
