//! Edit distance that evaluates an entry only when the last one depends on it.
//!
//! Neighbouring entries differ by at most one, so where two letters match, an entry equals the one
//! on its diagonal and needs no other. Elsewhere it is one more than the least of three; but
//! if the one above is below the diagonal one, the one to the left cannot be less, and is not needed.

/// An edit distance, and the work that it took.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lazy {
    /// The edit distance.
    pub distance: usize,
    /// How many of the table's (m + 1)(n + 1) entries were evaluated.
    pub evaluated: usize,
}

/// The edit distance, in O(mn) space and in time that follows the entries evaluated.
pub fn edit_distance<L: PartialEq>(query: &[L], target: &[L]) -> Lazy {
    let place = |[i, j]: [usize; 2]| i * (target.len() + 1) + j;
    let last = [query.len(), target.len()];
    // Each entry is kept plus one, so that the part never evaluated is memory never touched.
    let mut table = vec![0_u32; place(last) + 1];
    let (mut wanted, mut evaluated) = (vec![last], 0);
    while let Some(&[i, j]) = wanted.last() {
        let entry = |cell| table[place(cell)].checked_sub(1).ok_or(cell);
        let value = || {
            if i == 0 || j == 0 {
                return Ok((i + j) as u32);
            }
            let diagonal = entry([i - 1, j - 1])?;
            if query[i - 1] == target[j - 1] {
                return Ok(diagonal);
            }
            let above = entry([i - 1, j])?;
            Ok(1 + if above < diagonal { above } else { diagonal.min(entry([i, j - 1])?) })
        };
        match value() {
            Err(missing) => wanted.push(missing),
            Ok(value) => {
                table[place([i, j])] = value + 1;
                evaluated += 1;
                wanted.pop();
            }
        }
    }
    Lazy { distance: table[place(last)] as usize - 1, evaluated }
}
