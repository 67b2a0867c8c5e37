//! Files that are given by mistake, and what to do with each.

use std::io;
use std::path::Path;

use swathe_core::{Alphabet, Error};

use super::Source;
use super::lines::{BOM, Line, lines};

const BLAST_PART: (&str, &str) = (
    "one file of a BLAST database",
    "unpack all of its files into one folder, and give the name that they share",
);
const SAVE_AS_TEXT: &str = "save the sequences as plain text, in FASTA format or as a CSV table";
const UNPACK: &str = "unpack it, and give the sequence files inside";
const UNPACK_OR_SAVE: &str = "unpack it, or save the sequences as plain text";
const EXPORT_READS: &str = "export the reads with `samtools fastq`";
const DOWNLOAD: &str = "download the sequences again, in FASTA format";
const USE_PROFILE: &str = "it can be the query of `swathe search --profile`";
const CONVERT: &str = "convert it to FASTA, for example with EMBOSS `seqret`";

/// How a file starts, what that makes it, and the remedy.
const SIGNATURES: &[(&[u8], &str, &str)] = &[
    (
        b"\x6D\x18\xEE\x15\xA4\xF8\x4A\x02",
        "a DIAMOND database",
        "export it with `diamond getseq -d NAME > sequences.fa`",
    ),
    (b"{\\rtf", "an RTF document", SAVE_AS_TEXT),
    (b"\xD0\xCF\x11\xE0", "a Word or Excel document", SAVE_AS_TEXT),
    (b"ABIF\0", "a Sanger trace (ab1)", "export its calls, as with EMBOSS `seqret -sformat abi`"),
    (b"\x09\0\0\0\x0ESnapGene", "a SnapGene file", "export it as GenBank or FASTA"),
    (b"%PDF-", "a PDF document", SAVE_AS_TEXT),
    (b"\xFF\xFE\0\0", "UTF-32 text", "save it as UTF-8"),
    (b"\0\0\xFE\xFF", "UTF-32 text", "save it as UTF-8"),
    (b"BAM\x01", "a BAM file", EXPORT_READS),
    (b"CRAM\x03", "a CRAM file", EXPORT_READS),
    (b"@HD\tVN:", "a SAM file", EXPORT_READS),
    (b"@SQ\tSN:", "a SAM file", EXPORT_READS),
    (b"PssmWithParameters", "a PSSM", USE_PROFILE),
    (b"\nLast position-specific scoring matrix", "a PSSM", USE_PROFILE),
    (b"\nPosition-specific scores of", "a PSSM", USE_PROFILE),
    (b"HMMER3/", "a file of hidden Markov models", USE_PROFILE),
    (b"#NEXUS", "a NEXUS file", CONVERT),
    (b"<!DOCTYPE", "a web page", DOWNLOAD),
    (b"<!doctype", "a web page", DOWNLOAD),
    (b"<html", "a web page", DOWNLOAD),
    (b"<?xml", "an XML document", DOWNLOAD),
    (b"version https://git-lfs", "a Git LFS pointer", "fetch the file with `git lfs pull`"),
];

/// The refusal of a file whose text starts with `prefix`, if it is not a sequence file.
pub fn refusal(source: &Source, prefix: &[u8]) -> Option<Error> {
    let (what, hint) = identify(source, prefix.strip_prefix(BOM).unwrap_or(prefix))?;
    Some(not_sequences(what, hint))
}

/// Why a path did not open.
pub fn unopened(error: io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::NotFound => Error::from(error).with_hint("check the path"),
        _ => error.into(),
    }
}

fn not_sequences(what: &str, hint: &str) -> Error {
    Error::input(format!("this is {what}, not a sequence file that swathe reads")).with_hint(hint)
}

fn identify(source: &Source, prefix: &[u8]) -> Option<(&'static str, &'static str)> {
    if let Some(&(_, what, hint)) = SIGNATURES.iter().find(|known| prefix.starts_with(known.0)) {
        return Some((what, hint));
    }
    let contains = |word: &[u8]| memchr::memmem::find(prefix, word).is_some();
    Some(match prefix {
        [b'P', b'K', 3, 4, ..] if contains(b"[Content_Types].xml") || contains(b"word/") => {
            ("a Word or Excel document", SAVE_AS_TEXT)
        }
        [b'P', b'K', 3, 4, ..] => ("a zip archive or a Word document", UNPACK_OR_SAVE),
        _ if prefix.get(257..262) == Some(b"ustar") && prefix[..257].contains(&0) => {
            ("a tar archive", UNPACK)
        }
        [0, 0, 0, 4 | 5, 0, 0, 0, 0 | 1, ..] => BLAST_PART,
        _ if contains(b"Alias file created") && contains(b"DBLIST ") => BLAST_PART,
        _ if is_binary(prefix)
            && matches!(source, Source::Path(path) if blast_kind(path).is_some()) =>
        {
            BLAST_PART
        }
        _ if is_binary(prefix) => {
            ("a binary file", "give plain text without control characters, such as FASTA")
        }
        _ if is_phylip(prefix) => ("a PHYLIP alignment", CONVERT),
        _ => return None,
    })
}

/// Whether control characters show up early. After a clean header line they are left to the
/// parser, which can name their line.
pub fn is_binary(prefix: &[u8]) -> bool {
    let is_odd = |byte: &u8| matches!(byte, 0 | 2..=8 | 14..=25 | 28..=31);
    let start = &prefix[..prefix.len().min(4096)];
    let is_comment = |line: &Line<'_>| line.says_nothing() && !line.bytes.iter().any(is_odd);
    match lines(start).find(|line| !is_comment(line)) {
        Some(line) if matches!(line.trimmed(), [b'>' | b'@', ..]) => line.bytes.contains(&0),
        _ => start.iter().any(is_odd),
    }
}

/// The kind of BLAST database that has files with this path's extension, if any has.
pub fn blast_kind(path: &Path) -> Option<Alphabet> {
    let (kind, ending) = path.extension()?.to_str()?.split_at_checked(1)?;
    let endings = ["al", "in", "hr", "sq", "db", "ot", "tf", "to", "og", "os", "si", "nd", "ni"];
    match kind {
        "p" if endings.contains(&ending) => Some(Alphabet::Protein),
        "n" if endings.contains(&ending) => Some(Alphabet::Dna),
        _ => None,
    }
}

/// Whether the first line is two numbers that are neither a ruler nor the title of a FASTA file.
fn is_phylip(prefix: &[u8]) -> bool {
    let numbers = |line: Line<'_>| -> Option<Vec<u64>> {
        str::from_utf8(line.trimmed()).ok()?.split_whitespace().map(|n| n.parse().ok()).collect()
    };
    let mut lines = lines(prefix).filter(|line| !line.trimmed().is_empty());
    let Some(first) = lines.next().and_then(numbers).filter(|first| first.len() == 2) else {
        return false;
    };
    // Below a ruler is one line of letters. PHYLIP would have a line for each of ten sequences.
    let is_ruler = first == [10, 20] && lines.nth(1).is_none_or(|third| numbers(third).is_some());
    !is_ruler && !prefix.contains(&b'>')
}
