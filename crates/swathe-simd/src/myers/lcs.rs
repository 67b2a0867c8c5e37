//! Whether two sequences have a common subsequence of some length, with one target in each lane.
//!
//! A row has a bit for each target letter, which is clear where the longest common subsequence grows. With
//! `M` the letters that match, the next row is `(V + (V & M)) | (V & !M)` (Crochemore and others 2001).
//!
//! A subsequence of `k` letters passes over `m - k` of the query and `n - k` of the target, and so stays
//! within that band of diagonals. Words outside it are left as they are, which gives the lengths of real
//! subsequences. No count exceeds a length, and those fit the lanes.

use super::matches::{EditBatch, Matches};
use super::profile::Letters;
use super::step::count_ones;
use crate::backend::{Kernel, Lane, MAX_LANES, Vector, unrolled};
use crate::{Engine, Pool, Width};

const BITS: usize = 32;
/// The rows that pass over a word while it is in a register, and before lanes may be given up.
const ROWS: usize = 4;
const ROWS_PER_CHECK: usize = if cfg!(test) { 4 } else { 24 };

impl Engine<'_> {
    /// The pairs that have a common subsequence of the length that `needed` gives for their numbers. The
    /// letters that match are those that score zero. It is quickest with the targets sorted by length.
    pub fn with_common_subsequence(
        &self,
        [queries, targets]: [&[&[u8]]; 2],
        needed: &dyn Fn([usize; 2]) -> usize,
        pool: &dyn Pool,
    ) -> Vec<[usize; 2]> {
        let (in_queries, mut found) = (&Letters::of(queries, self.scheme.letters()), Vec::new());
        let lanes = self.isa.lanes(Width::I32);
        for (first, targets) in (0..).step_by(lanes).zip(targets.chunks(lanes)) {
            let longest_target = targets.iter().map(|target| target.len()).max().unwrap_or(0);
            let batch = EditBatch { engine: self, in_queries, targets, longest_target };
            if !pool.is_cancelled() {
                self.isa.run::<i32, _>(Rows { batch, queries, first, needed, found: &mut found });
            }
        }
        found
    }
}

struct Rows<'a> {
    batch: EditBatch<'a>,
    queries: &'a [&'a [u8]],
    /// The number of the batch's first target.
    first: usize,
    needed: &'a dyn Fn([usize; 2]) -> usize,
    found: &'a mut Vec<[usize; 2]>,
}

impl Kernel for Rows<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, cpu: V::Cpu) {
        let (Self { batch, queries, first, needed, found }, zero) = (self, V::of(cpu, 0));
        let words = batch.longest_target.div_ceil(BITS);
        let (mut rows, mut row) =
            (vec![zero; batch.in_queries.codes().len() * words], vec![zero; words]);
        let position = |_, word, bit| word * BITS + bit;
        let matches = Matches::new(cpu, batch, &mut rows, &mut row, zero, position);
        for (number, query) in queries.iter().enumerate() {
            // What each lane may pass over of the query and of its target, and the most that any may.
            let (mut spare, mut most) = ([[V::Lane::wrap(-1); MAX_LANES / 4]; 2], None);
            for (lane, target) in batch.targets.iter().enumerate() {
                let needed = needed([number, first + lane]);
                if let Some((a, b)) =
                    query.len().checked_sub(needed).zip(target.len().checked_sub(needed))
                {
                    (spare[0][lane], spare[1][lane]) = (Lane::wrap(a as i64), Lane::wrap(b as i64));
                    most = Some(most.map_or([a, b], |[x, y]: [usize; 2]| [x.max(a), y.max(b)]));
                }
            }
            let Some(most) = most else { continue };
            let spare = [V::load(cpu, &spare[0]), V::load(cpu, &spare[1])];
            let mut live = live_lanes(cpu, &matches, query, &mut row, spare, most);
            while live != 0 {
                found.push([number, first + live.trailing_zeros() as usize]);
                live &= live - 1;
            }
        }
    }
}

/// The lanes that pass over no more letters than they can spare.
#[inline(always)]
fn live_lanes<V: Vector>(
    cpu: V::Cpu,
    matches: &Matches<V>,
    query: &[u8],
    row: &mut [V],
    spare: [V; 2],
    [below, above]: [usize; 2],
) -> u64 {
    let (zero, ones) = (V::of(cpu, 0), V::of(cpu, -1));
    row.fill(ones);
    // The words that the band has left, and the length of the subsequence within them.
    let (mut done, mut passed, mut before) = (0, 0, zero);
    let mut live = V::bits(spare[0].gt(ones));
    for letters in query.chunks(ROWS_PER_CHECK) {
        let mut end = 0;
        for codes in letters.chunks(ROWS) {
            let start = (done - below.min(done)) / BITS;
            done += codes.len();
            end = (done + above).div_ceil(BITS).min(row.len());
            match *codes {
                [a, b, c, d] => advance(cpu, matches, [a, b, c, d], start, &mut row[start..end]),
                _ => {
                    for &code in codes {
                        advance(cpu, matches, [code], start, &mut row[start..end]);
                    }
                }
            }
        }
        while (passed + 1) * BITS + below <= done {
            (before, passed) = (before.add(count_ones(cpu, row[passed].xor(ones))), passed + 1);
        }
        let mut length = before;
        for &word in &row[passed..end] {
            length = length.add(count_ones(cpu, word.xor(ones)));
        }
        live &= !V::bits(V::of(cpu, done as i64).sub(length).gt(spare[0]));
        live &= !V::bits(V::of(cpu, (passed * BITS) as i64).sub(before).gt(spare[1]));
        if live == 0 {
            break;
        }
    }
    live
}

/// Takes the words from `first` down by `N` query letters.
#[inline(always)]
fn advance<V: Vector, const N: usize>(
    cpu: V::Cpu,
    matches: &Matches<V>,
    codes: [u8; N],
    first: usize,
    words: &mut [V],
) {
    let (mut carries, mut of_codes) = ([V::of(cpu, 0); N], [&[][..]; N]);
    for k in 0..N {
        of_codes[k] = matches.of(codes[k], first, words.len());
    }
    for (at, word) in words.iter_mut().enumerate() {
        unrolled!(k in [0 1 2 3] => if k < N {
            let taken = word.and(of_codes[k][at]);
            let sum = word.add(taken).add(carries[k]);
            carries[k] = taken.or(word.and_not(sum)).shift_right(BITS as u32 - 1);
            *word = sum.or(word.xor(taken));
        });
    }
}
