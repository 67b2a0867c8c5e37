//! BLOSUM matrices from blocks of aligned sequences, by Henikoff and Henikoff's method.
//!
//! Every two sequences of a block add one pair of letters for each column. The score of a pair is
//! `2 log2(observed / expected)`, where its share is expected from the shares of its two letters.
//!
//! ```
//! # use swathe_core::matrix::blocks::{Blocks, BlosumOptions};
//! let blocks = Blocks::parse("example", b"BABA\nAAAC\nAACC\nAABA\nAACC\nAABC\n")?;
//! let blosum = blocks.blosum(BlosumOptions { decimals: 2, ..Default::default() })?;
//! assert_eq!(blosum.matrix.score('A', 'B'), Some("-1.09".parse()?));
//! # Ok::<(), swathe_core::Error>(())
//! ```

mod read;

use crate::alphabet::PROTEIN;
use crate::{Error, Matrix, Result, Score};
use read::{LETTERS, Sequence};

/// The most pairs of letters that clustering may compare, which is some seconds of work.
const MAX_COMPARISONS: f64 = 5e10;

/// The weight of each ordered pair of codes.
type PairWeights = [[f64; LETTERS.len()]; LETTERS.len()];

/// Ungapped multiple alignments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Blocks {
    name: String,
    /// Each has at least two sequences, all of one length.
    blocks: Vec<Vec<Sequence>>,
}

/// How to build a matrix. The default is whole numbers, without clustering.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct BlosumOptions {
    /// Sequences of a block that are at least this many percent identical, directly or through
    /// others, together count as one.
    pub cluster: Option<f64>,
    /// The decimals to round to, from 0 to 3.
    pub decimals: u8,
}

/// A built matrix.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Blosum {
    /// The scores, in half bits, of the letters that the blocks hold.
    pub matrix: Matrix,
    /// What the user should be told about it.
    pub warnings: Vec<String>,
}

impl Blocks {
    /// Reads aligned FASTA, or one sequence a line, with blank lines between blocks.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self> {
        Ok(Self { name: name.into(), blocks: read::blocks(name, bytes)? })
    }

    /// How often two letters face each other, in either order, with clusters counting as one.
    pub fn pair_count(&self, letters: [char; 2], cluster: Option<f64>) -> Result<f64> {
        let pairs = self.pairs(cluster)?;
        Ok(match letters.map(read::code) {
            [Some(a), Some(b)] if a == b => pairs[a][a] / 2.0,
            [Some(a), Some(b)] => pairs[a][b],
            _ => 0.0,
        })
    }

    /// Builds the matrix. A pair that is never seen would score minus infinity. It gets a floor
    /// instead: one less than the lowest score of a seen pair, and at most -1.
    pub fn blosum(&self, options: BlosumOptions) -> Result<Blosum> {
        if options.decimals > 3 {
            return Err(Error::usage(format!("a score cannot have {} decimals", options.decimals))
                .with_hint("ask for 0, 1, 2 or 3"));
        }
        let pairs = self.pairs(options.cluster)?;
        let shares = pairs.map(|row| row.iter().sum::<f64>());
        let total: f64 = shares.iter().sum();
        if total == 0.0 {
            return Err(Error::input("every block is one cluster, so there are no pairs to count")
                .at(&self.name)
                .with_hint("raise --cluster, or leave it out"));
        }
        let score = |&(a, b): &(usize, usize)| {
            let odds = pairs[a][b] * total / (shares[a] * shares[b]);
            (pairs[a][b] > 0.0).then(|| rounded(2.0 * libm::log2(odds), options.decimals))
        };
        let codes = self.codes();
        let cells: Vec<_> =
            codes.iter().flat_map(|&a| codes.iter().map(move |&b| (a, b))).collect();
        let lowest = cells.iter().filter_map(score).fold(Score::ZERO, Ord::min);
        let floor = Score::from_thousandths(lowest.thousandths() - 1000);
        let unseen = cells.iter().filter(|cell| cell.0 <= cell.1 && score(cell).is_none());
        let unseen: Vec<String> = unseen.map(|&(a, b)| spell(&[a, b])).collect();
        let scores = cells.iter().map(|cell| score(cell).unwrap_or(floor)).collect();
        Ok(Blosum {
            matrix: Matrix::new(&self.name, &spell(&codes), scores)?,
            warnings: Vec::from_iter(floor_warning(&unseen, floor)),
        })
    }

    /// The codes in use: in the customary order if all 20 amino acids are, else alphabetically.
    fn codes(&self) -> Vec<usize> {
        let mut is_used = [false; LETTERS.len()];
        self.blocks.iter().flatten().flatten().for_each(|&code| is_used[usize::from(code)] = true);
        let customary = PROTEIN.iter().filter_map(|&letter| read::code(letter.into()));
        if customary.clone().take(20).all(|code| is_used[code]) {
            customary.filter(|&code| is_used[code]).collect()
        } else {
            (0..LETTERS.len()).filter(|&code| is_used[code]).collect()
        }
    }

    fn pairs(&self, cluster: Option<f64>) -> Result<PairWeights> {
        if let Some(percent) = cluster {
            self.check_clustering(percent)?;
        }
        let mut pairs = PairWeights::default();
        for block in &self.blocks {
            match cluster {
                Some(percent) => count(&clusters(block, percent), &mut pairs),
                None => count(&Vec::from_iter(block.iter().map(|one| vec![one])), &mut pairs),
            }
        }
        Ok(std::array::from_fn(|a| std::array::from_fn(|b| pairs[a][b] + pairs[b][a])))
    }

    fn check_clustering(&self, percent: f64) -> Result<()> {
        if !(0.0..=100.0).contains(&percent) {
            return Err(Error::usage(format!("cannot cluster at {percent}% identity"))
                .with_hint("give a percentage from 0 to 100, such as 62"));
        }
        // Comparing two sequences costs at least as much as 64 of their letters.
        let work =
            |block: &Vec<Sequence>| (block.len() as f64).powi(2) * block[0].len().max(64) as f64;
        if self.blocks.iter().map(work).sum::<f64>() / 2.0 > MAX_COMPARISONS {
            let cause =
                format!("clustering would compare over {MAX_COMPARISONS:e} pairs of letters");
            return Err(Error::input(cause)
                .at(&self.name)
                .with_hint("use fewer sequences in a block, or leave out --cluster"));
        }
        Ok(())
    }
}

/// Single-linkage clusters of the sequences that are at least `percent` identical.
fn clusters(block: &[Sequence], percent: f64) -> Vec<Vec<&Sequence>> {
    let is_close = |a: &Sequence, b: &Sequence| {
        let same: u32 = a.iter().zip(b).map(|(a, b)| u32::from(a == b)).sum();
        100.0 * f64::from(same) / a.len() as f64 >= percent
    };
    let (mut clusters, mut loose) = (Vec::new(), Vec::from_iter(block));
    while let Some(seed) = loose.pop() {
        let (mut cluster, mut compared) = (vec![seed], 0);
        while let Some(&member) = cluster.get(compared) {
            cluster.extend(loose.extract_if(.., |other| is_close(member, other)));
            compared += 1;
        }
        clusters.push(cluster);
    }
    clusters
}

/// Adds each letter's pairs with those of earlier clusters. A cluster's members share a weight of 1.
fn count(clusters: &[Vec<&Sequence>], pairs: &mut PairWeights) {
    for column in 0..clusters[0][0].len() {
        let mut earlier = [0.0; LETTERS.len()];
        for cluster in clusters {
            let weight = 1.0 / cluster.len() as f64;
            let codes = || cluster.iter().map(|sequence| usize::from(sequence[column]));
            for code in codes() {
                pairs[code].iter_mut().zip(earlier).for_each(|(sum, other)| *sum += weight * other);
            }
            codes().for_each(|code| earlier[code] += weight);
        }
    }
}

fn rounded(score: f64, decimals: u8) -> Score {
    let step = 10_i64.pow(3 - u32::from(decimals));
    Score::from_thousandths((score * 1000.0 / step as f64).round() as i64 * step)
}

fn spell(codes: &[usize]) -> String {
    codes.iter().map(|&code| char::from(LETTERS[code])).collect()
}

fn floor_warning(unseen: &[String], floor: Score) -> Option<String> {
    const SHOWN: usize = 10;
    let listed = unseen[..unseen.len().min(SHOWN)].join(", ");
    let more = match unseen.len() {
        0 => return None,
        1..=SHOWN => String::new(),
        count => format!(" and {} more", count - SHOWN),
    };
    Some(format!("pairs never seen in the blocks get the floor of {floor}: {listed}{more}"))
}
