//! Telling DNA from protein.

use std::fmt::Display;

use swathe_core::{Alphabet, Error, Result};

use super::format::Format;
use super::lines::{Line, Sink};

/// So many plain bases in a row are not a peptide.
const SURE_LETTERS: u64 = 20;
/// So many letters, with none that only proteins have, are not a protein either.
const SURE_LETTERS_IF_AMBIGUOUS: u64 = 100;

/// What the letters of an input look like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guess {
    /// There are no letters to go by.
    NoLetters,
    /// Surely protein.
    Protein,
    /// Surely DNA or RNA.
    Dna,
    /// It reads as DNA, but could be a short peptide, like `GATTACA`.
    MaybeDna,
    /// It reads as protein, but could be a degenerate primer, or short DNA with a mistake in it.
    MaybeProtein,
    /// There are characters that neither alphabet has. A file is never guessed to be this.
    Text,
}

impl Guess {
    /// The guess for sequences that are given as strings.
    pub fn of_letters<'a>(sequences: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let mut tally = Tally::default();
        sequences.into_iter().for_each(|letters| tally.add(letters));
        let is_text = tally.letters() + tally.of(b"*") < tally.0.iter().sum();
        if is_text { Self::Text } else { tally.guess() }
    }
}

/// The alphabet for a run over these named inputs, or the refusal of DNA against protein.
///
/// An input that is sure decides for those that are not. With no letters at all it is protein.
pub fn agree(inputs: &[(impl Display, Guess)]) -> Result<Alphabet> {
    let first = |wanted| inputs.iter().find(|(_, guess)| *guess == wanted).map(|(name, _)| name);
    if first(Guess::Text).is_some() {
        return Ok(Alphabet::Text);
    }
    match (first(Guess::Dna), first(Guess::Protein)) {
        (Some(dna), Some(protein)) => {
            Err(Error::input(format!("{dna} looks like DNA, but {protein} looks like protein"))
                .with_hint("to compare them, use --translate; if the guess is wrong, --alphabet"))
        }
        (Some(_), None) => Ok(Alphabet::Dna),
        (None, None)
            if first(Guess::MaybeProtein).is_none() && first(Guess::MaybeDna).is_some() =>
        {
            Ok(Alphabet::Dna)
        }
        (None, _) => Ok(Alphabet::Protein),
    }
}

/// How often each byte occurs in the sequences.
pub(super) struct Tally([u64; 256]);

impl Default for Tally {
    fn default() -> Self {
        Self([0; 256])
    }
}

impl Tally {
    /// Counts the letters in the start of a file.
    pub fn of_prefix(format: Format, prefix: &[u8]) -> Self {
        let mut tally = Self::default();
        // The prefix may end within a record, and a real fault is reported when it is parsed.
        let _ = format.parse(prefix, &mut tally);
        tally
    }

    fn add(&mut self, letters: &[u8]) {
        letters.iter().for_each(|&letter| self.0[usize::from(letter)] += 1);
    }

    fn of(&self, letters: &[u8]) -> u64 {
        let count = |letter: u8| self.0[usize::from(letter)];
        let lower_case = letters.iter().filter(|letter| letter.is_ascii_uppercase());
        letters.iter().copied().chain(lower_case.map(u8::to_ascii_lowercase)).map(count).sum()
    }

    pub fn letters(&self) -> u64 {
        self.of(b"ABCDEFGHIJKLMNOPQRSTUVWXYZ")
    }

    pub fn guess(&self) -> Guess {
        // X masks both DNA and protein, so it is evidence for neither.
        let masked = self.of(b"X");
        let letters = self.letters() - masked;
        let bases = self.of(b"ACGTUN");
        let protein_only = self.of(b"EFIJLOPQZ");
        let mostly_bases = 2 * bases >= letters;
        let nearly_all_bases = letters >= SURE_LETTERS && 10 * bases >= 9 * letters;
        let ambiguous_dna = letters >= SURE_LETTERS_IF_AMBIGUOUS && 100 * protein_only <= letters;
        match protein_only + masked + self.of(b"*") {
            0 if letters == 0 => Guess::NoLetters,
            _ if nearly_all_bases || (mostly_bases && ambiguous_dna) => Guess::Dna,
            0 if mostly_bases => Guess::MaybeDna,
            0 if letters < SURE_LETTERS_IF_AMBIGUOUS => Guess::MaybeProtein,
            _ if protein_only <= 1 && 4 * bases >= 3 * letters => Guess::MaybeProtein,
            _ => Guess::Protein,
        }
    }
}

impl Sink for Tally {
    fn header(&mut self, _header: &[u8]) -> Result<()> {
        Ok(())
    }

    fn letters(&mut self, line: Line<'_>) -> Result<()> {
        self.add(line.bytes);
        Ok(())
    }
}
