//! A PSSM as a table: what psiblast's `-out_ascii_pssm` and our `--write-profile` write.
//!
//! A title and a heading of letters come first. Each row is then a position's number, its letter and
//! 20 scores. We add four gap weights. psiblast adds 20 percentages and two more figures, and ends with its constants.

use swathe_core::alphabet::PROTEIN;
use swathe_core::profile::{ACIDS, Evidence, GapWeights, USUAL_GAPS};
use swathe_core::{Error, Result};

use super::{Parsed, Profile, check_letter, check_score};
use crate::read::lines::{Line, lines, to_text};
use crate::write::pssm::{END, GAP_HEADINGS, TITLE};

const DAMAGED: &str = "the file is truncated or damaged: copy it again";

/// Whether the line starts with the 20 amino acids, in any order.
pub fn is_heading(line: &Line<'_>) -> bool {
    order(*line).is_some()
}

/// For each amino acid, the column of its scores.
fn order(heading: Line<'_>) -> Option<[usize; ACIDS]> {
    let text = to_text(heading.trimmed());
    let words: Vec<&str> = text.split_whitespace().take(ACIDS).collect();
    let column = |&acid: &u8| words.iter().position(|word| word.as_bytes() == [acid]);
    PROTEIN[..ACIDS].iter().map(column).collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// The first line is the title, unless it is the heading.
pub fn parse(text: &[u8], first: Line<'_>, heading: Line<'_>) -> Parsed {
    let (order, title) = (order(heading).unwrap_or_default(), to_text(first.trimmed()));
    let header = title.strip_prefix(TITLE);
    let (mut letters, mut scores, mut last) = (Vec::new(), Vec::new(), heading);
    let mut rest = lines(text).filter(|line| line.at > heading.at && !line.trimmed().is_empty());
    let has_gaps = to_text(heading.trimmed()).split_whitespace().skip(ACIDS).eq(GAP_HEADINGS);
    let mut has_ended = false;
    for line in rest.by_ref() {
        let row = to_text(line.trimmed());
        has_ended = row == END || row.split_whitespace().eq(["K", "Lambda"]);
        if has_ended {
            break;
        }
        let (letter, all, gaps) =
            parse_row(&row, letters.len() + 1, has_gaps).map_err(|error| line.blame(error))?;
        letters.push(letter);
        scores.push((order.map(|column| all[column]), gaps));
        last = line;
    }
    // Both writers end their tables, so a file of theirs that lacks its end has lost rows.
    if !has_ended && (header.is_some() || title.starts_with("Last position-specific")) {
        return Err(last.blame(Error::input("the table breaks off here").with_hint(DAMAGED)));
    } else if let Some(second) = rest.find(is_heading) {
        let error = Error::input("a second table starts here, but a file is one profile");
        return Err(
            second.blame(error.with_hint("put each in a file of its own, and give their folder"))
        );
    }
    Ok(Profile {
        made_for: Default::default(),
        lacking: None,
        header: header.unwrap_or_default().trim().into(),
        letters,
        evidence: Evidence::Scores(scores),
    })
}

fn parse_row(row: &str, number: usize, has_gaps: bool) -> Result<(u8, Vec<i8>, GapWeights)> {
    // Old releases of PSI-BLAST leave no space before a score of -10 or less.
    let spaced = row.replace('-', " -");
    let mut words = spaced.split_whitespace();
    let (Some(Ok(given)), Some(&[letter])) =
        (words.next().map(str::parse::<usize>), words.next().map(str::as_bytes))
    else {
        return Err(
            Error::input("this row does not start with a position and a letter").with_hint(DAMAGED)
        );
    };
    if given != number {
        let cause = format!("this is position {given}, but {number} is due");
        return Err(Error::input(cause).with_hint("number the rows from 1, and leave none out"));
    }
    let score = |word: &str| {
        let refusal = || {
            Error::input(format!("{word:?} is not a whole number")).with_hint("round the scores")
        };
        check_score(word.parse().map_err(|_| refusal())?)
    };
    let words: Vec<&str> = words.collect();
    let (mut gaps, further) = (USUAL_GAPS, if has_gaps { &[4][..] } else { &[0, 20, 21, 22] });
    if !further.iter().any(|further| words.len() == ACIDS + further) {
        let cause = format!("the row has {} figures, which does not fit the heading", words.len());
        return Err(Error::input(cause).with_hint(DAMAGED));
    }
    for (weight, word) in gaps.iter_mut().zip(&words[ACIDS..]).filter(|_| has_gaps) {
        let refusal = || {
            Error::input(format!("{word:?} is not a gap weight"))
                .with_hint("give thousandths, from 1 to 999")
        };
        *weight =
            word.parse().ok().filter(|weight| (1..1000).contains(weight)).ok_or_else(refusal)?;
    }
    let scores = words[..ACIDS].iter().copied().map(score).collect::<Result<_>>()?;
    Ok((check_letter(letter)?, scores, gaps))
}
