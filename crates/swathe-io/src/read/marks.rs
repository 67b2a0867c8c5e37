//! What people and spreadsheets put around a sequence: `5'-` and `-3'`, quotes and empty cells.

use swathe_core::{Error, Result};

/// What keyboards, word processors and journals make of a prime.
const PRIMES: [char; 12] = ['\'', '′', '’', '‘', '`', '´', 'ʹ', 'ʼ', 'ʻ', '＇', '″', '"'];
pub const DASHES: [char; 10] = ['-', '‐', '‑', '‒', '–', '—', '―', '−', '－', '→'];
const AMINO_ENDS: [&str; 4] = ["H-", "H2N-", "NH2-", "Ac-"];
const CARBOXYL_ENDS: [&str; 4] = ["-OH", "-COOH", "-NH2", "-CONH2"];

/// Whether it is a blank of any kind, or something that shows as nothing.
pub fn is_blank(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{1A}' | '\u{200B}' | '\u{FEFF}')
}

pub fn is_gap(letter: char) -> bool {
    matches!(letter, '-' | '.' | '~')
}

/// The line without the separators of the empty cells after it.
pub fn without_empty_cells(line: &str) -> &str {
    line.trim_end_matches(|letter| is_blank(letter) || letter == ',' || letter == ';')
}

/// What stands between the marks of a line's 5' and 3' ends.
pub fn between_ends(line: &str) -> Result<&str> {
    let line = without_empty_cells(line).trim_start_matches(is_blank);
    let line = line.strip_prefix('"').and_then(|line| line.strip_suffix('"')).unwrap_or(line);
    let line = line.trim_matches(is_blank);
    if after_mark(line, '3').is_some() || before_mark(line, '5').is_some() {
        return Err(Error::input("the sequence is written from 3' to 5'")
            .with_hint("write its letters in reverse order, from 5' to 3'"));
    }
    let inner = after_mark(line, '5').unwrap_or(line);
    Ok(before_mark(inner, '3').unwrap_or(inner))
}

/// The same without the ends of a peptide. A sequence that cannot be taken as it is, is refused.
pub fn strip(line: &str) -> Result<&str> {
    let inner = between_ends(line)?;
    let has_marks =
        line.trim_matches(|own| is_blank(own) || ",;\"".contains(own)).len() > inner.len();
    if has_marks && has_label(inner) {
        return Err(Error::input("there is a dye or another modification among the bases")
            .with_hint("keep only the bases between the 5' and 3' marks"));
    }
    Ok(match CARBOXYL_ENDS.iter().find_map(|end| inner.strip_suffix(end)) {
        Some(rest) => AMINO_ENDS.iter().find_map(|end| rest.strip_prefix(end)).unwrap_or(rest),
        None => inner,
    })
}

fn is_joint(letter: char) -> bool {
    is_blank(letter) || DASHES.contains(&letter)
}

/// What follows a mark such as `5'-` or `(5')` at the start.
fn after_mark(line: &str, end: char) -> Option<&str> {
    let rest = line.strip_prefix('(').unwrap_or(line).strip_prefix(end)?;
    let rest = rest.trim_start_matches(is_blank).strip_prefix(PRIMES)?.trim_start_matches(PRIMES);
    Some(rest.strip_prefix(')').unwrap_or(rest).trim_start_matches(is_joint))
}

/// What comes before a mark such as `-3'` or `(3')` at the end.
fn before_mark(line: &str, end: char) -> Option<&str> {
    let rest = line.strip_suffix(')').unwrap_or(line).strip_suffix(PRIMES)?;
    let rest = rest.trim_end_matches(PRIMES).trim_end_matches(is_blank).strip_suffix(end)?;
    Some(rest.strip_suffix('(').unwrap_or(rest).trim_end_matches(is_joint))
}

/// Whether a dash sets off something like `FAM` or `MGB` from a long run of bases.
fn has_label(letters: &str) -> bool {
    let is_label = |part: &str| {
        part.len() < 10 && !part.chars().all(|c| is_blank(c) || "ACGTUNacgtun".contains(c))
    };
    let parts = || letters.split(DASHES);
    parts().any(|part| part.len() >= 10) && parts().any(is_label)
}
