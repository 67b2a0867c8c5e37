//! Checking that some parts are those of one job, each once.

use std::cmp::Reverse;
use std::path::Path;

use swathe_core::{Error, Result};

use super::{Head, Part};
use crate::read::Source;

/// The missing shards that a message lists.
const LISTED: usize = 20;
/// A longer setting is named, but not shown.
const SHOWN_BYTES: usize = 80;

/// Verifies the parts of a job, and gives them in the order of their shards. There is at least one.
pub fn open_set(paths: &[impl AsRef<Path>]) -> Result<Vec<Part>> {
    let mut spool = None;
    let parts =
        paths.iter().map(|path| Part::open(&Source::from_argument(path.as_ref()), &mut spool));
    let mut parts = parts.collect::<Result<Vec<_>>>()?;
    parts.sort_by(|a, b| (a.head.shard.index(), &a.name).cmp(&(b.head.shard.index(), &b.name)));
    check_one_job(&parts)?;
    check_each_once(&parts)?;
    Ok(parts)
}

/// The job is the one that most parts belong to, so that the error names the odd one out.
fn check_one_job(parts: &[Part]) -> Result<()> {
    let mut jobs: Vec<(&Part, usize)> = Vec::new();
    for part in parts {
        match jobs.iter_mut().find(|(known, _)| difference(part, known).is_none()) {
            Some((_, count)) => *count += 1,
            None => jobs.push((part, 1)),
        }
    }
    jobs.sort_by_key(|&(_, count)| Reverse(count));
    match jobs[..] {
        [] => Err(Error::usage("no parts are given").with_hint("name the part of every shard")),
        [_] => Ok(()),
        [(usual, _), (odd, _), ..] => {
            let how = difference(odd, usual).unwrap_or_default();
            Err(Error::input(format!("the part is from another job than {}: {how}", usual.name))
                .at(&odd.name)
                .with_hint("run every shard with the same files, flags and release of swathe"))
        }
    }
}

/// What shows that `part` is not from the job of `usual`, if anything does.
fn difference(part: &Part, usual: &Part) -> Option<String> {
    let (own, other) = (&part.tail, &usual.tail);
    if let Some(how) = difference_at_start(part, &usual.head, &other.inputs) {
        return Some(how);
    }
    if own.queries != other.queries {
        return Some(format!("it has {} queries, not {}", own.queries, other.queries));
    }
    (own.division != other.division).then(|| {
        format!("it divided the work as \"{}\", not as \"{}\"", own.division, other.division)
    })
}

/// The same, for a job of which only the head and the fingerprints of the inputs are known yet.
pub(super) fn difference_at_start(part: &Part, head: &Head, inputs: &[String]) -> Option<String> {
    let (own, other) = (&part.head.settings, &head.settings);
    if let Some(name) = own.difference(other) {
        let [own, other] =
            [own, other].map(|all| all.0.get(name).map_or("not set", String::as_str));
        return Some(match own.len().max(other.len()) {
            ..=SHOWN_BYTES => format!("its {name} is {own}, against {other}"),
            _ => format!("it differs in {name}"),
        });
    }
    let [own, other] = [&part.head, head].map(|head| head.shard.count());
    if own != other {
        return Some(format!("it is one of {own} shards, not of {other}"));
    }
    let own = &part.tail.inputs;
    if own.len() != inputs.len() {
        return Some(format!("it has {} inputs, not {}", own.len(), inputs.len()));
    }
    let at = (0..own.len()).find(|&at| own[at] != inputs[at])?;
    Some(format!("its input {} differs ({}, against {})", at + 1, own[at], inputs[at]))
}

/// The parts are of one job, in order.
fn check_each_once(parts: &[Part]) -> Result<()> {
    if let Some(pair) = parts.windows(2).find(|pair| pair[0].head.shard == pair[1].head.shard) {
        let (shard, first) = (pair[0].head.shard, &pair[0].name);
        return Err(Error::input(format!("shard {shard} is repeated: {first} has it too"))
            .at(&pair[1].name)
            .with_hint("give each shard's part once"));
    }
    let count = parts[0].head.shard.count();
    let is_missing =
        |index: &usize| parts.binary_search_by_key(index, |part| part.head.shard.index()).is_err();
    let listed = (0..count).filter(is_missing).take(LISTED);
    let list = listed.map(|index| format!("{}/{count}", index + 1)).collect::<Vec<_>>().join(", ");
    let cause = match count - parts.len() {
        0 => return Ok(()),
        1 => format!("the part of shard {list} is missing"),
        2..=LISTED => format!("the parts of shards {list} are missing"),
        missing => format!("the parts of shards {list} and {} more are missing", missing - LISTED),
    };
    Err(Error::input(cause).with_hint("run what has not finished, and name all the parts"))
}
