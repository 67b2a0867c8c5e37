//! Alphabets, and the small integer codes that stand for their letters.
//!
//! Protein and DNA codes are positions in [`PROTEIN`] and [`DNA`]. Text stays UTF-8 until it is
//! aligned; see [`crate::text`]. The code of a masked letter is higher by the [`mask_offset`].

use crate::{Error, Result};

/// The protein letters, in code order.
pub const PROTEIN: &[u8] = b"ARNDCQEGHILKMFPSTWYVBJZX*UO";
/// The DNA letters, in code order: four bases, then the ambiguity codes.
pub const DNA: &[u8] = b"ACGTRYSWKMBDHVN";
/// For each DNA code, the bases that it stands for: bit 0 is A, then C, G and T.
pub const BASES: [u8; 15] = [1, 2, 4, 8, 5, 10, 6, 9, 12, 3, 14, 13, 11, 7, 15];
/// For each DNA code, and then for each masked one, the code of its complement.
pub const COMPLEMENT: [u8; 30] = [
    3, 2, 1, 0, 5, 4, 6, 7, 9, 8, 13, 12, 11, 10, 14, //
    18, 17, 16, 15, 20, 19, 21, 22, 24, 23, 28, 27, 26, 25, 29,
];
/// A code that no letter of any alphabet has.
pub const NO_LETTER: u8 = 255;
/// The most letters that one sequence may have. With the limit on costs it keeps scores in 63 bits.
pub const MAX_LENGTH: usize = 2_000_000_000;

/// What the letters of a sequence mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Alphabet {
    /// The letters A to Z and `*`, in either case. U scores as C, and O as X.
    Protein,
    /// ACGT and the IUPAC ambiguity codes, in either case. U is T.
    Dna,
    /// Any Unicode characters, case kept.
    Text,
}

crate::named!(Alphabet, "alphabet", { "protein" => Protein, "dna" => Dna, "text" => Text });

/// The letters of an alphabet in code order; none for text.
pub fn letters(alphabet: Alphabet) -> &'static [u8] {
    match alphabet {
        Alphabet::Protein => PROTEIN,
        Alphabet::Dna => DNA,
        Alphabet::Text => &[],
    }
}

/// What masking adds to a code: the number of letters. Text cannot be masked, and has 0.
pub fn mask_offset(alphabet: Alphabet) -> u8 {
    letters(alphabet).len() as u8
}

/// Whether a code stands for more than one letter.
pub fn is_ambiguous(alphabet: Alphabet, code: u8) -> bool {
    let code = unmasked(code, mask_offset(alphabet));
    match alphabet {
        Alphabet::Dna => code >= 4,
        Alphabet::Protein => b"BJZX".contains(&PROTEIN[usize::from(code)]),
        _ => false,
    }
}

/// The usual code of a letter that may be masked, given the alphabet's [`mask_offset`].
#[inline]
pub fn unmasked(code: u8, offset: u8) -> u8 {
    if code >= offset { code - offset } else { code }
}

/// The letters that the codes stand for, in upper case unless they are text.
pub fn decode(alphabet: Alphabet, codes: &[u8]) -> String {
    let bytes = match letters(alphabet) {
        [] => codes.to_vec(),
        letters => {
            let letter = |&code| letters[usize::from(unmasked(code, letters.len() as u8))];
            codes.iter().map(letter).collect()
        }
    };
    String::from_utf8(bytes).unwrap_or_else(|bad| String::from_utf8_lossy(bad.as_bytes()).into())
}

/// How many letters the codes stand for. For text that is fewer than the bytes.
pub fn length(alphabet: Alphabet, codes: &[u8]) -> usize {
    match alphabet {
        Alphabet::Text => codes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count(),
        _ => codes.len(),
    }
}

/// The other strand of encoded DNA.
pub fn reverse_complement(codes: &[u8]) -> Vec<u8> {
    codes.iter().rev().map(|&code| COMPLEMENT[usize::from(code)]).collect()
}

/// The other strand of DNA written in upper-case letters. Other characters stay as they are.
pub fn reverse_complement_letters(letters: &str) -> String {
    let complement = |letter: char| match DNA.iter().position(|&dna| char::from(dna) == letter) {
        Some(code) => char::from(DNA[usize::from(COMPLEMENT[code])]),
        None => letter,
    };
    letters.chars().rev().map(complement).collect()
}

/// Turns letters into codes, and refuses those that the alphabet or the matrix lacks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Encoding {
    alphabet: Alphabet,
    codes: [u8; 256],
}

impl Encoding {
    /// The encoding that takes every letter of the alphabet.
    pub fn new(alphabet: Alphabet) -> Self {
        let mut codes = [NO_LETTER; 256];
        let mut accept = |letter: u8, code: u8| {
            codes[usize::from(letter)] = code;
            codes[usize::from(letter.to_ascii_lowercase())] = code;
        };
        letters(alphabet).iter().zip(0..).for_each(|(&letter, code)| accept(letter, code));
        match alphabet {
            Alphabet::Dna => accept(b'U', 3),
            Alphabet::Text => codes = std::array::from_fn(|byte| byte as u8),
            Alphabet::Protein => {}
        }
        Self { alphabet, codes }
    }

    /// Takes a further letter, in either case, as if it were a known one.
    pub(crate) fn read_as(&mut self, letter: u8, known: u8) {
        let code = self.codes[usize::from(known)];
        [letter, letter.to_ascii_lowercase()]
            .iter()
            .for_each(|&letter| self.codes[usize::from(letter)] = code);
    }

    /// Stops taking the letters of one code, because the matrix has no score for them.
    pub(crate) fn exclude(&mut self, code: u8) {
        self.codes.iter_mut().filter(|known| **known == code).for_each(|known| *known = NO_LETTER);
    }

    /// The same encoding, but lower-case letters are masked.
    #[must_use]
    pub fn masking_lower_case(mut self) -> Self {
        let offset = mask_offset(self.alphabet);
        let lower_case = &mut self.codes[usize::from(b'a')..=usize::from(b'z')];
        lower_case.iter_mut().filter(|code| **code < offset).for_each(|code| *code += offset);
        self
    }

    /// Whether a letter has the same code in either case.
    pub fn ignores_case(&self) -> bool {
        let code = |letter: u8| self.codes[usize::from(letter)];
        (b'a'..=b'z').all(|letter| code(letter) == code(letter.to_ascii_uppercase()))
    }

    /// The alphabet of the letters.
    pub fn alphabet(&self) -> Alphabet {
        self.alphabet
    }

    /// The code of every byte, or [`NO_LETTER`] for those that are refused.
    pub fn table(&self) -> &[u8; 256] {
        &self.codes
    }

    /// Appends the codes of `letters`. Text must be UTF-8.
    pub fn encode(&self, letters: &[u8], codes: &mut Vec<u8>) -> Result<()> {
        if letters.len() > MAX_LENGTH {
            return Err(Error::input(format!("the sequence has more than {MAX_LENGTH} letters"))
                .with_hint("cut it into pieces"));
        }
        if self.alphabet == Alphabet::Text && std::str::from_utf8(letters).is_err() {
            return Err(Error::input("the text is not UTF-8").with_hint("save it as UTF-8"));
        }
        let start = codes.len();
        codes.extend(letters.iter().map(|&letter| self.codes[usize::from(letter)]));
        if !codes[start..].contains(&NO_LETTER) {
            return Ok(());
        }
        let at = codes[start..].iter().take_while(|&&code| code != NO_LETTER).count();
        codes.truncate(start);
        let letter = String::from_utf8_lossy(&letters[at..]).chars().next().unwrap_or_default();
        Err(self.refusal(letter).at(format_args!("position {}", at + 1)))
    }

    /// Why this letter is refused, and what to do about it.
    pub fn refusal(&self, letter: char) -> Error {
        let is_in =
            |alphabet| letter.is_ascii() && Self::new(alphabet).codes[letter as usize] != NO_LETTER;
        if self.alphabet == Alphabet::Text || is_in(self.alphabet) {
            return Error::input(format!("the matrix has no score for {letter:?}"))
                .with_hint("add a row and a column for it, or use another matrix");
        }
        let name = if self.alphabet == Alphabet::Dna { "DNA" } else { "protein" };
        Error::input(format!("{letter:?} is not a {name} letter")).with_hint(
            if is_in(Alphabet::Protein) {
                "for proteins, use --alphabet protein; in DNA, write an unknown base as N"
            } else {
                "to compare arbitrary characters, use --alphabet text"
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn encode(alphabet: Alphabet, letters: &str) -> Result<Vec<u8>> {
        let mut codes = Vec::new();
        Encoding::new(alphabet).encode(letters.as_bytes(), &mut codes).map(|()| codes)
    }

    #[test]
    fn case_is_ignored_and_uracil_is_thymine() {
        assert_eq!(decode(Alphabet::Dna, &encode(Alphabet::Dna, "acgUn").unwrap()), "ACGTN");
        assert_eq!(decode(Alphabet::Protein, &encode(Alphabet::Protein, "mUo*").unwrap()), "MUO*");
        assert_eq!(decode(Alphabet::Text, &encode(Alphabet::Text, "aÜ").unwrap()), "aÜ");
    }

    #[test]
    fn a_foreign_letter_is_named_with_its_position() {
        let error = encode(Alphabet::Dna, "ACé").unwrap_err();
        assert_eq!(error.message(), "position 3: 'é' is not a DNA letter");
    }

    #[test]
    fn a_complement_stands_for_the_complementary_bases() {
        for (bases, complement) in BASES.iter().zip(COMPLEMENT) {
            assert_eq!(BASES[usize::from(complement)], bases.reverse_bits() >> 4);
        }
        assert!((0..15).all(|code| COMPLEMENT[15 + code] == 15 + COMPLEMENT[code]));
        assert_eq!(reverse_complement_letters("AAC-RB"), "VY-GTT");
    }
}
