//! Pairs in, bytes out. Nothing here aligns, so the pairs may come from anywhere.

use swathe_core::scheme::Metric;
use swathe_core::sequences::id_of;
use swathe_core::{Error, Result};
use swathe_io::dense::{self, Caption, EdgeWriter, PairMatrix, Shape};
use swathe_io::write::{Column, Context, Layout, Output, Record, Row, Writer};

use crate::allvsall::{Pair, Value};
use crate::request::{Command, Cutoff, Detail, Job};

/// What is written.
#[derive(Clone, Debug)]
pub enum Style {
    /// A row of columns for each pair.
    Rows(Layout),
    /// MCL's `abc`.
    Edges(Value),
    /// A whole table.
    Table(dense::Format, Value),
}

impl Style {
    /// Has the job work out what this output needs, and refuses one that it cannot hold.
    pub fn prepare(&self, job: &mut Job, inputs: usize) -> Result<()> {
        let metric = job.scoring.scheme().metric();
        let of_column = |&column: &Column| match column {
            Column::PercentIdentity if job.command == Command::AllVsAll => Detail::Identity,
            _ if column.needs_alignment(metric) => Detail::Alignment,
            _ => Detail::Score,
        };
        job.detail = match self {
            Self::Rows(layout) => {
                layout.columns.iter().map(of_column).max().unwrap_or(Detail::Alignment)
            }
            Self::Edges(value) | Self::Table(_, value) => value.detail(metric),
        };
        if let Self::Rows(Layout { format, .. }) = self
            && format.is_report()
            && job.command == Command::Search
            && !job.has_evalues()
        {
            let cause = format!("the {format} format needs E-values, and this search has none");
            return Err(Error::usage(cause)
                .with_hint("search in local mode with --calibrate, or use --format pair"));
        }
        job.lists_targets = matches!(self, Self::Rows(layout) if layout.needs_references());
        // The diagonal of distances is zero.
        job.has_self_pairs = matches!(self, Self::Table(_, value) if *value != Value::Distance);

        let settings = &job.settings;
        let is_cut = settings.cutoff() != Cutoff::default()
            || settings
                .min_identity
                .or(settings.min_query_cover)
                .or(settings.min_target_cover)
                .is_some()
            || settings.nearest.is_some();
        let lack = match self {
            Self::Table(format, _) if !format.is_phylip() => return Ok(()),
            Self::Table(..) if inputs > 1 => "one file",
            Self::Table(..) if is_cut => "every pair, without cuts",
            Self::Table(..) if !job.is_symmetric() => "a scoring and free ends that are symmetric",
            _ => return Ok(()),
        };
        Err(Error::usage(format!("the phylip format needs {lack}"))
            .with_hint("use --format matrix"))
    }

    /// Refuses to write what is not text to a terminal.
    pub fn check_destination(&self, is_terminal: bool) -> Result<()> {
        if is_terminal && matches!(self, Self::Table(dense::Format::Npy, _)) {
            return Err(Error::usage("the npy format is not text").with_hint("add -o FILE.npy"));
        }
        Ok(())
    }
}

enum State<'a> {
    Rows(Writer),
    /// The next query to write, and its pairs so far.
    Groups(Writer, usize, Vec<Pair>),
    Edges(Value, EdgeWriter),
    Table(dense::Format, Value, PairMatrix<'a>, Caption),
}

/// Writes the pairs of an all-against-all.
pub struct PairSink<'a> {
    state: State<'a>,
    metric: Metric,
    /// The queries and the targets. Only their headers and lengths are used.
    records: &'a [Vec<Record<'a>>; 2],
    output: &'a mut Output,
}

impl<'a> PairSink<'a> {
    /// Fails if a whole table would not fit in memory.
    pub fn new(
        style: Style,
        context: Context,
        (records, shape): (&'a [Vec<Record<'a>>; 2], Shape),
        output: &'a mut Output,
    ) -> Result<Self> {
        let metric = context.scoring.scheme().metric();
        let state = match style {
            Style::Rows(layout) => {
                let writer = Writer::new(layout, context)?;
                writer.header(output, [])?;
                match writer.layout().needs_grouping() {
                    true => State::Groups(writer, 0, Vec::new()),
                    false => State::Rows(writer),
                }
            }
            Style::Edges(value) => State::Edges(value, EdgeWriter::new(value == Value::Distance)),
            Style::Table(format, value) => {
                let ids = records
                    .each_ref()
                    .map(|set| set.iter().map(|record| id_of(record.header)).collect());
                let mut table = format.table(ids, shape)?;
                let is_distance = value == Value::Distance;
                if is_distance && shape != Shape::Rectangle {
                    (0..records[0].len()).for_each(|at| table.set(at, at, 0.0));
                }
                let settings = format!("{}; {}", context.mode, context.scoring);
                State::Table(
                    format,
                    value,
                    table,
                    Caption { value: value.to_string(), settings, is_distance },
                )
            }
        };
        Ok(Self { state, metric, records, output })
    }

    /// Takes the next pair, in the order that the library delivers them.
    pub fn push(&mut self, pair: Pair) -> Result<()> {
        self.write_groups(pair.query)?;
        let (query, target) = (self.records[0][pair.query], self.records[1][pair.target]);
        match &mut self.state {
            State::Rows(writer) => writer.row(self.output, query, &row(target, &pair))?,
            State::Groups(.., group) => group.push(pair),
            State::Edges(value, edges) => {
                let ids = [query.header, target.header].map(id_of);
                edges.edge(self.output, ids, value.of(&pair, self.metric))?;
            }
            State::Table(_, value, table, _) => {
                table.set(pair.query, pair.target, value.of(&pair, self.metric))
            }
        }
        Ok(())
    }

    /// Ends the output, or writes the whole table, and gives the warnings about it.
    pub fn finish(mut self) -> Result<Vec<String>> {
        let queries = self.records[0].len();
        self.write_groups(queries)?;
        match &self.state {
            State::Rows(writer) | State::Groups(writer, ..) => {
                writer.footer(self.output, queries).map(|()| writer.warnings())
            }
            State::Edges(_, edges) => Ok(Vec::from_iter(edges.warning())),
            State::Table(format, _, table, caption) => {
                format.write(self.output, table, caption).map(|()| format.warnings(table))
            }
        }
    }

    /// Writes the group of each query before `end`, even if it is empty.
    fn write_groups(&mut self, end: usize) -> Result<()> {
        let State::Groups(writer, next, group) = &mut self.state else { return Ok(()) };
        let [queries, targets] = self.records;
        while *next < end {
            let rows: Vec<_> = group.iter().map(|pair| row(targets[pair.target], pair)).collect();
            writer.query(self.output, queries[*next], &rows)?;
            group.clear();
            *next += 1;
        }
        Ok(())
    }
}

fn row<'a>(target: Record<'a>, pair: &'a Pair) -> Row<'a> {
    let (alignment, identity, strand) = (pair.alignment.as_ref(), pair.identity, pair.strand);
    let target_number = (0, pair.target as u64);
    Row { alignment, identity, strand, target_number, ..Row::new(target, pair.score) }
}
