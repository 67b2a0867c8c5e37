//! Scorings, modes and sequences that reach the corners of the kernels.

use std::fmt;

use swathe_core::scoring::Substitution;
use swathe_core::{Alphabet, FreeEnds, GapCosts, Matrix, Mode, Score, Scoring, alphabet};

use crate::{Engine, Isa};

/// SplitMix64.
pub(crate) struct Random(pub u64);

impl Random {
    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    pub fn below(&mut self, limit: usize) -> usize {
        (self.next() % limit as u64) as usize
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// A length up to `longest`: often zero, tiny, or beside a multiple of some lane count.
    pub fn length(&mut self, longest: usize) -> usize {
        let any = self.below(longest + 1);
        let beside_edge =
            (any.next_multiple_of(self.pick(&[8, 16, 32, 64])) + self.below(3)).saturating_sub(1);
        let tiny = self.below(5);
        self.pick(&[any, any, beside_edge, beside_edge, tiny]).min(longest)
    }

    pub fn mode(&mut self) -> Mode {
        let [query_start, query_end, target_start, target_end] =
            [(); 4].map(|()| self.below(2) == 0);
        let any = Mode::FreeEnds(FreeEnds { query_start, query_end, target_start, target_end });
        self.pick(&[
            Mode::Local,
            Mode::Local,
            Mode::Global,
            Mode::Semiglobal,
            Mode::Overlap,
            any,
            any,
        ])
    }

    /// A usual scoring, or one with costs that are zero or at the edge of a lane width.
    pub fn scoring(&mut self) -> Scoring {
        let alphabet = self.pick(&[Alphabet::Dna, Alphabet::Protein, Alphabet::Text]);
        let large = self.pick(&[3, 4, 7, 17, 126, 127, 128, 255, 3000, 32_767, 32_768, 1_000_000]);
        let mut cost = || self.pick(&[0, 1, 1, 2, 3, 5, 11, large]);
        let (reward, penalty, gaps) = (cost(), cost(), GapCosts::new(cost(), cost()).unwrap());
        let decimal = GapCosts::new(
            Score::from_thousandths(9500),
            Score::from_thousandths(self.pick(&[500, 1])),
        );
        match self.below(12) {
            0 | 1 => Ok(Scoring::blosum62()),
            2 => Ok(Scoring::dna()),
            3 => Ok(Scoring::edit(alphabet)),
            4 => Ok(Scoring::lcs(alphabet)),
            5 => Scoring::edit(Alphabet::Dna).with_iupac(),
            6 => Scoring::matrix(Alphabet::Protein, Matrix::named("BLOSUM62").unwrap(), gaps),
            7 => {
                let scores =
                    (0..25).map(|_| Score::from(self.pick(&[-large, -4, -1, 0, 2, 5, large])));
                Scoring::matrix(
                    Alphabet::Dna,
                    Matrix::new("asymmetric", "ACGTN", scores.collect()).unwrap(),
                    gaps,
                )
            }
            8 => Scoring::match_mismatch(alphabet, reward, penalty, decimal.unwrap()),
            _ => Scoring::match_mismatch(alphabet, reward, penalty, gaps),
        }
        .unwrap()
    }

    /// Match and mismatch scores, up to the edge of what differences in bytes can hold and just
    /// beyond.
    pub fn uniform_scoring(&mut self) -> Scoring {
        let (open, extend) =
            self.pick(&[(0, 0), (0, 1), (3, 1), (5, 2), (9, 0), (62, 1), (1, 62), (30, 20)]);
        let most = 127 - 2 * (open + extend);
        let (reward, penalty) =
            (self.pick(&[0, 1, 2, most, most + 1]), self.pick(&[1, 2, 3, 7, 300]));
        Scoring::match_mismatch(
            Alphabet::Dna,
            reward,
            penalty,
            GapCosts::new(open, extend).unwrap(),
        )
        .unwrap()
    }

    /// Codes from the whole alphabet, from a few letters, or in a short repeat.
    pub fn sequence(&mut self, alphabet: Alphabet, length: usize) -> Vec<u8> {
        let (first, all) = match alphabet::letters(alphabet) {
            [] => (b'0', 75),
            letters => (0, letters.len()),
        };
        let letters = self.pick(&[all, all, 4, 4, 2]);
        let period = self.pick(&[length, length, length, length, 1, 3]).max(1);
        let unit: Vec<u8> = (0..period).map(|_| first + self.below(letters) as u8).collect();
        unit.into_iter().cycle().take(length).collect()
    }

    /// A copy with `per_mille` edits in a thousand letters, some of them long gaps.
    pub fn mutate(&mut self, alphabet: Alphabet, original: &[u8], per_mille: usize) -> Vec<u8> {
        let (mut copy, mut at) = (Vec::new(), 0);
        while at < original.len() {
            if self.below(1000) >= per_mille {
                copy.push(original[at]);
                at += 1;
                continue;
            }
            let gap = self.pick(&[1, 1, 1, 1, 2, 3, 9, 40]);
            let (removed, added) = self.pick(&[(1, 1), (1, 1), (1, 1), (gap, 0), (0, gap)]);
            copy.extend(self.sequence(alphabet, added));
            at += removed;
        }
        copy
    }

    /// Now and then masks stretches of the sequences. Gives the scoring that they then need.
    pub fn mask<'a>(
        &mut self,
        scoring: Scoring,
        sequences: impl IntoIterator<Item = &'a mut Vec<u8>>,
    ) -> Scoring {
        let offset = alphabet::mask_offset(scoring.alphabet());
        if offset == 0 || scoring.scheme().max_score() <= 0 || self.below(5) > 0 {
            return scoring;
        }
        for stretch in sequences.into_iter().flat_map(|codes| codes.chunks_mut(7)) {
            if self.below(4) == 0 {
                stretch.iter_mut().for_each(|code| *code += offset);
            }
        }
        scoring.masked(true)
    }

    /// A sequence of up to `longest` letters: unrelated to `other`, or a relative with other ends.
    pub fn partner(&mut self, alphabet: Alphabet, other: &[u8], longest: usize) -> Vec<u8> {
        let length = self.length(longest);
        let unrelated = self.sequence(alphabet, length);
        let per_mille = self.pick(&[0, 10, 100, 300]);
        let relative = self.mutate(alphabet, other, per_mille);
        let mut partner = match self.below(4) {
            0 => unrelated,
            1 => [
                &unrelated[..length / 4],
                &relative[relative.len() / 3..],
                &unrelated[length / 2..],
            ]
            .concat(),
            _ => relative,
        };
        partner.truncate(longest);
        partner
    }
}

/// One pair to align.
pub(crate) struct Case {
    pub scoring: Scoring,
    pub mode: Mode,
    pub query: Vec<u8>,
    pub target: Vec<u8>,
}

impl Case {
    /// Any scoring and mode, with sequences of up to `longest` letters.
    pub fn new(random: &mut Random, longest: usize) -> Self {
        let (scoring, mode, length) = (random.scoring(), random.mode(), random.length(longest));
        let mut query = random.sequence(scoring.alphabet(), length);
        let mut target = random.partner(scoring.alphabet(), &query, longest);
        let scoring = random.mask(scoring, [&mut query, &mut target]);
        Self { scoring, mode, query, target }
    }

    pub fn engine(&self, isa: Isa) -> Engine<'_> {
        Engine::new(isa, self.scoring.scheme(), self.mode)
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (recipe, alphabet) = (self.scoring.recipe(), self.scoring.alphabet());
        let [query, target] =
            [&self.query, &self.target].map(|codes| alphabet::decode(alphabet, codes));
        write!(f, "swathe align --strings '{query}' '{target}' --alphabet {alphabet}")?;
        if alphabet != Alphabet::Text && !self.scoring.scheme().encoding().ignores_case() {
            write!(f, " `# with the masked codes {:?} and {:?}`", self.query, self.target)?;
        }
        match self.mode {
            Mode::FreeEnds(ends) => write!(f, " --free-ends {ends}")?,
            mode => write!(f, " --mode {mode}")?,
        }
        write!(f, " --gap-open {} --gap-extend {}", recipe.gaps.open(), recipe.gaps.extend())?;
        f.write_str(if recipe.iupac { " --iupac" } else { "" })?;
        match &recipe.substitution {
            Substitution::Matrix(matrix) if matrix.alphabet().is_some() => {
                write!(f, " --matrix {}", matrix.name())
            }
            Substitution::Matrix(matrix) => write!(f, " --matrix FILE # {matrix:?}"),
            Substitution::Uniform { reward, penalty, literal } => {
                let preset = if *literal { " --preset edit" } else { "" };
                write!(f, "{preset} --match {reward} --mismatch {penalty}")
            }
        }
    }
}
