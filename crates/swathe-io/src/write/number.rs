//! Numbers as BLAST prints them, without allocation. Every form is also valid JSON.

use std::io::{self, Write};

use swathe_core::Score;

/// A finite number, and the way to print it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Number {
    Integer(i64),
    Score(Score),
    /// A number with one to three decimals.
    Fixed(f64, usize),
    Evalue(f64),
    /// An E-value of the pairwise report, which has one digit before an exponent.
    ShortEvalue(f64),
    Bits(f64),
    /// As in the XML report.
    SixDigits(f64),
}

impl Number {
    pub fn identity(percent: f64) -> Self {
        Self::Fixed(percent, 3)
    }

    #[inline]
    pub fn write(self, out: &mut impl Write) -> io::Result<()> {
        match self {
            Self::Integer(value) => integer(out, value),
            Self::Score(value) => score(out, value),
            Self::Fixed(value, decimals) => fixed(out, value, decimals),
            Self::Evalue(value) => evalue(out, value, 2),
            Self::ShortEvalue(value) => evalue(out, value, 0),
            Self::SixDigits(value) => six_digits(out, value),
            Self::Bits(value) if value > 99_999.0 => scientific(out, value, 3),
            Self::Bits(value) if value > 99.9 => integer(out, value as i64),
            Self::Bits(value) => fixed(out, value, 1),
        }
    }
}

fn integer(out: &mut impl Write, value: impl itoa::Integer) -> io::Result<()> {
    out.write_all(itoa::Buffer::new().format(value).as_bytes())
}

/// A point and three digits.
fn fraction(thousandths: u64) -> [u8; 4] {
    let digit = |place: u64| b'0' + (thousandths / place % 10) as u8;
    [b'.', digit(100), digit(10), digit(1)]
}

fn score(out: &mut impl Write, score: Score) -> io::Result<()> {
    let thousandths = score.thousandths();
    if thousandths % 1000 == 0 {
        return integer(out, thousandths / 1000);
    }
    if thousandths < 0 {
        out.write_all(b"-")?;
    }
    integer(out, thousandths.unsigned_abs() / 1000)?;
    let fraction = fraction(thousandths.unsigned_abs());
    let zeros = fraction.iter().rev().take_while(|&&digit| digit == b'0').count();
    out.write_all(&fraction[..fraction.len() - zeros])
}

/// C's `%.*f`, for one to three decimals.
///
/// Below 10^9 the two roundings in `raised` add up to less than 10^-6. So unless it is that close
/// to an integer, its floor is the correctly rounded value, and the slow exact method is not needed.
fn fixed(out: &mut impl Write, value: f64, decimals: usize) -> io::Result<()> {
    let scale = [1, 10, 100, 1000][decimals];
    let raised = value * f64::from(scale) + 0.5;
    let floor = raised as u32;
    let is_clear = (1e-6..1.0 - 1e-6).contains(&(raised - f64::from(floor)));
    if !(value.is_sign_positive() && raised < 1e9 && is_clear) {
        return write!(out, "{value:.decimals$}");
    }
    let thousandths = u64::from(floor) * [1000, 100, 10, 1][decimals];
    integer(out, thousandths / 1000)?;
    out.write_all(&fraction(thousandths)[..=decimals])
}

/// C's `%.*e`, whose exponent has a sign and at least two digits.
pub(super) fn scientific(out: &mut impl Write, value: f64, decimals: usize) -> io::Result<()> {
    let mut buffer = io::Cursor::new([0; 24]);
    write!(buffer, "{value:.decimals$e}")?;
    let text = &buffer.get_ref()[..buffer.position() as usize];
    let (mantissa, exponent) = text.split_at(memchr::memchr(b'e', text).map_or(0, |at| at + 1));
    let (sign, digits) = exponent.strip_prefix(b"-").map_or((b"+", exponent), |rest| (b"-", rest));
    let padding: &[u8] = if digits.len() < 2 { b"0" } else { b"" };
    [mantissa, sign, padding, digits].iter().try_for_each(|part| out.write_all(part))
}

/// C's `%g`, except that zeros stay before an exponent.
fn six_digits(out: &mut impl Write, value: f64) -> io::Result<()> {
    if value != 0.0 && !(1e-4..1e6).contains(&value) {
        return scientific(out, value, 5);
    }
    write!(out, "{}", format!("{value:.5e}").parse().unwrap_or(value))
}

fn evalue(out: &mut impl Write, value: f64, decimals: usize) -> io::Result<()> {
    match value {
        ..1e-180 => out.write_all(b"0.0"),
        ..0.0009 => scientific(out, value, decimals),
        ..0.1 => fixed(out, value, 3),
        ..1.0 => fixed(out, value, 2),
        ..10.0 => fixed(out, value, 1),
        _ => write!(out, "{value:.0}"),
    }
}
