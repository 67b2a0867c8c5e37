//! A query with random position-specific scores, and targets for it.

use std::cmp::Reverse;
use std::fmt;

use swathe_core::profile::{self, LIMIT, Position};
use swathe_core::{Alphabet, GapCosts, Matrix, Mode, Scoring, Trace};
use swathe_scalar::Profiled;

use super::Random;
use crate::{Engine, Isa};

pub(crate) struct ProfileCase {
    scoring: Scoring,
    pub query: Vec<u8>,
    pub positions: Vec<Position>,
    /// Longest first.
    targets: Vec<Vec<u8>>,
    /// The scalar crate's alignment with each target.
    pub expected: Vec<Trace>,
}

impl ProfileCase {
    /// Up to so many targets, and sequences of 1 to `longest` letters. One profile in four is the
    /// matrix's rows, and is then held to the answers for the plain query.
    pub fn new(random: &mut Random, most: usize, longest: usize) -> Self {
        let (open, extend) =
            random.pick(&[(11, 1), (11, 1), (0, 0), (0, 3), (5, 0), (120, 13), (300, 1)]);
        let (matrix, gaps) =
            (Matrix::named("BLOSUM62").unwrap(), GapCosts::new(open, extend).unwrap());
        let scoring =
            Scoring::matrix(Alphabet::Protein, matrix, gaps).unwrap().for_profiles().unwrap();
        let length = random.length(longest).max(1);
        let mut query = random.sequence(Alphabet::Protein, length);
        let count = (1 + random.below(2 * most)).min(most);
        let mut targets: Vec<_> =
            (0..count).map(|_| random.partner(Alphabet::Protein, &query, longest)).collect();
        targets.sort_by_key(|target| Reverse(target.len()));
        let scoring = random.mask(scoring, targets.iter_mut().chain([&mut query]));

        let (scheme, spread) = (scoring.scheme(), random.pick(&[0, 2, 6, 2 * LIMIT as usize]));
        let position = |&code: &u8| {
            let usual = profile::of_letter(scheme, code);
            let moved = |acid: usize| {
                let step = random.below(2 * spread + 1) as i64 - spread as i64;
                (i64::from(usual[acid]) + step).clamp((-LIMIT).into(), LIMIT.into()) as i8
            };
            profile::position(scheme, code, &std::array::from_fn(moved))
        };
        let positions: Vec<Position> = query.iter().map(position).collect();
        let costs = Profiled { scheme, codes: &query, positions: &positions };
        let align = |target: &Vec<u8>| {
            let [rows, columns] = costs.letters(target);
            let trace = swathe_scalar::align(&costs, Mode::Local, &rows, &columns);
            if spread == 0 {
                assert_eq!(trace, swathe_scalar::align(scheme, Mode::Local, &query, target));
            }
            trace
        };
        let expected = targets.iter().map(align).collect();
        Self { scoring, query, positions, targets, expected }
    }

    pub fn targets(&self) -> Vec<&[u8]> {
        self.targets.iter().map(Vec::as_slice).collect()
    }

    pub fn engine(&self, isa: Isa) -> Engine<'_> {
        Engine {
            isa,
            scheme: self.scoring.scheme(),
            mode: Mode::Local,
            positions: Some(&self.positions),
        }
    }
}

/// No command takes random scores, so it is the seed that brings a failure back.
impl fmt::Display for ProfileCase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a profile of {} positions under {}", self.query.len(), self.scoring)
    }
}
