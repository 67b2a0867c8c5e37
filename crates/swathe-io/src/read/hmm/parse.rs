//! The text of HMMER 3's models.
//!
//! A model has a head of tags, a line `HMM` and one of labels, and then its nodes up to `//`. Each number is
//! minus the natural logarithm of a probability, and `*` stands for a probability of 0.

use swathe_core::Error;
use swathe_core::alphabet::PROTEIN;
use swathe_core::hmm::{Model, Node, Tail};
use swathe_core::profile::ACIDS;

use crate::read::lines::{Fault, Line, line_from, to_text};
use crate::read::messages::{printable, quoted};

/// The amino acids, in the order of a file's columns.
const COLUMNS: &[u8; ACIDS] = b"ACDEFGHIKLMNPQRSTVWY";
const DAMAGED: &str = "the file is truncated or damaged: copy it again";

type Parsed<T> = Result<T, Fault>;

fn fault(line: Line, cause: impl Into<String>, hint: &str) -> Fault {
    line.blame(Error::input(cause.into()).with_hint(hint))
}

fn words<'a>(line: Line<'a>) -> impl Iterator<Item = &'a [u8]> {
    line.trimmed().split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// The lines that are not blank.
struct Lines<'a> {
    text: &'a [u8],
    last: Line<'a>,
}

impl<'a> Lines<'a> {
    fn next(&mut self) -> Option<Line<'a>> {
        let mut all =
            std::iter::successors(Some(self.last), |line| line_from(self.text, line.end()));
        self.last = all.by_ref().skip(1).find(|line| !line.trimmed().is_empty())?;
        Some(self.last)
    }

    fn needed(&mut self) -> Parsed<Line<'a>> {
        self.next().ok_or_else(|| fault(self.last, "the model breaks off here", DAMAGED))
    }
}

/// Adds each model of a text.
pub fn models(text: &[u8], all: &mut Vec<Model>) -> Parsed<()> {
    let mut lines = Lines { text, last: Line { at: 0, bytes: &[] } };
    while let Some(first) = lines.next() {
        let (cause, hint) = match first.trimmed() {
            start if start.starts_with(b"HMMER3/") => {
                let (model, length) = head(&mut lines)?;
                all.push(body(&mut lines, model, length)?);
                continue;
            }
            start if start.starts_with(b"HMMER") => {
                ("this model is not of HMMER 3", "convert the file with hmmconvert")
            }
            _ => (
                "a model should start here, with HMMER3",
                "keep models apart from alignments and other files",
            ),
        };
        return Err(fault(first, cause, hint));
    }
    Ok(())
}

/// The model without its nodes, and their number.
fn head(lines: &mut Lines) -> Parsed<(Model, usize)> {
    let (mut model, mut length, mut tails) = (Model::default(), None, [None; 3]);
    loop {
        let line = lines.needed()?;
        let text = to_text(line.trimmed());
        let (tag, value) = text.split_once([' ', '\t']).unwrap_or((&text, ""));
        let (value, mut fields) = (value.trim(), value.split_whitespace());
        let unreadable = |due| fault(line, format!("{tag} needs {due}"), DAMAGED);
        let two = |fields: &mut dyn Iterator<Item = &str>| {
            let number = |word: &str| word.trim_end_matches(';').parse::<f64>().ok();
            let both = [(); 2].map(|()| fields.next().and_then(number).filter(|n| n.abs() < 1e9));
            both[0].zip(both[1]).ok_or_else(|| unreadable("two numbers"))
        };
        match tag {
            "NAME" => model.name = printable(fields.next().unwrap_or_default()),
            "ACC" => model.accession = printable(fields.next().unwrap_or_default()),
            "DESC" => model.description = printable(value),
            "LENG" => {
                let given = value.parse().ok().filter(|&length| length > 0);
                length = Some(given.ok_or_else(|| unreadable("a count from 1"))?);
            }
            "ALPH" if !value.eq_ignore_ascii_case("amino") => {
                let cause = format!("the model is of {}, but must be of protein", printable(value));
                return Err(fault(line, cause, "use nhmmer, or search with one of the sequences"));
            }
            "GA" => model.gathering = Some(two(&mut fields)?.into()),
            "STATS" => {
                let (kind, (location, lambda)) = (fields.nth(1), two(&mut fields)?);
                if lambda <= 0.0 {
                    return Err(unreadable("a slope above 0"));
                }
                let place = ["MSV", "VITERBI", "FORWARD"].iter().position(|own| Some(*own) == kind);
                place.inspect(|&at| tails[at] = Some(Tail { location, lambda }));
            }
            "HMM" if fields.map(str::as_bytes).eq(COLUMNS.chunks(1)) => break,
            "HMM" => return Err(unreadable("the 20 amino acids, in alphabetical order")),
            "//" => return Err(fault(line, "the model ends before its nodes", DAMAGED)),
            _ if tag.starts_with("HMMER") => {
                return Err(fault(
                    line,
                    "a model starts here, within the head of another",
                    DAMAGED,
                ));
            }
            _ => {}
        }
    }
    let lack = |what, hint| fault(lines.last, format!("the head above has no {what}"), hint);
    let [Some(ungapped), Some(viterbi), Some(forward)] = tails else {
        return Err(lack("STATS lines, which E-values need", "build the model with hmmbuild"));
    };
    let length = length.ok_or_else(|| lack("LENG", DAMAGED))?;
    match model.name.is_empty() {
        true => Err(lack("NAME", DAMAGED)),
        false => Ok((Model { ungapped, viterbi, forward, ..model }, length)),
    }
}

fn body(lines: &mut Lines, mut model: Model, length: usize) -> Parsed<Model> {
    let order: [usize; ACIDS] =
        std::array::from_fn(|code| COLUMNS.iter().take_while(|&&own| own != PROTEIN[code]).count());
    let emissions = |line, words: &mut _| {
        costs::<ACIDS>(line, words, &[ACIDS]).map(|all| order.map(|column| all[column]))
    };
    // Inserts score as the background does, so their emissions are only checked.
    let transitions = |inserts, lines: &mut Lines| {
        emissions(inserts, &mut words(inserts))?;
        let line = lines.needed()?;
        costs(line, &mut words(line), &[3, 2, 2])
    };
    let (_labels, mut line) = (lines.needed()?, lines.needed()?);
    let mut fields = words(line);
    if fields.next() == Some(b"COMPO") {
        (model.composition, line) = (Some(emissions(line, &mut fields)?), lines.needed()?);
    }
    model.start = transitions(line, lines)?;
    for number in 1..=length {
        let line = lines.needed()?;
        let mut fields = words(line);
        if fields.next() != Some(itoa::Buffer::new().format(number).as_bytes()) {
            return Err(fault(line, format!("node {number} of {length} is due here"), DAMAGED));
        }
        let emissions = emissions(line, &mut fields)?;
        model.nodes.push(Node { emissions, transitions: transitions(lines.needed()?, lines)? });
    }
    let end = lines.needed()?;
    match end.trimmed() {
        b"//" => Ok(model),
        _ => Err(fault(end, format!("// is due here, since LENG is {length}"), DAMAGED)),
    }
}

/// The next numbers of a line. They are groups of these sizes, in each of which the probabilities add up to 1.
fn costs<'a, const N: usize>(
    line: Line,
    words: &mut impl Iterator<Item = &'a [u8]>,
    groups: &[usize],
) -> Parsed<[f32; N]> {
    let mut all = [0.0; N];
    for (count, own) in all.iter_mut().enumerate() {
        let short = || fault(line, format!("the line has {count} of its {N} numbers"), DAMAGED);
        let word = words.next().ok_or_else(short)?;
        *own = cost(word).ok_or_else(|| {
            let word = quoted(&printable(&to_text(word)));
            fault(line, format!("{word} is not minus the logarithm of a probability"), DAMAGED)
        })?;
    }
    // A float's bits are nearly its logarithm, which gives each probability up to 7% too high.
    let rough = all.map(|cost| {
        f32::from_bits(((127.0 - std::f32::consts::LOG2_E * cost.min(80.0)) * 8_388_608.0) as u32)
    });
    let mut rest = &rough[..];
    let mut sums = groups.iter().map(|&size| rest.split_off(..size).into_iter().flatten().sum());
    match sums.all(|sum: f32| (0.95..1.12).contains(&sum)) {
        true => Ok(all),
        false => Err(fault(line, "the probabilities of this line do not add up to 1", DAMAGED)),
    }
}

#[inline]
fn cost(word: &[u8]) -> Option<f32> {
    match *word {
        [b'*'] => Some(f32::INFINITY),
        [whole, b'.', a, b, c, d, e] => {
            let digits = [whole, a, b, c, d, e].map(|digit| u32::from(digit.wrapping_sub(b'0')));
            let number = digits.iter().fold(0, |sum, digit| 10 * sum + digit);
            digits.iter().all(|&digit| digit < 10).then_some(number as f32 / 1e5)
        }
        _ => str::from_utf8(word).ok()?.parse().ok().filter(|&cost| cost >= 0.0),
    }
}
