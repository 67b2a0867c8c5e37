//! Letters without headers: one sequence, or a sequence a line.

use super::likeness::{Likeness, is_sign, likeness};
use super::lines::{Line, LineCount, Parsed, Sink, lines, to_text};
use super::marks::{self, is_blank, is_gap};

/// The widths at which programs wrap a sequence.
const USUAL_WIDTHS: [usize; 3] = [60, 70, 80];
/// How many lines show how a file is laid out.
const SAMPLE: usize = 1000;

pub fn parse_lines(text: &[u8], sink: &mut impl Sink) -> Parsed {
    let (mut count, mut counted) = (LineCount::default(), 0);
    for line in lines(text).filter(|line| !line.says_nothing()) {
        (count, counted) = (count.after(&text[counted..line.at]), line.at);
        sink.header(itoa::Buffer::new().format(count.line()).as_bytes())
            .and_then(|()| sink.letters(line))
            .map_err(|error| line.blame(error))?;
    }
    Ok(())
}

/// Whether the first line with letters in it is more like a sequence than a word such as DONE is.
pub fn starts_with_sequence(text: &[u8]) -> bool {
    let has_letters = |line: &Line<'_>| line.bytes.iter().any(u8::is_ascii_alphabetic);
    lines(text).filter(|line| !line.says_nothing()).find(has_letters).is_some_and(|line| {
        let text = to_text(line.bytes);
        let letters = text.trim_matches(|letter: char| !letter.is_ascii_alphabetic());
        letters.len() >= 8 && likeness(letters) >= Likeness::Likely
    })
}

/// Whether a line has nothing but letters, gaps, blanks, marks and numbers that stand apart.
pub fn is_only_sequence(line: &[u8]) -> bool {
    let text = to_text(line);
    let Ok(text) = marks::strip(&text) else { return true };
    let is_glued = |pair: &[u8]| pair[0].is_ascii_alphabetic() && pair[1].is_ascii_digit();
    text.chars().all(|c| c.is_ascii_alphanumeric() || is_blank(c) || is_gap(c) || is_sign(c))
        && !text.as_bytes().windows(2).any(is_glued)
}

/// A line of letters, with the positions that may stand before and after them.
struct Stretch {
    numbers: [Option<usize>; 2],
    /// How many letters it has, without and with its gaps.
    letters: usize,
    columns: usize,
    is_in_blocks: bool,
    /// Whether one of its words could be a sequence of its own.
    has_long_word: bool,
}

impl Stretch {
    fn new(line: Line<'_>) -> Option<Self> {
        let text = to_text(line.bytes);
        // Separators and quotes are signs of a table.
        let is_plain = !text.contains([',', ';', '"']);
        let text = marks::strip(&text).ok().filter(|_| is_plain).unwrap_or(&text);
        let mut words: Vec<_> = text.split(is_blank).filter(|word| !word.is_empty()).collect();
        let after = words.last()?.parse().ok().inspect(|_| _ = words.pop());
        let before = words.first()?.parse().ok().inspect(|_| _ = words.remove(0));
        let letters = text.bytes().filter(u8::is_ascii_alphabetic).count();
        let (last, blocks) = words.split_last()?;
        let is_letters =
            |word: &&str| word.chars().all(|c| c.is_ascii_alphabetic() || is_gap(c) || is_sign(c));
        let is_like_first = |word: &str| {
            let case = |word: &str| word.starts_with(|letter: char| letter.is_ascii_lowercase());
            words[0].len() == 10 || words[0].len() < 10 && case(word) == case(words[0])
        };
        let is_in_blocks = words.iter().all(is_letters)
            && blocks.iter().all(|word| word.len() == words[0].len() && is_like_first(word))
            && (blocks.is_empty() || last.len() <= words[0].len() && is_like_first(last));
        let columns = words.iter().map(|word| word.len()).sum();
        let has_long_word =
            words.iter().all(is_letters) && words.iter().any(|word| word.len() >= 10);
        let numbers = [before, after];
        (letters > 0).then_some(Self { numbers, letters, columns, is_in_blocks, has_long_word })
    }

    /// Whether the numbers of this line and the next count their letters.
    fn leads_to(&self, next: &Self) -> bool {
        [self, next].into_iter().zip(0..).all(|(counted, side)| {
            self.numbers[side].zip(next.numbers[side]).is_none_or(|(one, two)| {
                [counted.letters, counted.columns].contains(&one.abs_diff(two))
            })
        })
    }
}

/// How the first lines of a text are laid out.
pub struct Shape(Vec<Stretch>);

impl Shape {
    pub fn of(text: &[u8]) -> Self {
        let lines = lines(text).filter(|line| !line.says_nothing()).take(SAMPLE);
        Self(lines.filter_map(Stretch::new).collect())
    }

    /// Whether all that divides the letters is blanks between blocks, and positions.
    pub fn is_letters_alone(&self) -> bool {
        self.0.iter().all(|line| line.is_in_blocks)
            && self.0.windows(2).all(|pair| pair[0].leads_to(&pair[1]))
    }

    /// Whether the lines are evidently one sequence, wrapped.
    pub fn is_wrapped(&self) -> bool {
        let Some((last, full)) = self.0.split_last() else { return true };
        let Some(first) = full.first() else { return last.is_in_blocks || !last.has_long_word };
        let is_numbered = first.numbers != [None, None];
        let is_usual = USUAL_WIDTHS.contains(&first.columns)
            || first.columns >= 50 && full.len() > 1 && last.columns < first.columns;
        self.is_letters_alone()
            && full.iter().all(|line| line.columns == first.columns)
            && last.columns <= first.columns
            && (is_numbered || is_usual)
    }

    /// Whether it is one sequence even to somebody who expects a table.
    pub fn is_long_and_wrapped(&self) -> bool {
        let is_long = self.0.first().is_some_and(|line| line.columns >= 50);
        is_long && self.is_letters_alone() && self.is_wrapped()
    }

    /// What to say if the lines are joined.
    pub fn warning(&self) -> Option<String> {
        (!self.is_wrapped()).then(|| {
            "there is no header, so all letters are read as one sequence; for a sequence a line, \
             use --input-format lines, or with names --input-format table"
                .into()
        })
    }
}
