//! The pairs of an all-against-all as bytes, whether they come from its driver or from parts.

use std::io::Write;

use swathe_core::Result;
use swathe_core::scheme::Metric;
use swathe_core::sequences::id_of;
use swathe_io::dense::{self, Caption, EdgeWriter, PairMatrix, Shape};
use swathe_io::write::{Record, RunInfo, Writer};

use super::{Style, arrange, memory};
use crate::allvsall::{Pair, Pairs, Value};

/// Aligns the pairs and writes them. Gives the warnings about the output.
pub fn write_all_pairs(
    pairs: &Pairs,
    style: Style,
    info: RunInfo,
    out: &mut (impl Write + Send),
) -> Result<Vec<String>> {
    let records = pairs.records();
    let mut sink = PairSink::new(style, info, &records, pairs.table_shape(), out)?;
    pairs.for_each(|pair| sink.push(pair))?;
    sink.finish()
}

enum State<'a> {
    Rows(Writer),
    /// The next query to write, and its pairs so far.
    Groups(Writer, usize, Vec<Pair>),
    Edges(Value, EdgeWriter),
    Table(dense::Format, Value, PairMatrix<'a>, Caption),
}

/// Writes the pairs of an all-against-all.
pub(crate) struct PairSink<'a, W> {
    state: State<'a>,
    metric: Metric,
    /// The queries and the targets. Only their headers and lengths are used.
    records: &'a [Vec<Record<'a>>; 2],
    output: &'a mut W,
}

impl<'a, W: Write> PairSink<'a, W> {
    /// Fails if a whole table would not fit in memory.
    pub fn new(
        style: Style,
        info: RunInfo,
        records: &'a [Vec<Record<'a>>; 2],
        shape: Shape,
        output: &'a mut W,
    ) -> Result<Self> {
        let metric = info.scoring.scheme().metric();
        let state = match style {
            Style::Rows(layout) => {
                let writer = Writer::new(layout, info)?;
                writer.header(output, [])?;
                match writer.layout().needs_grouping() {
                    true => State::Groups(writer, 0, Vec::new()),
                    false => State::Rows(writer),
                }
            }
            Style::Edges(value) => State::Edges(value, EdgeWriter::new(value == Value::Distance)),
            Style::Table(format, value) => {
                let ids =
                    records.each_ref().map(|set| set.iter().map(|one| id_of(one.header)).collect());
                let [queries, targets] = records.each_ref().map(Vec::len);
                let is_drawn = format == dense::Format::Svg;
                let spare = if is_drawn { arrange::bytes(queries, shape) } else { 0 };
                let mut values = memory::room_for_values(shape.values(queries, targets), spare)?;
                values.resize(shape.values(queries, targets), f64::NAN);
                let mut table = PairMatrix::new(ids, shape, values);
                let is_distance = value == Value::Distance;
                if is_distance && shape != Shape::Rectangle {
                    (0..queries).for_each(|at| table.set(at, at, 0.0));
                }
                let settings = format!("{}; {}", info.mode, info.scoring);
                let caption = Caption { value: value.to_string(), settings, is_distance };
                State::Table(format, value, table, caption)
            }
        };
        Ok(Self { state, metric, records, output })
    }

    /// Takes the next pair, in the order that the library delivers them.
    pub fn push(&mut self, pair: Pair) -> Result<()> {
        self.write_groups(pair.query)?;
        let (query, target) = (self.records[0][pair.query], self.records[1][pair.target]);
        match &mut self.state {
            State::Rows(writer) => writer.row(self.output, query, &pair.row(target))?,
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
            State::Table(format, _, table, caption) => format
                .write(self.output, table, caption, arrange::arrange)
                .map(|()| format.warnings(table)),
        }
    }

    /// Writes the group of each query before `end`, even if it is empty.
    fn write_groups(&mut self, end: usize) -> Result<()> {
        let State::Groups(writer, next, group) = &mut self.state else { return Ok(()) };
        let [queries, targets] = self.records;
        while *next < end {
            let rows: Vec<_> = group.iter().map(|pair| pair.row(targets[pair.target])).collect();
            writer.query(self.output, queries[*next], &rows)?;
            group.clear();
            *next += 1;
        }
        Ok(())
    }
}
