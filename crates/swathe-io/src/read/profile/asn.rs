//! A PSSM as ASN.1 text: psiblast's `-out_pssm`, and the `.smp` files of CDD.
//!
//! The text is nested braces of named values. Only a few names matter, and each is used once, so the
//! parser looks them up among the tokens and follows no schema.

use swathe_core::alphabet::PROTEIN;
use swathe_core::profile::{ACIDS, Evidence, USUAL_GAPS};
use swathe_core::{Error, Result};

use super::{Parsed, Profile, check_letter, check_score};
use crate::read::lines::{Line, is_line_end, to_text};

/// How the text starts.
pub const START: &[u8] = b"PssmWithParameters";
/// NCBI's protein letters, in the order of their codes. Old files lack the last two.
const NCBI: &[u8] = b"-ABCDEFGHIKLMNPQRSTVWXYZU*OJ";
const DAMAGED: &str = "the file is truncated or damaged: copy it again";

/// Braces, words, and strings with their quotes.
struct Tokens<'a>(Vec<Line<'a>>);

pub fn parse(text: &[u8]) -> Parsed {
    let tokens = Tokens::of(text)?;
    let (kinds, length) = (tokens.count("numRows")?, tokens.count("numColumns")?);
    let is_true = |name| tokens.value(name).map(|token| token.bytes == b"TRUE");
    if is_true("isProtein") == Some(false) || !(NCBI.len() - 2..=NCBI.len()).contains(&kinds) {
        let error = Error::input("this is not a PSSM over NCBI's protein letters");
        return Err(tokens
            .needed("numRows")?
            .blame(error.with_hint("give one from psiblast or CDD")));
    }
    let Some([open, all @ ..]) = tokens.after("scores") else {
        let error = Error::input("the PSSM has frequencies, but no scores");
        let hint = "write them with `psiblast -in_pssm FILE -subject ANY_PROTEINS.fa -out_ascii_pssm TABLE`";
        return Err(tokens.0[0].blame(error.with_hint(hint)));
    };
    let all = &all[..all.iter().take_while(|token| token.bytes != b"}").count()];
    if Some(all.len()) != kinds.checked_mul(length) {
        let cause =
            format!("there are {} scores, but {length} positions of {kinds} each", all.len());
        return Err(open.blame(Error::input(cause).with_hint(DAMAGED)));
    }
    let scale = tokens.value("scalingFactor").map_or(Ok(1), |_| tokens.count("scalingFactor"))?;
    let steps = if is_true("byRow") == Some(true) { [1, length] } else { [kinds, 1] };
    let mut scores = vec![([0; ACIDS], USUAL_GAPS); length];
    for (kind, letter) in NCBI.iter().enumerate() {
        let Some(acid) = PROTEIN[..ACIDS].iter().position(|acid| acid == letter) else { continue };
        for (at, (row, _)) in scores.iter_mut().enumerate() {
            let token = all[at * steps[0] + kind * steps[1]];
            let score = (f64::from(number::<i32>(token)?) / scale.max(1) as f64).round();
            row[acid] = check_score(score as i64).map_err(|error| token.blame(error))?;
        }
    }
    // CDD's titles start with the accession and a comma.
    let title = tokens.value("title").map(unquoted).unwrap_or_default();
    let (id, rest) = title.trim().split_once(' ').unwrap_or((title.trim(), ""));
    let header = format!("{} {rest}", id.trim_end_matches(',')).trim().into();
    let made_for = ["matrixName", "gapOpen", "gapExtend"]
        .map(|name| tokens.value(name).map(|token| to_text(token.bytes).trim_matches('"').into()));
    let (letters, evidence) = (tokens.letters(length)?, Evidence::Scores(scores));
    Ok(Profile { header, letters, evidence, made_for, lacking: None })
}

impl<'a> Tokens<'a> {
    fn of(text: &'a [u8]) -> Parsed<Self> {
        let is_blank = |byte: &u8| byte.is_ascii_whitespace() || *byte == b',';
        let (mut tokens, mut at, mut depth, mut is_closed) = (Vec::new(), 0, 0_usize, false);
        while let Some(skipped) = text[at..].iter().position(|byte| !is_blank(byte)) {
            let rest = &text[at + skipped..];
            let length = match rest[0] {
                b'{' | b'}' => 1,
                quote @ (b'"' | b'\'') => quoted_length(rest, quote),
                _ => rest
                    .iter()
                    .take_while(|byte| !is_blank(byte) && !b"{}\"'".contains(byte))
                    .count(),
            };
            let token = Line { at: at + skipped, bytes: &rest[..length] };
            if is_closed {
                let error = Error::input("there is more after the PSSM, but a file is one profile");
                return Err(token.blame(
                    error.with_hint("put each in a file of its own, and give their folder"),
                ));
            }
            depth =
                (depth + usize::from(rest[0] == b'{')).saturating_sub(usize::from(rest[0] == b'}'));
            (at, is_closed) = (token.end(), rest[0] == b'}' && depth == 0);
            tokens.push(token);
        }
        let last = tokens.last().copied().unwrap_or(Line { at: 0, bytes: &[] });
        let unended = || last.blame(Error::input("the PSSM breaks off here").with_hint(DAMAGED));
        if is_closed { Ok(Self(tokens)) } else { Err(unended()) }
    }

    fn after(&self, name: &str) -> Option<&[Line<'a>]> {
        let at = self.0.iter().position(|token| token.bytes == name.as_bytes())?;
        Some(&self.0[at + 1..])
    }

    fn value(&self, name: &str) -> Option<Line<'a>> {
        self.after(name)?.first().copied()
    }

    fn needed(&self, name: &str) -> Parsed<Line<'a>> {
        let error = Error::input(format!("the PSSM has no {name}"))
            .with_hint("give one from psiblast or CDD");
        self.value(name).ok_or_else(|| self.0[0].blame(error))
    }

    fn count(&self, name: &str) -> Parsed<usize> {
        number(self.needed(name)?)
    }

    /// The query, which is spelled out or given as hexadecimal codes.
    fn letters(&self, length: usize) -> Parsed<Vec<u8>> {
        let spelled = self.value("ncbieaa").or_else(|| self.value("iupacaa"));
        let token = spelled.map_or_else(|| self.needed("ncbistdaa"), Ok)?;
        let mut text = unquoted(token).into_bytes();
        text.retain(|byte| !byte.is_ascii_whitespace());
        let decoded = |digits: &[u8]| {
            let code = usize::from_str_radix(&to_text(digits), 16).ok();
            code.and_then(|code| NCBI.get(code).copied()).unwrap_or(b'?')
        };
        let letters = if spelled.is_some() { text } else { text.chunks(2).map(decoded).collect() };
        if letters.len() != length {
            let cause = format!(
                "the query has {} letters, but there are {length} positions",
                letters.len()
            );
            return Err(token.blame(Error::input(cause).with_hint(DAMAGED)));
        }
        let checked = letters.into_iter().map(check_letter).collect::<Result<_>>();
        checked.map_err(|error| token.blame(error))
    }
}

/// The bytes of the string that the text starts with. A quote within it is doubled.
fn quoted_length(text: &[u8], quote: u8) -> usize {
    let mut length = 0;
    while text.get(length) == Some(&quote) {
        length =
            memchr::memchr(quote, &text[length + 1..]).map_or(text.len(), |at| length + at + 2);
    }
    length
}

/// A string may be broken over lines anywhere.
fn unquoted(token: Line<'_>) -> String {
    let inner = token.bytes.get(1..token.bytes.len().saturating_sub(1)).unwrap_or_default();
    let joined: Vec<u8> = inner.iter().copied().filter(|&byte| !is_line_end(byte)).collect();
    to_text(&joined).replace("\"\"", "\"")
}

fn number<T: std::str::FromStr>(token: Line<'_>) -> Parsed<T> {
    let text = to_text(token.bytes);
    let error =
        || Error::input(format!("{text:?} is not a number that can stand here")).with_hint(DAMAGED);
    text.parse().map_err(|_| token.blame(error()))
}
