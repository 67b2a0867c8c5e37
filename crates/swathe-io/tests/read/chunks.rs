//! Chunk sizes, threads and shares never change the records.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use swathe_core::{Alphabet, Encoding};
use swathe_io::read::{Chunk, Reader};

use crate::support::*;

#[derive(Clone, Copy, Debug)]
enum Format {
    Fasta,
    Fastq,
    GenBank,
}

/// A file, and the records that it holds.
#[derive(Clone, Debug)]
struct Sample {
    text: String,
    records: Vec<String>,
}

impl Sample {
    fn new(format: Format, width: usize, records: &[(String, String)]) -> Self {
        let wrap = |text: &str, margin: &str| -> String {
            let lines = text.as_bytes().chunks(width).map(|line| str::from_utf8(line).unwrap());
            lines.map(|line| format!("{margin}{line}\n")).collect()
        };
        let record = |(id, letters): &(String, String)| {
            let qualities: String = id.chars().cycle().take(letters.len()).collect();
            let (lines, clean) = (wrap(letters, ""), format!("{id}={}", letters.to_uppercase()));
            match format {
                Format::Fasta => (format!(">{id}\n{lines}"), clean),
                Format::Fastq => (
                    format!("@{id}\n{lines}+\n{}", wrap(&qualities, "")),
                    if letters.is_empty() { clean } else { format!("{clean}={qualities}") },
                ),
                Format::GenBank => {
                    (format!("LOCUS  {id}\nORIGIN\n{}//\n", wrap(letters, " 1 ")), clean)
                }
            }
        };
        let (text, records) = records.iter().map(record).unzip();
        Self { text, records }
    }
}

fn samples() -> impl Strategy<Value = Sample> {
    let format = prop::sample::select(&[Format::Fasta, Format::Fastq, Format::GenBank]);
    let width = prop_oneof![1..5_usize, 60..68_usize, Just(1000)];
    let letters = prop_oneof!["[ACGT]{0,3}", "[ACGTNacgtn]{0,300}"];
    let records = prop::collection::vec(("[a-z>@+#]{1,8}", letters), 0..12)
        .prop_filter("records without any letters are refused", |records| {
            records.is_empty() || records.iter().any(|(_, letters)| !letters.is_empty())
        });
    let end = prop::sample::select(&["\n", "\r\n", "\r", "\n\n", "\n\u{FEFF}"]);
    (format, width, records, end).prop_map(|(format, width, records, end)| {
        let sample = Sample::new(format, width, &records);
        Sample { text: sample.text.replace('\n', end).trim_end().into(), ..sample }
    })
}

/// Each record with its rank, from chunks that are parsed on so many threads.
fn ranked(mut reader: Reader, size: usize, threads: usize) -> Vec<(u64, String)> {
    let chunks: Vec<Chunk> = std::iter::from_fn(|| reader.next_chunk(size).unwrap()).collect();
    let parse = |chunk: &Chunk| {
        let sequences = chunk.parse(&Encoding::new(Alphabet::Dna)).unwrap();
        (chunk.position()..).zip(spell(&sequences, Alphabet::Dna))
    };
    std::thread::scope(|scope| {
        let workers: Vec<_> = chunks
            .chunks(chunks.len().div_ceil(threads).max(1))
            .map(|part| scope.spawn(|| part.iter().flat_map(parse).collect::<Vec<_>>()))
            .collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    })
}

/// The records of each share, which may each use another chunk size.
fn shares(saved: &Saved, count: usize, size: usize) -> Vec<Vec<(u64, String)>> {
    let share = |index| {
        let mut reader = saved.open().unwrap();
        reader.restrict_to_share(index, count);
        ranked(reader, size + 1000 * index, 1)
    };
    (0..count).map(share).collect()
}

fn in_rank_order(mut records: Vec<(u64, String)>) -> Vec<String> {
    records.sort();
    assert!(records.is_sorted_by(|one, next| one.0 < next.0));
    records.into_iter().map(|(_, record)| record).collect()
}

proptest! {
    #![proptest_config(Config {
        cases: 200,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn chunks_and_threads_never_change_the_records(
        sample in samples(), size in 1..600_usize, threads in 1..4_usize,
    ) {
        let saved = Saved::new("in.fa", &sample.text);
        for reader in [saved.open(), open(gzip(sample.text.as_bytes()))] {
            prop_assert_eq!(&in_rank_order(ranked(reader.unwrap(), size, threads)), &sample.records);
        }
    }

    #[test]
    fn each_record_is_in_one_share(sample in samples(), count in 1..20_usize, size in 1..600_usize) {
        let shares = shares(&Saved::new("in.fa", &sample.text), count, size);
        prop_assert_eq!(in_rank_order(shares.concat()), sample.records);
    }

    #[test]
    fn chunks_never_change_the_outcome_of_damage(
        sample in samples(), at: prop::sample::Index, damage in "[\n\r@>+/;E ]{1,3}",
        size in 1..600_usize,
    ) {
        let mut file = sample.text.into_bytes();
        let at = at.index(file.len() + 1);
        file.splice(at..at, damage.bytes());
        let read = |size| open(&file).and_then(|reader| in_chunks(reader, Alphabet::Dna, size));
        prop_assert_eq!(read(size), read(usize::MAX));
    }

    /// A blank at the end of each line changes nothing, but keeps it from the fast path.
    #[test]
    fn the_fast_path_of_fastq_agrees_with_the_grammar(
        records in prop::collection::vec(("[a-z@+#;]{1,8}", "[ACGTn]{0,150}"), 1..6),
        at: prop::sample::Index, damage in "[\n@+#E!.\x7F\x01é]{0,2}", lost in 0..2_usize,
        size in 1..600_usize,
    ) {
        let mut text = Sample::new(Format::Fastq, 1000, &records).text;
        let at = 1 + at.index(text.len() - 1);
        text.replace_range(at..at + lost, &damage);
        let read = |text: String| open(text).and_then(|reader| in_chunks(reader, Alphabet::Dna, size));
        let padding = "\n".repeat(64);
        prop_assert_eq!(read(text.clone() + &padding), read(text.replace('\n', " \n") + &padding));
    }
}

#[test]
fn a_large_file_is_dealt_out_evenly_in_any_form() {
    let records: Vec<_> = (0..4000).map(|id| (format!("r{id}"), "ACGTT".repeat(200))).collect();
    let fasta = Sample::new(Format::Fasta, 60, &records);
    let fastq = Sample::new(Format::Fastq, 60, &records);
    for (file, records) in [
        (fasta.text.as_bytes(), &fasta.records),
        (&zstd(fasta.text.as_bytes()), &fasta.records),
        (fastq.text.as_bytes(), &fastq.records),
    ] {
        let shares = shares(&Saved::new("in.fa", file), 2, 50_000);
        assert!(shares.iter().all(|share| share.len() > 1800));
        assert!(in_rank_order(shares.concat()) == *records);
    }
}

#[test]
fn progress_counts_stored_bytes() {
    let text = ">a\nACGT\n".repeat(100).into_bytes();
    for file in [gzip(&text), text] {
        let saved = Saved::new("in.fa", &file);
        let mut reader = saved.open().unwrap();
        while reader.next_chunk(64).unwrap().is_some() {}
        assert_eq!(reader.progress(), (file.len() as u64, Some(file.len() as u64)));
    }
}
