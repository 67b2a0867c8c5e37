//! Oligos as their vendors write them: `/5Phos/`, `FAM-` and `-MGB`, `A*C`, `+A`, `rA` and `mA`.

use std::collections::BTreeSet;

use super::likeness::is_dna;
use super::lines::to_text;
use super::marks::{self, DASHES, is_blank};

const LONGEST_LINE: usize = 1000;
const FEWEST_BASES: usize = 8;
/// Dyes, quenchers and other labels, in capitals and without their numbers.
const LABELS: &str = "ABY ALEXA ALEXAFLUOR AMINO ATTO BBQ BHQ BIO BIOTIN BIOTEG BTN CY DABCYL DIG ECLIPSE FAM FITC \
                      HEX IABKFQ IABRQSP IBFQ IBRQ JOE JUN MGB MGBEQ MGBNFQ NED NFQ PET PHO PHOS PHOSPHATE PO \
                      QSY QUASAR ROX TAMRA TAO TET TEXASRED TXRED VIC YAKYEL ZEN";
/// How the name of a modified base ends between slashes, before its letter: as in `/iMe-dC/` and `/i2FA/`.
const BEFORE_BASE: [&str; 7] = ["d", "r", "oxy", "2F", "Fluor", "C6", "Oxo"];
/// So many bases in a row with `r` or `m` before each are not ambiguity codes.
const SURE_SUGARS: usize = 3;

/// What a line of DNA turns out to be.
pub enum Reading {
    /// Its bases, and the notation that is left out.
    Oligo(String, BTreeSet<String>),
    /// Its `r` or `m` could be notation, or ambiguity codes.
    Doubtful,
    /// It has no notation, or is more than an oligo.
    Plain,
}

/// The warning for a line that is [doubtful](Reading::Doubtful).
pub const DOUBT: &str = "a small r or m before a capital is read as an ambiguity code; if it marks an RNA or methyl base, remove it";

/// The warning for notation that was left out.
pub fn dropped(all: &BTreeSet<String>) -> String {
    let some = Vec::from_iter(all.iter().take(12).map(String::as_str)).join(" ");
    format!(
        "only the bases of modified oligos are read, without {some}{}",
        if all.len() > 12 { " and more" } else { "" }
    )
}

/// Whether the first line of a text has the letters that mark sugars, which pass for bases too.
#[inline]
pub fn has_sugars(text: &[u8]) -> bool {
    let text = text[..text.len().min(LONGEST_LINE)].trim_ascii_start();
    memchr::memchr3(b'r', b'm', b'\n', text).is_some_and(|at| text[at] != b'\n')
}

/// A line that `continues` an oligo needs no evidence of its own.
pub fn read(line: &[u8], continues: bool) -> Reading {
    let is_plain = |byte: &u8| byte.is_ascii_alphabetic() & (*byte != b'r') & (*byte != b'm');
    if line.len() > LONGEST_LINE || line.iter().fold(true, |all, byte| all & is_plain(byte)) {
        return Reading::Plain;
    }
    let (text, mut dropped) = (to_text(line), BTreeSet::new());
    let Some(text) =
        marks::between_ends(&text).ok().and_then(|text| without_enclosed(text, &mut dropped))
    else {
        return Reading::Plain;
    };
    let letters =
        Vec::from_iter(without_labels(&text, &mut dropped).chars().filter(|&own| !is_blank(own)));
    let is_sugar = |at: usize| {
        matches!(letters[at..], ['r' | 'm', 'A' | 'C' | 'G' | 'T' | 'U' | 'I' | 'N', ..])
            || matches!(letters[at..], ['r' | 'm'])
                && (continues || matches!(letters[..at], [.., 'r' | 'm', _]))
    };
    let are_sugars = (0..letters.len()).all(|at| !letters[at].is_ascii_lowercase() || is_sugar(at));
    let (mut bases, mut sugars) = (String::new(), Vec::new());
    for (at, &letter) in letters.iter().enumerate() {
        let is_inside = (continues || at > 0) && (at + 1 < letters.len() || !dropped.is_empty());
        match letter {
            '*' if is_inside => drop(dropped.insert("*".into())),
            '+' if at + 1 < letters.len() || continues => drop(dropped.insert("+".into())),
            'r' | 'm' if are_sugars => sugars.push(at),
            _ => bases.push(letter),
        }
    }
    let is_oligo = bases.chars().all(|own| own.is_ascii_alphabetic()) && is_dna(&bases);
    let is_sure = continues
        || !dropped.is_empty()
        || sugars.iter().any(|&at| letters.get(at + 1) == Some(&'U'))
        || sugars
            .windows(SURE_SUGARS)
            .any(|run| run[SURE_SUGARS - 1] - run[0] == 2 * (SURE_SUGARS - 1));
    dropped.extend(sugars.iter().map(|&at| letters[at].to_string()));
    match is_oligo && !dropped.is_empty() && (continues || bases.len() >= FEWEST_BASES) {
        true if is_sure => Reading::Oligo(bases, dropped),
        true => Reading::Doubtful,
        false => Reading::Plain,
    }
}

/// Leaves out what stands between slashes, but for the letter of a modified base, and labels in brackets. `None`
/// if there is anything else in brackets.
fn without_enclosed(mut text: &str, dropped: &mut BTreeSet<String>) -> Option<String> {
    let mut kept = String::new();
    while let Some(start) = text.find(['/', '[', '(']) {
        let close = match text.as_bytes()[start] {
            b'/' => '/',
            b'[' => ']',
            _ => ')',
        };
        let (name, rest) = text[start + 1..].split_once(close)?;
        let is_code =
            close == '/' && name.starts_with(['5', '3', 'i']) || name.split(DASHES).any(is_label);
        if !is_code
            || name.len() > 24
            || !name.chars().all(|own| own.is_ascii_graphic() || own == ' ')
        {
            return None;
        }
        kept += text[..start].trim_matches(DASHES);
        let (stem, last) = name.split_at(name.len() - 1);
        if "ACGTUI".contains(last)
            && BEFORE_BASE.iter().any(|end| stem.ends_with(end))
            && !name.contains("Inv")
        {
            kept += if last == "I" { "N" } else { last };
        }
        dropped.insert(text[start..text.len() - rest.len()].into());
        text = rest.trim_start_matches(DASHES);
    }
    Some(kept + text)
}

/// Leaves out the labels that dashes set off, with their numbers, as in `6-FAM-` and `-BHQ-1`.
fn without_labels(text: &str, dropped: &mut BTreeSet<String>) -> String {
    let parts = Vec::from_iter(text.split(DASHES).map(|part| part.trim_matches(is_blank)));
    // Gaps come in runs, and a sequence of its own is no label.
    if parts.len() == 1 || parts.contains(&"") || !parts.iter().any(|part| is_label(part)) {
        return text.into();
    }
    dropped.extend(parts.iter().filter(|part| is_label(part)).map(|&part| part.to_owned()));
    parts.into_iter().filter(|part| !is_label(part) && part.parse::<u16>().is_err()).collect()
}

fn is_label(part: &str) -> bool {
    let word = || part.chars().filter(|own| !own.is_ascii_digit() && *own != ' ' && *own != '.');
    // Without its number, Cy could be two ambiguity codes.
    let is_known = |known: &str| known.chars().eq(word().map(|own| own.to_ascii_uppercase()));
    (3..16).contains(&part.len()) && LABELS.split(' ').any(is_known)
}
