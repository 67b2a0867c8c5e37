//! Every flag of the four programs in BLAST+ 2.12, and what becomes of it here.

use super::Program;
use Treatment::{Honoured, Refused, Tuning};

pub(super) struct Flag {
    /// Without its dash.
    pub name: &'static str,
    /// What stands for its value in the help; empty if it takes none.
    pub value: &'static str,
    /// A bit for each program that has it.
    programs: u8,
    pub treatment: Treatment,
}

#[derive(Clone, Copy)]
pub(super) enum Treatment {
    /// With its line in the help.
    Honoured(&'static str),
    /// It steers only a heuristic or a division of work that swathe lacks.
    Tuning,
    /// With what to do instead.
    Refused(&'static str),
}

const P: u8 = 1 << Program::Blastp as u8;
const N: u8 = 1 << Program::Blastn as u8;
const X: u8 = 1 << Program::Blastx as u8;
const T: u8 = 1 << Program::Tblastn as u8;
const PROTEIN: u8 = P | X | T;
const ALL: u8 = PROTEIN | N;

const EXTRACT: Treatment = Refused("extract those records with blastdbcmd, and search that file");
const CUT_OUT: Treatment = Refused("cut that range out, and search with the piece");
const MASK_FIRST: Treatment =
    Refused("put the masked letters in lower case, and give -lcase_masking");
const CULL: Treatment = Refused("-culling_limit and -max_hsps also keep only the best hits");
const SPELL_OUT: Treatment = Refused("give the flags themselves");
const LOCAL: Treatment = Refused("swathe searches only your own files; use NCBI's program");
const AS_WRITTEN: Treatment = Refused("leave it out; IDs are printed as the headers have them");

macro_rules! flags {
    ($($name:ident $value:literal, $programs:expr, $treatment:expr;)+) => {
        &[$(Flag { name: stringify!($name), value: $value, programs: $programs, treatment: $treatment }),+]
    };
}

const FLAGS: &[Flag] = flags! {
    query "FILE", ALL, Honoured("The queries [default: standard input]");
    db "NAME", ALL, Honoured("BLAST databases, with spaces between, or one sequence file");
    subject "FILE", ALL, Honoured("A file of targets, in place of -db");
    out "FILE", ALL, Honoured("Where the output goes [default: standard output]");
    outfmt "FORMAT", ALL, Honoured("0, 5, or a table: 6, 7 or 10, with any delim= and columns [default: 0]");
    task "NAME", ALL, Honoured("A set of defaults");
    evalue "X", ALL, Honoured("Drop hits with a higher E-value [default: 10]");
    word_size "N", N, Honoured("Look only where query and target share so many bases in a row");
    strand "WHICH", N | X, Honoured("both, plus or minus, of the query [default: both]");
    query_gencode "N", X, Honoured("The number of the queries' genetic code [default: 1]");
    db_gencode "N", T, Honoured("The number of the targets' genetic code [default: 1]");
    matrix "NAME", PROTEIN, Honoured("A matrix of `swathe matrix list` [default: BLOSUM62]");
    reward "N", N, Honoured("The score of a match");
    penalty "N", N, Honoured("The score of a mismatch, below zero");
    gapopen "N", ALL, Honoured("What each gap costs once");
    gapextend "N", ALL, Honoured("What each letter of a gap costs");
    ungapped "", N, Honoured("Align without gaps");
    use_sw_tback "", PROTEIN, Honoured("Make alignments optimal, as they always are");
    comp_based_stats "MODE", PROTEIN, Honoured("0 or F for plain E-values; 1, 2, 3, D or T for calibrated ones [default: 2]");
    dbsize "N", ALL, Honoured("Compute E-values as if the database had so many letters");
    sum_stats "false", N | X | T, Honoured("Each HSP has an E-value of its own, so only false is taken");
    max_intron_length "0", X | T, Honoured("HSPs are not linked, so only 0 is taken");
    dust "yes|no", N, Honoured("Mask simple repeats [default: yes]");
    seg "yes|no", PROTEIN, Honoured("Mask simple repeats [default: yes, but no in blastp]");
    lcase_masking "", ALL, Honoured("Mask the letters in lower case");
    soft_masking "BOOL", ALL, Honoured("If true, proteins score as if they had no masks");
    perc_identity "X", N, Honoured("Drop hits with a lower percentage of matches");
    qcov_hsp_perc "X", ALL, Honoured("Drop hits that cover a lower percentage of the query");
    min_raw_gapped_score "N", N, Honoured("Drop hits with a lower raw score");
    max_hsps "N", ALL, Honoured("Keep up to so many hits on each target [default: all]");
    culling_limit "N", ALL, Honoured("Drop a hit whose query range lies within those of N better hits");
    max_target_seqs "N", ALL, Honoured("Keep so many targets of each query [default: 500]");
    num_descriptions "N", ALL, Honoured("List so many targets in format 0 [default: 500]");
    num_alignments "N", ALL, Honoured("Show the hits on so many targets [default: 250 in format 0]");
    line_length "N", ALL, Honoured("The columns in a line of format 0 [default: 60]");
    sorthits "0", ALL, Honoured("Targets are ordered by significance, so only 0 is taken");
    sorthsps "0", ALL, Honoured("A target's hits are too, so only 0 is taken");
    num_threads "N", ALL, Honoured("The number of threads [default: 1]");

    word_size "N", PROTEIN, Tuning;
    threshold "X", PROTEIN, Tuning;
    window_size "N", ALL, Tuning;
    off_diagonal_range "N", N, Tuning;
    template_type "TYPE", N, Tuning;
    template_length "N", N, Tuning;
    xdrop_ungap "X", ALL, Tuning;
    xdrop_gap "X", ALL, Tuning;
    xdrop_gap_final "X", ALL, Tuning;
    no_greedy "", N, Tuning;
    use_index "BOOL", N, Tuning;
    index_name "NAME", N, Tuning;
    mt_mode "N", ALL, Tuning;

    gilist "FILE", ALL, EXTRACT;
    seqidlist "FILE", ALL, EXTRACT;
    taxids "LIST", ALL, EXTRACT;
    taxidlist "FILE", ALL, EXTRACT;
    ipglist "FILE", P | X, EXTRACT;
    negative_gilist "FILE", ALL, EXTRACT;
    negative_seqidlist "FILE", ALL, EXTRACT;
    negative_taxids "LIST", ALL, EXTRACT;
    negative_taxidlist "FILE", ALL, EXTRACT;
    negative_ipglist "FILE", P | X, EXTRACT;
    query_loc "RANGE", ALL, CUT_OUT;
    subject_loc "RANGE", ALL, CUT_OUT;
    db_soft_mask "ID", ALL, MASK_FIRST;
    db_hard_mask "ID", ALL, MASK_FIRST;
    filtering_db "NAME", N, MASK_FIRST;
    window_masker_taxid "N", N, MASK_FIRST;
    window_masker_db "NAME", N, MASK_FIRST;
    best_hit_overhang "X", ALL, CULL;
    best_hit_score_edge "X", ALL, CULL;
    subject_besthit "", ALL, CULL;
    searchsp "N", ALL, Refused("give the size of the database with -dbsize");
    ungapped "", PROTEIN, Refused("swathe has no statistics for proteins without gaps; leave it out");
    in_pssm "FILE", T, Refused("give the protein itself with -query");
    import_search_strategy "FILE", ALL, SPELL_OUT;
    export_search_strategy "FILE", ALL, SPELL_OUT;
    remote "", ALL, LOCAL;
    entrez_query "TEXT", ALL, LOCAL;
    parse_deflines "", ALL, AS_WRITTEN;
    show_gis "", ALL, AS_WRITTEN;
    html "", ALL, Refused("leave it out for the same report as plain text");
};

pub(super) fn of(program: Program) -> impl Iterator<Item = &'static Flag> + Clone {
    FLAGS.iter().filter(move |flag| flag.programs & 1 << program as u8 != 0)
}
