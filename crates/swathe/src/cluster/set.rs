//! The records of a clustering, in the order in which they are taken. A record's *place* is its number there.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use swathe_core::{Alphabet, Error, Result, Sequences, alphabet};
use swathe_io::write::{Printable, Record};

use crate::Input;
use crate::allvsall::Plan;
use crate::input::Records;
use crate::request::Order;

/// A protein of so many letters that are all bases is more likely DNA.
const UNLIKELY_BASES: usize = 50;

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    /// The input's number, and the record's in it.
    pub source: [usize; 2],
    /// Its abundance, if it states one.
    pub size: Option<u64>,
}

#[derive(Debug)]
pub(super) struct SequenceSet {
    /// Each with its codes. The given representatives come last.
    inputs: Vec<(Input, Arc<Sequences>)>,
    pub entries: Vec<Entry>,
    /// How many of the first places the given representatives take.
    pub given: usize,
    pub alphabet: Alphabet,
}

impl SequenceSet {
    pub fn read(plan: &Plan, inputs: &[Input], given: &[Input]) -> Result<Self> {
        let (job, alphabet) = (&plan.job, plan.job.scoring.alphabet());
        let mut set = Self { inputs: Vec::new(), entries: Vec::new(), given: 0, alphabet };
        for (number, input) in inputs.iter().chain(given).enumerate() {
            // Representatives are written as they were spelled.
            let input = if alphabet == Alphabet::Text { input.clone() } else { input.load()? };
            let codes = input.read_all(&plan.sides[0].encoding, &job.runtime)?;
            for record in 0..codes.len() {
                let size = size(codes.id(record))
                    .map_err(|error| error.at(place(&input, &codes, record)))?;
                set.entries.push(Entry { source: [number, record], size });
            }
            set.given += if number < inputs.len() { 0 } else { codes.len() };
            set.inputs.push((input, codes));
        }
        set.entries.rotate_right(set.given);
        set.warn(plan);

        let mut entries = std::mem::take(&mut set.entries);
        let (own, order) = (&mut entries[set.given..], job.settings.order.unwrap_or_default());
        if order == Order::Abundance && own.iter().all(|entry| entry.size.is_none()) {
            job.runtime
                .warn("no name has ;size=N, so --order abundance takes the sequences as they come");
        }
        own.sort_by_cached_key(|&Entry { source: [input, record], size }| match order {
            Order::Length => {
                Reverse(alphabet::length(alphabet, set.inputs[input].1.codes(record)) as u64)
            }
            Order::Abundance => Reverse(size.unwrap_or(1)),
            Order::Input => Reverse(0),
        });
        Ok(Self { entries, ..set })
    }

    pub fn codes(&self, place: usize) -> &[u8] {
        let [input, record] = self.entries[place].source;
        self.inputs[input].1.codes(record)
    }

    pub fn id(&self, place: usize) -> &str {
        let [input, record] = self.entries[place].source;
        self.inputs[input].1.id(record)
    }

    pub fn letters(&self, place: usize) -> &[u8] {
        let [input, record] = self.entries[place].source;
        self.inputs[input].0.letters().map_or(self.codes(place), |all| all.codes(record))
    }

    pub fn record(&self, place: usize) -> Record<'_> {
        let [input, record] = self.entries[place].source;
        Record::of(
            &self.inputs[input].1,
            record,
            alphabet::length(self.alphabet, self.codes(place)),
        )
    }

    /// Of the first record of each kind that would make the clusters hard to read.
    fn warn(&self, plan: &Plan) {
        let first = |is_odd: &mut dyn FnMut(usize) -> bool, what: &str| {
            if let Some(at) = (0..self.entries.len()).find(|&at| is_odd(at)) {
                let [input, record] = self.entries[at].source;
                let (input, codes) = &self.inputs[input];
                plan.job.runtime.warn(&format!("{}: {what}", place(input, codes, record)));
            }
        };
        let mut ids = FxHashSet::default();
        let is_repeated = &mut |at| !ids.insert(self.id(at));
        first(
            is_repeated,
            "an earlier record has this ID, so the output cannot tell them apart; rename one",
        );
        let is_empty = &mut |at| self.codes(at).is_empty();
        first(is_empty, "it has no letters, so its identity with anything is 0; it is kept");
        let is_dna = &mut |at| {
            let is_base = |letter: &u8| b"ACGTUN".contains(&letter.to_ascii_uppercase());
            self.alphabet == Alphabet::Protein
                && self.letters(at).len() >= UNLIKELY_BASES
                && self.letters(at).iter().all(is_base)
        };
        first(
            is_dna,
            "it looks like DNA, but is read as protein like the others; cluster each kind apart",
        );
        let ends = [&self.inputs[0], &self.inputs[self.inputs.len() - 1]];
        plan.warn(&ends.map(|(_, codes)| Records::all(codes.clone())));
    }
}

fn place(input: &Input, all: &Sequences, record: usize) -> String {
    format!("{}, record \"{}\"", input.name(), Printable(all.id(record)))
}

/// Where the number of `;size=N` lies in an ID.
pub(super) fn size_field(id: &str) -> Option<Range<usize>> {
    const KEY: &str = ";size=";
    let start = id.find(KEY)? + KEY.len();
    Some(start..id[start..].find(';').map_or(id.len(), |length| start + length))
}

fn size(id: &str) -> Result<Option<u64>> {
    size_field(id).map(|field| id[field].parse()).transpose().map_err(|_| {
        Error::input("what follows ;size= is not a whole number")
            .with_hint("write an abundance as in ;size=12")
    })
}
