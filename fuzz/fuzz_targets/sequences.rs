//! Any bytes give records or a printable refusal, and the same ones however they are cut.

#![no_main]

use std::io::Cursor;

use swathe_core::{Alphabet, Encoding, Result, Sequences, alphabet};
use swathe_io::read::{InputFormat, Reader, Source, Warnings};

fn assert_printable(message: &str) {
    assert!(message.len() < 1000 && !message.contains(char::is_control), "{message:?}");
}

fn read(
    file: &[u8],
    format: InputFormat,
    encoding: &Encoding,
    about_bytes: usize,
) -> Result<Sequences> {
    let warnings = Warnings::new(assert_printable);
    let mut reader =
        Reader::from_stream(&Source::Stdin, Cursor::new(file.to_vec()), format, &warnings)?;
    let mut sequences = Sequences::default();
    while let Some(chunk) = reader.next_chunk(about_bytes)? {
        sequences.append(chunk.parse(encoding)?);
    }
    Ok(sequences)
}

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    use {Alphabet::*, InputFormat::*};
    let other = [Protein, Dna, Text][file.len() % 3];
    for (format, alphabet) in
        [(Auto, Protein), (Auto, Dna), (Auto, Text), (Lines, other), (Table, other)]
    {
        let encoding = Encoding::new(alphabet);
        let whole = read(file, format, &encoding, usize::MAX);
        let in_pieces = read(file, format, &encoding, 1 + file.len() % 16);
        // How much a decompressor gives out before it notices damage is its own affair.
        let is_damaged_archive =
            whole.as_ref().is_err_and(|error| error.message().contains(" data is "));
        assert!(whole == in_pieces || (is_damaged_archive && in_pieces.is_err()));
        match whole {
            Err(error) => assert_printable(error.message()),
            Ok(sequences) => (0..sequences.len()).for_each(|record| {
                let (codes, qualities) = (sequences.codes(record), sequences.quality(record));
                assert_eq!(alphabet::decode(alphabet, codes).len(), codes.len());
                let are_paired = qualities.is_empty() || qualities.len() == codes.len();
                assert!(are_paired || alphabet == Alphabet::Text);
            }),
        }
    }
});
