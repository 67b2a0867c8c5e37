//! Which primers go together.

use std::collections::{HashMap, VecDeque};

use swathe_core::{Error, Result, Sequences};
use swathe_io::read::Direction;
use swathe_io::write::Printable;

use crate::Runtime;

/// Longer ones are amplicons or targets that were given by mistake.
const LONGEST_PRIMER: usize = 200;
const PROBES: [&str; 4] = ["p", "pr", "probe", "prb"];

pub(super) struct Assay {
    pub name: String,
    /// The numbers of the forward primer and of the reverse one.
    pub primers: [usize; 2],
}

/// A name as its stem and its last word, which may follow a digit as in `515F`.
fn split(name: &str) -> (&str, &str) {
    let stem = name.trim_end_matches(|own: char| own.is_ascii_alphabetic());
    (stem.trim_end_matches(['_', '-', '.']), &name[stem.len()..])
}

/// In the order of their first primers.
pub(super) fn find(all: &Sequences, runtime: &Runtime) -> Result<Vec<Assay>> {
    let refusal = |at: usize, cause: &str, hint: &str| {
        Err(Error::input(format!("primer \"{}\" {cause}", Printable(all.id(at)))).with_hint(hint))
    };
    let direction = |at: usize| Direction::of_word(split(all.id(at)).1);
    let (mut assays, mut waiting) = (Vec::new(), HashMap::<_, VecDeque<usize>>::new());
    let mut is_paired = vec![false; all.len()];
    for at in 0..all.len() {
        if !(1..=LONGEST_PRIMER).contains(&all.codes(at).len()) {
            let cause = format!(
                "has {} bases, and may have from 1 to {LONGEST_PRIMER}",
                all.codes(at).len()
            );
            return refusal(at, &cause, "give the primers first, and then the targets");
        }
        let (stem, Some(own)) = (split(all.id(at)).0, direction(at)) else { continue };
        match waiting.entry((stem, own != Direction::Forward)).or_default().pop_front() {
            None => waiting.entry((stem, own == Direction::Forward)).or_default().push_back(at),
            Some(other) => {
                let primers = if own == Direction::Forward { [at, other] } else { [other, at] };
                let name = if stem.is_empty() {
                    primers.map(|at| all.id(at)).join("+")
                } else {
                    stem.into()
                };
                assays.push(Assay { name, primers });
                (is_paired[at], is_paired[other]) = (true, true);
            }
        }
    }

    let is_probe =
        |&at: &usize| PROBES.iter().any(|word| word.eq_ignore_ascii_case(split(all.id(at)).1));
    let (probes, others): (Vec<_>, Vec<_>) =
        (0..all.len()).filter(|&at| !is_paired[at]).partition(is_probe);
    if let Some(&first) = probes.first() {
        runtime.warn(&format!(
            "probes, such as \"{}\", are skipped; search --preset primer finds their sites",
            Printable(all.id(first))
        ));
    }
    for two in others.chunks(2) {
        let primers = match (two, direction(two[0]), two.get(1).and_then(|&at| direction(at))) {
            (&[first, second], Some(Direction::Reverse), Some(Direction::Forward)) => {
                [second, first]
            }
            (&[first, second], one, other) if one.is_none() || one != other => [first, second],
            _ => {
                return refusal(
                    two[0],
                    "has no partner",
                    "end the names of each pair in _F and _R, or list each forward primer just before its reverse one",
                );
            }
        };
        assays.push(Assay { name: primers.map(|at| all.id(at)).join("+"), primers });
    }
    assays.sort_by_key(|assay| assay.primers[0].min(assay.primers[1]));
    Ok(assays)
}
