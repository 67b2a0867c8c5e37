//! `table`: the scores in columns of text.

use std::io::{self, Write};

use swathe_core::Score;

use super::Picture;

pub(super) fn write(
    out: &mut impl Write,
    picture: &Picture,
    scores: &[Vec<Score>],
) -> io::Result<()> {
    let ([query, target], path) = (picture.letters(), picture.path());
    let longest = scores.iter().flatten().map(|&score| picture.number(score).len()).max();
    let width = longest.unwrap_or_default() + 2;
    writeln!(out, "{}", picture.caption())?;
    let top = [' '].iter().chain(&target).map(|letter| format!("{:>width$}", format!("{letter} ")));
    writeln!(out, "{}", format!("  {}", String::from_iter(top)).trim_end())?;
    for (i, (row, letter)) in scores.iter().zip([' '].iter().chain(&query)).enumerate() {
        let cells = row.iter().enumerate().map(|(j, &score)| {
            let number = picture.number(score);
            let is_on_path = path.binary_search(&[i, j]).is_ok();
            let cell = if is_on_path { format!("[{number}]") } else { number + " " };
            format!("{cell:>width$}")
        });
        writeln!(out, "{letter} {}", String::from_iter(cells).trim_end())?;
    }
    Ok(())
}
