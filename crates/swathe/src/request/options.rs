//! The command line's scoring options, and how they become a [`Scoring`] and a [`Mode`].

use std::io::Read;
use std::path::Path;

use swathe_core::scoring::{Recipe, Substitution};
use swathe_core::{Alphabet, Error, FreeEnds, GapCosts, Matrix, Mode, Result, Score, Scoring};
use swathe_io::read::{Guess, agree};

use super::preset::{Pairs, Preset};
use crate::{Input, Runtime};

/// Scoring options with the command line's meanings and defaults. What is set overrides the preset.
///
/// ```
/// use swathe::{Alphabet, Mode, Options, Preset};
///
/// let mut options = Options::default();
/// options.preset = Some(Preset::Needle);
/// options.gap_first = Some(12.into());
/// assert_eq!(options.scoring(Alphabet::Dna)?.to_string(), "NUC.4.4, gaps 11.5/0.5");
/// assert_eq!(options.pair_mode(), Mode::Overlap);
/// # Ok::<(), swathe::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// `--preset`
    pub preset: Option<Preset>,
    /// `--mode` or `--free-ends`
    pub mode: Option<Mode>,
    /// `--alphabet`; `None` is `auto`.
    pub alphabet: Option<Alphabet>,
    /// `--matrix`; see [`load_matrix`].
    pub matrix: Option<Matrix>,
    /// `--match`
    pub match_score: Option<Score>,
    /// `--mismatch`
    pub mismatch: Option<Score>,
    /// `--gap-open`
    pub gap_open: Option<Score>,
    /// `--gap-first`
    pub gap_first: Option<Score>,
    /// `--gap-extend`
    pub gap_extend: Option<Score>,
    /// `--iupac`
    pub iupac: bool,
}

impl Options {
    /// Adds `--free-ends` and `--costs`, which are other ways to give the mode and the matrix.
    #[doc(hidden)]
    pub fn with_alternatives(
        mut self,
        ends: Option<FreeEnds>,
        costs: Option<Matrix>,
    ) -> Result<Self> {
        if let Some(mode) = self.mode.filter(|&mode| mode != Mode::Global && ends.is_some()) {
            return Err(Error::usage(format!("{mode} mode has its own free ends"))
                .with_hint("give either --mode or --free-ends"));
        }
        self.mode = ends.map(Mode::FreeEnds).or(self.mode);
        if let Some(costs) = costs {
            if self.matrix.replace(costs.negated()).is_some() {
                return Err(Error::usage("--costs cannot be used with --matrix"));
            }
            self.alphabet.get_or_insert(Alphabet::Text);
        }
        Ok(self)
    }

    /// The mode for pairs and all against all: global, unless the options say otherwise.
    pub fn pair_mode(&self) -> Mode {
        self.mode.or(self.preset.and_then(Preset::mode)).unwrap_or(Mode::Global)
    }

    /// The mode for a search: local, unless the options say otherwise.
    pub fn search_mode(&self) -> Mode {
        let of_preset = self.preset.map(|preset| preset.mode().unwrap_or(Mode::Semiglobal));
        self.mode.or(of_preset).unwrap_or(Mode::Local)
    }

    /// The alphabet that the options name or imply, or else the one that the inputs look like.
    /// DNA against protein is refused unless the alphabet is named.
    pub fn detect_alphabet(&self, inputs: &[&Input], runtime: &Runtime) -> Result<Alphabet> {
        if let Some(alphabet) = self.alphabet {
            return Ok(alphabet);
        }
        let guesses: Vec<_> = inputs.iter().map(|input| (input.name(), input.guess())).collect();
        let are_strings = inputs.iter().all(|input| input.is_strings());
        let Some(implied) = self.implied_alphabet(are_strings) else { return agree(&guesses) };
        // A degenerate primer can look like protein, and a real protein has letters that DNA refuses.
        if !are_strings && !self.has_iupac() && agree(&guesses)? != implied {
            let other = if implied == Alphabet::Dna { Guess::Protein } else { Guess::Dna };
            if let Some((name, _)) = guesses.iter().find(|(_, guess)| *guess == other) {
                runtime.warn(&format!(
                    "{name} does not look like {implied}, but the scoring reads it so"
                ));
            }
        }
        Ok(implied)
    }

    /// The alphabet that follows from the options alone.
    #[doc(hidden)]
    pub fn implied_alphabet(&self, are_strings: bool) -> Option<Alphabet> {
        let of_file = |matrix: &Matrix| {
            Some(matrix.guess_alphabet()).filter(|&guess| guess == Alphabet::Text)
        };
        let of_matrix =
            self.matrix.as_ref().and_then(|matrix| matrix.alphabet().or(of_file(matrix)));
        let of_preset = match self.preset {
            Some(Preset::Blastp) => Some(Alphabet::Protein),
            Some(Preset::Blastn | Preset::Megablast | Preset::Vsearch) => Some(Alphabet::Dna),
            Some(preset) if preset.is_literal() && are_strings => Some(Alphabet::Text),
            _ => None,
        };
        self.alphabet.or(of_matrix).or(self.has_iupac().then_some(Alphabet::Dna)).or(of_preset)
    }

    /// The scoring that the options give for this alphabet.
    pub fn scoring(&self, alphabet: Alphabet) -> Result<Scoring> {
        let preset = self.preset.unwrap_or(Preset::usual(alphabet));
        let substitution = self.substitution(preset, alphabet)?;
        let of_matrix =
            self.matrix.as_ref().and_then(Matrix::usual_gaps).filter(|_| self.preset.is_none());
        let [open, extend] =
            of_matrix.map_or(preset.gaps(alphabet), |gaps| [gaps.open(), gaps.extend()]);
        let extend = self.gap_extend.unwrap_or(extend);
        let gaps = match (self.gap_open, self.gap_first) {
            (Some(_), Some(_)) => {
                return Err(Error::usage(
                    "--gap-open and --gap-first are two ways to give one cost",
                )
                .with_hint("keep one of them"));
            }
            (None, Some(first)) => GapCosts::from_first(first, extend)?,
            (given, None) => GapCosts::new(given.unwrap_or(open), extend)?,
        };
        Recipe { alphabet, substitution, gaps, iupac: self.has_iupac() }.build()
    }

    fn has_iupac(&self) -> bool {
        self.iupac || self.preset == Some(Preset::Primer)
    }

    fn substitution(&self, preset: Preset, alphabet: Alphabet) -> Result<Substitution> {
        let uniform = |reward, penalty| Substitution::Uniform {
            reward,
            penalty,
            literal: preset.is_literal(),
        };
        match (&self.matrix, (self.match_score, self.mismatch), preset.pairs(alphabet)) {
            (Some(matrix), (None, None), _) => Ok(Substitution::Matrix(matrix.clone())),
            (Some(_), ..) => {
                Err(Error::usage("a matrix leaves nothing for --match or --mismatch to score")
                    .with_hint("give either --matrix, or --match and --mismatch"))
            }
            (None, (reward, penalty), Pairs::Uniform(usual_reward, usual_penalty)) => Ok(uniform(
                reward.unwrap_or(usual_reward.into()),
                penalty.unwrap_or(usual_penalty.into()),
            )),
            (None, (Some(reward), Some(penalty)), _) => Ok(uniform(reward, penalty)),
            (None, (None, None), Pairs::Matrix(name)) => {
                Matrix::named(name).map(Substitution::Matrix)
            }
            (None, _, Pairs::Matrix(name)) => Err(Error::usage(format!(
                "to replace {name}, --match and --mismatch are both needed"
            ))
            .with_hint("give both, such as --match 1 --mismatch 1")),
        }
    }
}

/// No matrix file is nearly so large.
const MAX_MATRIX_BYTES: u64 = 16 << 20;

/// The built-in matrix of that name, or else the matrix in that file.
pub fn load_matrix(name_or_path: impl AsRef<Path>) -> Result<Matrix> {
    let path = name_or_path.as_ref();
    let name = path.to_string_lossy();
    let named = Matrix::named(&name);
    if named.is_ok() || !path.exists() && !name.contains(['.', '/', '\\']) {
        return named;
    }
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(MAX_MATRIX_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| {
            Error::from(error)
                .at(&name)
                .with_hint("give a matrix file, or a name from `swathe matrix list`")
        })?;
    if bytes.len() as u64 > MAX_MATRIX_BYTES {
        return Err(Error::input("it is too large to be a matrix")
            .at(&name)
            .with_hint("check the path"));
    }
    Matrix::parse(&name, &bytes)
}
