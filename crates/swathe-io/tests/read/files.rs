//! Folders, and files that change while they are read.

use std::fs::{self, File};
use std::io::Write;
use std::time::SystemTime;

use swathe_core::{Alphabet, Encoding, ErrorKind};
use swathe_io::read::{Guess, InputFormat, Reader, Source};
use tempfile::TempDir;

use crate::support::*;

fn folder_of(files: &[(&str, &[u8])]) -> (TempDir, Source) {
    let folder = TempDir::new().unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    let source = Source::Path(folder.path().into());
    (folder, source)
}

#[test]
fn a_folder_is_its_sequence_files_in_name_order() {
    let (folder, source) = folder_of(&[
        ("d.csv", b"name,sequence\nd,TTTT\n"),
        ("b.fq.gz", &gzip(b"@b\nCC\n+\nII\n")),
        ("a.fa", b">a1\nAA\n>a2\nAC"),
        ("a.fa.fai", b"a1\t2\t4\t2\t3\na2\t2\t11\t2\t3\n"),
        ("c", b">c\nGG\n"),
        ("e.txt", b"ACGTTGCATGCATGCAAGTC\n"),
        ("empty.fa", b""),
        ("README", b"Genomes of the project\n"),
        ("notes.md", b"Dear all\n> quoted words\nthanks\n"),
        ("status", b"done\n"),
        (".hidden.fa", b">hidden\nAA\n"),
    ]);
    fs::create_dir(folder.path().join("older.fa")).unwrap();
    let expected = ["a1=AA", "a2=AC", "b=CC=II", "c=GG", "d=TTTT", "e=ACGTTGCATGCATGCAAGTC"];
    let (warnings, heard) = listener();
    let reader = Reader::open(&source, InputFormat::Auto, &warnings).unwrap();
    let files = reader.files().unwrap().clone();
    assert_eq!(reader.guess(), Guess::Dna);
    assert_eq!(in_chunks(reader, Alphabet::Dna, 1).unwrap(), expected);
    let [empty, skipped] = &heard()[..] else { panic!("{:?}", heard()) };
    assert!(empty.ends_with("empty.fa: there are no sequences in it, so it is skipped"));
    assert!(skipped.ends_with("\"README\" and 4 more"), "{skipped}");

    let mut ranked = Vec::new();
    for index in 0..3 {
        let mut reader = Reader::reopen(&files).unwrap();
        reader.restrict_to_share(index, 3);
        let before = ranked.len();
        while let Some(chunk) = reader.next_chunk(100).unwrap() {
            let sequences = chunk.parse(&Encoding::new(Alphabet::Dna)).unwrap();
            ranked.extend((chunk.position()..).zip(spell(&sequences, Alphabet::Dna)));
        }
        assert!(ranked.len() > before);
    }
    ranked.sort();
    assert_eq!(Vec::from_iter(ranked.into_iter().map(|(_, record)| record)), expected);
}

#[test]
fn a_folder_hides_no_fault() {
    let refusal = |files: &[(&str, &[u8])]| {
        let (_folder, source) = folder_of(files);
        open_source(&source).and_then(|reader| in_chunks(reader, Alphabet::Dna, 1)).unwrap_err()
    };
    assert!(refusal(&[("README", b"None yet")]).message().contains("no sequence files"));
    let good = ("a.fa", &b">a\nAC\n"[..]);
    assert!(refusal(&[good, ("b.fa.gz", &gzip(good.1)[..15])]).message().contains("b.fa.gz"));
    assert!(refusal(&[good, ("b", b">b\nA!\n")]).message().contains("b, line 2"));

    let (_folder, source) =
        folder_of(&[("g.fna", b">g\nACGTTGCATGCATGCAAGTC\n"), ("p.faa", b">p\nPEPTIDE\n")]);
    let (warnings, heard) = listener();
    Reader::open(&source, InputFormat::Auto, &warnings).unwrap();
    assert!(heard()[0].contains("g.fna looks like DNA"));
}

#[test]
fn a_file_that_changes_is_refused_by_its_name() {
    let fasta = format!(">a\n{}\n", "ACGT".repeat(250)).repeat(1200);
    let fastq = format!("@a\n{0}\n+\n{0}\n", "ACGT".repeat(250)).repeat(600);
    let unpacked = flate2::read::GzEncoder::new(fasta.as_bytes(), flate2::Compression::none());
    let mut archive = Vec::new();
    std::io::copy(&mut { unpacked }, &mut archive).unwrap();
    type Change = fn(&mut File) -> std::io::Result<()>;
    let changes: [(Change, _); 2] =
        [(|file| file.set_len(100), "truncated"), (|file| file.write_all(b">b"), "changed")];
    for bytes in [fasta.as_bytes(), fastq.as_bytes(), &archive] {
        for (change, word) in changes {
            let saved = Saved::new("db", bytes);
            let mut file = File::options().write(true).open(saved.path()).unwrap();
            file.set_modified(SystemTime::UNIX_EPOCH).unwrap();
            let mut reader = saved.open().unwrap();
            let files = reader.files().unwrap().clone();
            let chunk = reader.next_chunk(1000).unwrap().unwrap();
            change(&mut file).unwrap();

            let parsed = chunk.parse(&Encoding::new(Alphabet::Dna)).err();
            assert_eq!(parsed.is_some(), reader.is_plain());
            let errors =
                [in_chunks(reader, Alphabet::Dna, 1 << 20).err(), Reader::reopen(&files).err()];
            for error in errors.map(Option::unwrap).into_iter().chain(parsed) {
                assert_eq!(error.kind(), ErrorKind::Input);
                assert!(error.message().starts_with(&saved.source.to_string()), "{error}");
                assert!(error.message().contains(&format!("was {word} while")), "{error}");
            }
        }
    }
}
