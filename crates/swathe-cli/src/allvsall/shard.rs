//! `allvsall --shard`, and the merge of its parts.

use swathe::Result;
use swathe::shard::StoredPairs;
use swathe_io::dense::Shape;
use swathe_io::part::{Part, Settings};
use swathe_io::write::{Context, Output};

use super::Args;
use super::sink::{Sink, Style};

/// Adds to a part's settings all that this command's flags decide.
pub(super) fn describe(args: &Args, style: &Style, shape: Shape, settings: &mut Settings) {
    match style {
        Style::Rows(layout) => settings.set("layout", layout),
        Style::Edges(value) => settings.set("value", value),
        Style::Table(format, value) => {
            settings.set("table", format);
            settings.set("value", value);
        }
    }
    settings.set("triangle", shape == Shape::Symmetric);
    settings.set("strand", args.strand);
    settings.set("identity", args.identity);
    settings.set_if_given("min_score", args.min_score);
    settings.set_if_given("min_identity", args.min_identity);
    settings.set_if_given("max_distance", args.max_distance);
    settings.set_if_given("nearest", args.nearest);
}

/// Writes the output of the job that these are the parts of, in order.
pub fn merge(
    parts: &[Part],
    context: Context,
    mut output: Output,
    is_terminal: bool,
) -> Result<()> {
    let (style, shape) = described(&parts[0]).map_err(|error| error.at(&parts[0].name))?;
    style.check_destination(is_terminal)?;
    let (pairs, sets) = StoredPairs::open(parts)?;
    let records = sets.records();
    let mut sink = Sink::new(style, context, (&records, shape), &mut output)?;
    pairs.for_each(&records, |pair| sink.push(pair))?;
    sink.finish()?;
    output.finish()
}

fn described(part: &Part) -> Result<(Style, Shape)> {
    let settings = &part.head.settings;
    let style = match (settings.get_if_given("layout")?, settings.get_if_given("table")?) {
        (Some(layout), _) => Style::Rows(layout),
        (None, Some(format)) => Style::Table(format, settings.get("value")?),
        (None, None) => Style::Edges(settings.get("value")?),
    };
    let shape = match (part.tail.inputs.len(), settings.get("triangle")?) {
        (1, true) => Shape::Symmetric,
        (1, false) => Shape::Square,
        _ => Shape::Rectangle,
    };
    Ok((style, shape))
}
