//! Greedy clustering, one sequence at a time.

/// The representative of each of some sequences, which are in the order in which they are taken.
///
/// `identity` has a value for a sequence and a representative that pass the cuts. Each sequence joins the
/// one before it with the highest, or of those the earliest, or else is its own. The first `given` are
/// representatives from the start, and are preferred to all others.
///
/// ```
/// let lengths = [100_u32, 99, 90, 94, 96];
/// let near = |a: usize, b: usize| Some(-f64::from(lengths[a].abs_diff(lengths[b]))).filter(|&own| own >= -6.0);
/// assert_eq!(swathe_scalar::cluster::representatives(5, 0, near), [0, 0, 2, 2, 0]);
/// assert_eq!(swathe_scalar::cluster::representatives(5, 2, near), [0, 1, 2, 1, 1]);
/// ```
pub fn representatives(
    count: usize,
    given: usize,
    identity: impl Fn(usize, usize) -> Option<f64>,
) -> Vec<usize> {
    let mut all = Vec::from_iter(0..count);
    for member in given..count {
        let mut best = None;
        for earlier in (0..member).filter(|&earlier| all[earlier] == earlier) {
            let key = identity(member, earlier).map(|identity| (earlier < given, identity));
            if key > best.map(|(key, _)| key) {
                best = key.zip(Some(earlier));
            }
        }
        all[member] = best.map_or(member, |(_, earlier)| earlier);
    }
    all
}
