//! One strip's pass along the band: from the row above it, the row below.

use swathe_core::End;

use super::band::{Band, Goal, SPAN, Span};
use super::short::best_in_column;
use super::step::Deltas;
use super::strip::{Record, Strip, StripMemory};
use super::table::StripTable;

/// Memory that one pass leaves to the next.
#[derive(Default)]
pub(super) struct Spare {
    strip: StripMemory,
    records: Vec<Record>,
    pub spans: Vec<Span>,
}

pub(super) struct StripPass<'a> {
    table: &'a StripTable<'a>,
    goal: &'a Goal,
    strip: Strip<'a>,
    /// The row above, which grows until [`close_input`](Self::close_input).
    pub above: Band,
    pub is_closed: bool,
    /// The spans of the row below that have not been handed on.
    pub below: Vec<Span>,
    /// `H` at the start of the next span below, and the strip's last output, which holds a part of it.
    pending: Span,
    /// The steps of the two spans in which the words pass the last column, if a path may end there.
    records: Vec<Record>,
    /// The best end in the last column.
    pub end: Option<End>,
    pub is_finished: bool,
}

impl<'a> StripPass<'a> {
    pub fn new(table: &'a StripTable<'a>, goal: &'a Goal, above: Band, spare: Spare) -> Self {
        let Spare { strip, records, spans: mut below } = spare;
        below.clear();
        let is_free = goal.free.query_start && above.first == 0;
        let height = table.row(above.strip + 1) - table.row(above.strip);
        let distance = if is_free { 0 } else { above.spans[0].distance + height as i64 };
        Self {
            table,
            goal,
            strip: Strip::new(table, &above, strip),
            below,
            above,
            is_closed: false,
            pending: Span { distance, ..Span::default() },
            records,
            end: None,
            is_finished: false,
        }
    }

    /// The row above, and the memory. Its spans are those below that were not handed on.
    pub fn dissolve(self) -> (Band, Spare) {
        (self.above, Spare { strip: self.strip.memory, records: self.records, spans: self.below })
    }

    /// Says that the row above is complete.
    pub fn close_input(&mut self) {
        self.above.trim_end(self.goal, self.table.row(self.above.strip));
        self.is_closed = true;
    }

    /// Whether it has come as far as the row above is known.
    pub fn needs_input(&self) -> bool {
        !self.is_closed && self.strip.front.next >= self.above.end()
    }

    /// Takes up to `spans` spans, as far as the row above is known.
    pub fn advance(&mut self, spans: usize) {
        let last = self.goal.target / SPAN;
        for index in (self.strip.front.next..).take(spans) {
            if self.is_finished || self.needs_input() {
                return;
            }
            let output = self.take_span(index);
            let previous = std::mem::replace(&mut self.pending.deltas, output);
            if index == self.above.first {
                continue;
            }
            let lag = self.table.words - 1;
            let join = |early: u64, late: u64| early << lag | late >> (SPAN - lag);
            let rises = join(previous.rises, output.rises);
            let deltas = Deltas { rises, falls: join(previous.falls, output.falls) };
            let span = Span { distance: self.pending.distance, deltas };
            self.below.push(span);
            self.pending.distance = span.distance_at(SPAN);
            if index > last && self.goal.free.query_end {
                self.end = Some(self.best_in_last_column(&span));
            }
            self.is_finished = index > last || index >= self.above.end() && self.is_dead(index);
        }
    }

    fn take_span(&mut self, index: usize) -> Deltas<u64> {
        let (above, first_recorded) = (self.above.deltas(index), self.last_column_span());
        if !self.goal.free.query_end || index < first_recorded {
            return self.strip.advance(above);
        }
        self.records.resize(3 * SPAN, Record::default());
        self.strip.record(above, &mut self.records[(index - first_recorded) * SPAN..])
    }

    /// The span that takes the target's last letter.
    fn last_column_span(&self) -> usize {
        self.goal.target.saturating_sub(1) / SPAN
    }

    /// Whether no live path crosses the first column of span `index` within this strip.
    ///
    /// Going up a row lowers `H` by at most one. Unless the query's end is free, it also adds one to
    /// the surplus of query letters, each of which costs an insertion.
    fn is_dead(&self, index: usize) -> bool {
        let (top, bottom) =
            (self.table.row(self.above.strip), self.table.row(self.above.strip + 1));
        let mut least_to_add = top as i64 - bottom as i64 + self.goal.edits_below(bottom);
        if !self.goal.free.query_end {
            least_to_add = least_to_add.max(self.goal.surplus(bottom, index * SPAN));
        }
        self.pending.distance + least_to_add > self.goal.limit
    }

    fn best_in_last_column(&self, last_span: &Span) -> End {
        let (top, bottom) =
            (self.table.row(self.above.strip), self.table.row(self.above.strip + 1));
        let target = self.goal.target;
        let corner = End { score: -last_span.distance_at(target % SPAN), query: bottom, target };
        let word = |word: usize| {
            if target == self.strip.start {
                return self.strip.first_column(word);
            }
            let along = &self.records[(target - 1) % SPAN + word].along;
            let slot = self.table.slot(word);
            Deltas { rises: along.rises[slot], falls: along.falls[slot] }
        };
        best_in_column(corner, (0..self.table.words).map(word), bottom - top)
    }
}
