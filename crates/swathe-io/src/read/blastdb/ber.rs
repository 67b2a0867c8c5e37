//! As much of ASN.1's Basic Encoding Rules as headers use. None stands for malformed bytes.
//!
//! An element is a tag, a length and its content. One that holds others may instead have the length
//! 0x80, and end with two NULs. A field or a choice is such an element, tagged with its number.

const INTEGER: u8 = 0x02;
const HOLDS_OTHERS: u8 = 0x20;
const FIELD: u8 = 0xA0;
const NUMBER_BITS: u8 = 0x1F;

/// The bytes that are still to be read. Each method reads one whole element.
pub struct Ber<'a>(pub &'a [u8]);

impl<'a> Ber<'a> {
    /// Calls `read` for each member of a list, which it must read.
    pub fn members(&mut self, mut read: impl FnMut(&mut Self) -> Option<()>) -> Option<()> {
        match self.start().filter(|(tag, _)| tag & HOLDS_OTHERS != 0)? {
            (_, None) => {
                while !self.take_end() {
                    read(self)?;
                }
            }
            (_, Some(content)) => {
                let mut inner = Self(content);
                while !inner.0.is_empty() {
                    read(&mut inner)?;
                }
            }
        }
        Some(())
    }

    /// Calls `read` with the number of a choice, to read its value.
    pub fn choice<T>(&mut self, read: impl FnOnce(&mut Self, u8) -> Option<T>) -> Option<T> {
        let (tag, content) = self.start().filter(|(tag, _)| tag & !NUMBER_BITS == FIELD)?;
        match content.map(Self) {
            None => read(self, tag & NUMBER_BITS).filter(|_| self.take_end()),
            Some(mut inner) => read(&mut inner, tag & NUMBER_BITS).filter(|_| inner.0.is_empty()),
        }
    }

    /// Calls `read` with the number of each field of a structure, to read its value.
    pub fn fields(&mut self, mut read: impl FnMut(&mut Self, u8) -> Option<()>) -> Option<()> {
        self.members(|ber| ber.choice(&mut read))
    }

    /// A VisibleString or a UTF8String.
    pub fn string(&mut self) -> Option<&'a [u8]> {
        let (tag, content) = self.start()?;
        content.filter(|text| matches!(tag, 0x1A | 0x0C) && memchr::memchr(0, text).is_none())
    }

    pub fn integer(&mut self) -> Option<i64> {
        let (first, rest) = self.integer_bytes()?.split_first()?;
        let append = |value: i64, &byte: &u8| Some(value.checked_mul(256)? | i64::from(byte));
        rest.iter().try_fold(first.cast_signed().into(), append)
    }

    /// An integer as it is stored: big-endian, in two's complement.
    pub fn integer_bytes(&mut self) -> Option<&'a [u8]> {
        self.start().filter(|&(tag, _)| tag == INTEGER)?.1
    }

    /// Passes an element, however deep it is, without recursion.
    pub fn skip(&mut self) -> Option<()> {
        let mut depth = 0_usize;
        loop {
            if depth > 0 && self.take_end() {
                depth -= 1;
            } else if self.start()?.1.is_none() {
                depth += 1;
            }
            if depth == 0 {
                return Some(());
            }
        }
    }

    /// The tag and, if its length is stated, the content.
    #[inline]
    fn start(&mut self) -> Option<(u8, Option<&'a [u8]>)> {
        let (&[tag, length], rest) = self.0.split_first_chunk()?;
        let (length, rest) = match length {
            _ if tag == 0 || tag & NUMBER_BITS == NUMBER_BITS => return None,
            0x80 if tag & HOLDS_OTHERS != 0 => {
                self.0 = rest;
                return Some((tag, None));
            }
            ..0x80 => (length.into(), rest),
            0x81..=0x84 => {
                let (bytes, rest) = rest.split_at_checked(usize::from(length & 7))?;
                (bytes.iter().fold(0, |length, &byte| length << 8 | usize::from(byte)), rest)
            }
            _ => return None,
        };
        let content;
        (content, self.0) = rest.split_at_checked(length)?;
        Some((tag, Some(content)))
    }

    #[inline]
    fn take_end(&mut self) -> bool {
        self.0.strip_prefix(&[0, 0]).map(|rest| self.0 = rest).is_some()
    }
}
