//! Parsing plus encoding on one core, from a file in the page cache to codes.

use std::fmt::Write as _;

use criterion::{Criterion, Throughput};
use swathe_core::{Alphabet, Encoding};
use swathe_io::read::{InputFormat, Reader, Source, Warnings};

const FILE_BYTES: usize = 64 << 20;
const CHUNK_BYTES: usize = 1 << 20;

/// What the records of a file look like.
struct Shape {
    name: &'static str,
    alphabet: Alphabet,
    letters: &'static [u8],
    lengths: std::ops::Range<usize>,
    /// The letters in a line of FASTA, or none for FASTQ.
    width: Option<usize>,
}

const AMINO_ACIDS: &[u8] = b"ARNDCQEGHILKMFPSTWYV";
const SHAPES: [Shape; 6] = [
    Shape {
        name: "protein-60",
        alphabet: Alphabet::Protein,
        letters: AMINO_ACIDS,
        lengths: 30..700,
        width: Some(60),
    },
    Shape {
        name: "protein-unwrapped",
        alphabet: Alphabet::Protein,
        letters: AMINO_ACIDS,
        lengths: 30..700,
        width: Some(usize::MAX),
    },
    Shape {
        name: "dna-60",
        alphabet: Alphabet::Dna,
        letters: b"ACGTacgt",
        lengths: 500..3000,
        width: Some(60),
    },
    Shape {
        name: "dna-80",
        alphabet: Alphabet::Dna,
        letters: b"ACGT",
        lengths: 100_000..900_000,
        width: Some(80),
    },
    Shape {
        name: "fastq-short",
        alphabet: Alphabet::Dna,
        letters: b"ACGT",
        lengths: 100..151,
        width: None,
    },
    Shape {
        name: "fastq-long",
        alphabet: Alphabet::Dna,
        letters: b"ACGT",
        lengths: 1000..30_000,
        width: None,
    },
];

/// A file with headers as long as UniProt's or Illumina's, and the number of letters in it.
fn file_of(shape: &Shape) -> (String, usize) {
    let mut state = 1_u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % bound
    };
    let (mut text, mut letters) = (String::new(), 0);
    while text.len() < FILE_BYTES {
        let length = shape.lengths.start + below(shape.lengths.len());
        let sequence: String =
            (0..length).map(|_| char::from(shape.letters[below(shape.letters.len())])).collect();
        if let Some(width) = shape.width {
            let description = "description ".repeat(4 + below(10));
            writeln!(text, ">tr|A{letters}|A{letters}_HUMAN {description}OS=Homo sapiens").unwrap();
            for line in sequence.as_bytes().chunks(width) {
                writeln!(text, "{}", line.escape_ascii()).unwrap();
            }
        } else {
            let qualities: String =
                (0..length).map(|_| char::from(b'#' + below(40) as u8)).collect();
            writeln!(text, "@A00123:45:HXXXXDSXX:1:1101:{letters} 1:N:0:ACGTACGT").unwrap();
            writeln!(text, "{sequence}\n+\n{qualities}").unwrap();
        }
        letters += length;
    }
    (text, letters)
}

fn count_letters(source: &Source, encoding: &Encoding) -> usize {
    let mut reader = Reader::open(source, InputFormat::Auto, &Warnings::default()).unwrap();
    std::iter::from_fn(|| reader.next_chunk(CHUNK_BYTES).unwrap())
        .map(|chunk| chunk.parse(encoding).unwrap().all_codes().len())
        .sum()
}

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    let mut group = criterion.benchmark_group("read");
    for shape in &SHAPES {
        let (text, letters) = file_of(shape);
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, &text).unwrap();
        let (source, encoding) = (Source::Path(file.path().into()), Encoding::new(shape.alphabet));
        group.throughput(Throughput::BytesDecimal(text.len() as u64));
        group.bench_function(shape.name, |bencher| {
            bencher.iter(|| assert_eq!(count_letters(&source, &encoding), letters));
        });
    }
    group.finish();
    criterion.final_summary();
}
