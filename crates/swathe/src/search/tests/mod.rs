//! The tests of each stage of a search, and of the driver's bound on memory.

mod blast;
mod blocks;
mod candidates;
mod driver;
mod hsp;
mod pruning;
mod ranking;
mod relatives;
mod select;
mod slow;
mod source;

use std::sync::Arc;

use swathe_core::{Alphabet, alphabet};

use super::{Plan, QueryHits, Search};
use crate::Input;
use crate::request::{Command, Job};
use crate::stage::tests::{Notes, job};

fn plan(settings: &str) -> Plan {
    Plan::new(job(Command::Search, settings)).unwrap()
}

fn input(all: &[Vec<u8>]) -> Input {
    let record =
        |(at, codes): (usize, &Vec<u8>)| (at.to_string(), alphabet::decode(Alphabet::Dna, codes));
    Input::from_records("records", all.iter().enumerate().map(record))
}

fn search(mut job: Job, queries: &[Vec<u8>], targets: &[Vec<u8>]) -> (Vec<QueryHits>, Arc<Notes>) {
    let notes = Notes::of(&mut job);
    (Search(job).run(&input(queries), &[input(targets)]).unwrap(), notes)
}
