//! The alphabet of sequences that the options do not settle.

use swathe_core::{Alphabet, Error, Result};
use swathe_io::read::{Guess, agree, doubt_about_strings};
use swathe_io::write::Command;

use super::options::Options;
use crate::input::guess_of_many;
use crate::{Input, Runtime};

/// Only `align` takes sequences as text because of the characters in them.
pub(super) fn of_inputs(
    options: &Options,
    command: Command,
    inputs: &[Input],
    runtime: &Runtime,
) -> Result<Alphabet> {
    let inputs: Vec<&Input> = inputs.iter().collect();
    let detected = options.detect_alphabet(&inputs, runtime);
    if command == Command::Align {
        let alphabet = detected.map_err(for_pairs)?;
        let strings: Option<Vec<_>> = inputs.iter().map(|input| input.strings()).collect();
        if let Some(strings) = strings.filter(|_| options.implied_alphabet(true).is_none())
            && let Some(doubt) = doubt_about_strings(strings.into_iter().flatten(), alphabet)
        {
            runtime.warn(doubt);
        }
        return Ok(alphabet);
    }
    if detected != Ok(Alphabet::Text) || options.implied_alphabet(false).is_some() {
        return detected;
    }
    if options.implied_alphabet(inputs.iter().all(|input| input.is_strings())).is_none() {
        return agree(&Vec::from_iter(
            inputs.iter().map(|input| (input.name(), input.guess_of_many())),
        ));
    }
    // The edit presets take strings as text, but in a search DNA keeps its minus strand, as in a file.
    let is_dna = Options::default().detect_alphabet(&inputs, runtime) == Ok(Alphabet::Dna);
    if is_dna && command == Command::Search { Ok(Alphabet::Dna) } else { detected }
}

/// The alphabet of one query and target that are given as strings, or of a list of them.
pub fn alphabet_of_pairs(
    pairs: &[(impl AsRef<[u8]>, impl AsRef<[u8]>)],
    is_list: bool,
) -> Result<Alphabet> {
    let queries = pairs.iter().map(|(query, _)| query.as_ref());
    let targets = pairs.iter().map(|(_, target)| target.as_ref());
    agree(&match is_list {
        true => [
            ("the list of queries", guess_of_many(queries)),
            ("the list of targets", guess_of_many(targets)),
        ],
        false => [
            ("the query string", Guess::of_letters(queries)),
            ("the target string", Guess::of_letters(targets)),
        ],
    })
    .map_err(for_pairs)
}

fn for_pairs(error: Error) -> Error {
    error.with_hint("if the guess is wrong, give --alphabet")
}
