//! Translation of DNA into protein, in six frames.
//!
//! Frames 1, 2 and 3 start at the first, second and third base. Frames -1, -2 and -3 do the same on
//! the reverse complement. A last, partial codon is dropped.

use std::{fmt, ops::Range, str::FromStr, sync::OnceLock};

use crate::alphabet::{BASES, COMPLEMENT};
use crate::{Alphabet, Encoding, Error, Result};

/// The six frames, in the order that breaks ties between them.
pub const FRAMES: [i8; 6] = [1, 2, 3, -1, -2, -3];

/// NCBI's genetic codes: the amino acids of TTT, TTC, TTA, TTG, TCT and so on to GGG.
const CODES: [(u8, &[u8; 64]); 27] = [
    (1, b"FFLLSSSSYY**CC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"),
    (2, b"FFLLSSSSYY**CCWWLLLLPPPPHHQQRRRRIIMMTTTTNNKKSS**VVVVAAAADDEEGGGG"),
    (3, b"FFLLSSSSYY**CCWWTTTTPPPPHHQQRRRRIIMMTTTTNNKKSSRRVVVVAAAADDEEGGGG"),
    (4, b"FFLLSSSSYY**CCWWLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"),
    (5, b"FFLLSSSSYY**CCWWLLLLPPPPHHQQRRRRIIMMTTTTNNKKSSSSVVVVAAAADDEEGGGG"),
    (6, b"FFLLSSSSYYQQCC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"),
    (9, b"FFLLSSSSYY**CCWWLLLLPPPPHHQQRRRRIIIMTTTTNNNKSSSSVVVVAAAADDEEGGGG"),
    (10, b"FFLLSSSSYY**CCCWLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"),
    (11, b"FFLLSSSSYY**CC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"),
    (12, b"FFLLSSSSYY**CC*WLLLSPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"),
    (13, b"FFLLSSSSYY**CCWWLLLLPPPPHHQQRRRRIIMMTTTTNNKKSSGGVVVVAAAADDEEGGGG"),
    (14, b"FFLLSSSSYYY*CCWWLLLLPPPPHHQQRRRRIIIMTTTTNNNKSSSSVVVVAAAADDEEGGGG"),
    (15, b"FFLLSSSSYY*QCC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"),
    (16, b"FFLLSSSSYY*LCC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"),
    (21, b"FFLLSSSSYY**CCWWLLLLPPPPHHQQRRRRIIMMTTTTNNNKSSSSVVVVAAAADDEEGGGG"),
    (22, b"FFLLSS*SYY*LCC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"),
    (23, b"FF*LSSSSYY**CC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"),
    (24, b"FFLLSSSSYY**CCWWLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSSKVVVVAAAADDEEGGGG"),
    (25, b"FFLLSSSSYY**CCGWLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"),
    (26, b"FFLLSSSSYY**CC*WLLLAPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"),
    (27, b"FFLLSSSSYYQQCCWWLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"),
    (28, b"FFLLSSSSYYQQCCWWLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"),
    (29, b"FFLLSSSSYYYYCC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"),
    (30, b"FFLLSSSSYYEECC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"),
    (31, b"FFLLSSSSYYEECCWWLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"),
    (32, b"FFLLSSSSYY*WCC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"),
    (33, b"FFLLSSSSYYY*CCWWLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSSKVVVVAAAADDEEGGGG"),
];

/// The protein code of each codon, at four bits a DNA code: as written, and on the other strand.
type Lookup = [[u8; 4096]; 2];

/// One of NCBI's translation tables. The default is the standard code, number 1.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct GeneticCode {
    index: usize,
}

impl GeneticCode {
    /// The table with this number in NCBI's list, such as 2 for vertebrate mitochondria.
    pub fn new(id: u8) -> Result<Self> {
        let index = CODES.iter().position(|&(known, _)| known == id);
        index.map(|index| Self { index }).ok_or_else(|| unknown(id))
    }

    /// The table's number in NCBI's list.
    pub fn id(&self) -> u8 {
        CODES[self.index].0
    }

    /// The protein codes of one of the [`FRAMES`] of encoded DNA. A stop is `*`.
    #[doc(hidden)]
    pub fn translate(&self, dna: &[u8], frame: i8) -> Vec<u8> {
        let [forward, reverse] = self.lookup();
        let skipped = offset(frame).min(dna.len());
        if frame > 0 {
            let (codons, _) = dna[skipped..].as_chunks();
            codons.iter().map(|&codon| forward[slot(codon)]).collect()
        } else {
            let (_, codons) = dna[..dna.len() - skipped].as_rchunks();
            codons.iter().rev().map(|&codon| reverse[slot(codon)]).collect()
        }
    }

    fn lookup(&self) -> &'static Lookup {
        static LOOKUPS: [OnceLock<Box<Lookup>>; CODES.len()] =
            [const { OnceLock::new() }; CODES.len()];
        LOOKUPS[self.index].get_or_init(|| {
            let protein = Encoding::new(Alphabet::Protein);
            let mut lookup = Box::new([[0; 4096]; 2]);
            let count = BASES.len();
            for number in 0..count.pow(3) {
                let codon = [number / count / count, number / count % count, number % count];
                let code = protein.table()[usize::from(self.amino_acid(codon))];
                lookup[0][slot(codon.map(|base| base as u8))] = code;
                lookup[1][slot([2, 1, 0].map(|at| COMPLEMENT[codon[at]]))] = code;
            }
            lookup
        })
    }

    /// The narrowest letter that covers every reading of a codon: an amino acid, B, Z, J or X.
    fn amino_acid(&self, codon: [usize; 3]) -> u8 {
        const TCAG: [u8; 4] = [8, 2, 1, 4];
        let bases = |at: usize| (0..4).filter(move |&base| BASES[codon[at]] & TCAG[base] != 0);
        let readings = bases(0)
            .flat_map(|a| bases(1).flat_map(move |b| bases(2).map(move |c| 16 * a + 4 * b + c)));
        let acids = readings.map(|reading| CODES[self.index].1[reading]);
        acids.reduce(covering).unwrap_or(b'X')
    }
}

impl FromStr for GeneticCode {
    type Err = Error;

    fn from_str(id: &str) -> Result<Self> {
        Self::new(id.parse().map_err(|_| unknown(format_args!("{id:?}")))?)
    }
}

impl fmt::Display for GeneticCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.id().fmt(f)
    }
}

impl fmt::Debug for GeneticCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GeneticCode({})", self.id())
    }
}

/// The narrowest letter that stands for both.
fn covering(a: u8, b: u8) -> u8 {
    let groups = [&[a], &b"BDN"[..], b"ZEQ", b"JIL"];
    groups
        .iter()
        .find(|group| group.contains(&a) && group.contains(&b))
        .map_or(b'X', |group| group[0])
}

fn unknown(id: impl fmt::Display) -> Error {
    Error::usage(format!("there is no genetic code {id}"))
        .with_hint("choose one of NCBI's tables: 1 to 6, 9 to 16, or 21 to 33")
}

#[inline]
fn slot([first, second, third]: [u8; 3]) -> usize {
    (usize::from(first) << 8 | usize::from(second) << 4 | usize::from(third)) % 4096
}

/// How many bases of its strand a frame skips.
fn offset(frame: i8) -> usize {
    debug_assert!(frame.unsigned_abs() <= 3, "there is no frame {frame}");
    usize::from(frame.unsigned_abs()).saturating_sub(1)
}

/// The number of amino acids in a frame of `dna_length` bases.
pub fn frame_length(dna_length: usize, frame: i8) -> usize {
    dna_length.saturating_sub(offset(frame)) / 3
}

/// The bases that code for a range of a frame's amino acids, ascending on the sequence as given.
pub fn nucleotide_range(amino_acids: Range<usize>, frame: i8, dna_length: usize) -> Range<usize> {
    let [start, end] =
        [amino_acids.start, amino_acids.end].map(|at| (offset(frame) + 3 * at).min(dna_length));
    if frame > 0 { start..end } else { dna_length - end..dna_length - start }
}
