use proptest::prelude::*;
use swathe_core::alphabet::{decode, reverse_complement};
use swathe_core::translate::{FRAMES, GeneticCode, frame_length, nucleotide_range};
use swathe_core::{Alphabet, Encoding, ErrorKind};

fn translate(id: u8, dna: &str, frame: i8) -> String {
    let mut codes = Vec::new();
    Encoding::new(Alphabet::Dna).encode(dna.replace(' ', "").as_bytes(), &mut codes).unwrap();
    decode(Alphabet::Protein, &GeneticCode::new(id).unwrap().translate(&codes, frame))
}

#[test]
fn six_frames() {
    let frames = FRAMES.map(|frame| translate(1, "ATGGCCTGATAAC", frame));
    assert_eq!(frames, ["MA**", "WPDN", "GLI", "VIRP", "LSGH", "YQA"]);
}

#[test]
fn ambiguous_codons_are_read_as_blast_reads_them() {
    let codons = "RAT SAR MTT YTA GCN TAR TRA MGR NNN HTA RAY SAA ATH YTR ATN";
    assert_eq!(translate(1, codons, 1), "BZJLA**RXJBZILX");
}

#[test]
fn the_tables_differ_where_ncbi_says() {
    let read = |id| translate(id, "TGA AGA ATA TAA TAG CTG", 1);
    let expected = ["*RI**L", "W*M**L", "WRM**T", "*RIQQL", "*RI**A", "WRIQQL", "WSIY*L"];
    assert_eq!([1, 2, 3, 6, 26, 27, 33].map(read), expected);
}

#[test]
fn tables_go_by_ncbi_numbers() {
    let known = (0..=255).filter_map(|id| GeneticCode::new(id).ok()).map(|code| code.id());
    assert!(known.eq((1..=6).chain(9..=16).chain(21..=33)));
    assert_eq!(GeneticCode::default().id(), 1);
    assert_eq!("11".parse::<GeneticCode>().unwrap().id(), 11);
    for id in ["7", "300", "-1", "standard"] {
        assert_eq!(id.parse::<GeneticCode>().unwrap_err().kind(), ErrorKind::Usage);
    }
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn a_range_maps_to_the_bases_that_code_for_it(
        dna in prop::collection::vec(prop_oneof![6 => 0..4_u8, 1 => 4..15_u8], 0..40),
        ends in any::<[prop::sample::Index; 2]>(),
    ) {
        let code = GeneticCode::default();
        for frame in FRAMES {
            let protein = code.translate(&dna, frame);
            prop_assert_eq!(protein.len(), frame_length(dna.len(), frame));
            let [a, b] = ends.map(|end| end.index(protein.len() + 1));
            let range = a.min(b)..a.max(b);
            let bases = &dna[nucleotide_range(range.clone(), frame, dna.len())];
            let strand = if frame > 0 { bases.to_vec() } else { reverse_complement(bases) };
            prop_assert_eq!(bases.len(), 3 * range.len());
            prop_assert_eq!(&code.translate(&strand, 1), &protein[range]);
        }
    }
}
