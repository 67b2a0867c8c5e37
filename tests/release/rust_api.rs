//! Uses all of the released API of the `swathe` crate, and compares what it gives. See README.md.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::num::NonZeroUsize;
use std::str::FromStr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use swathe::allvsall::{AllVsAll, Detail, Identity, Pair, Pairs, Value};
use swathe::classic::{
    self, AllOptimal, Blocks, Blosum, BlosumOptions, Circular, Count, Distinct, GapModel,
    LazyDistance, Table,
};
use swathe::search::{DatabaseSummary, GeneticCode, Hit, QueryHits, Search, Translate};
use swathe::{
    Aligner, Alignment, Alphabet, Backend, Cigar, Cutoff, Error, ErrorKind, FreeEnds, GapCosts,
    Input, Matrix, Mode, Observer, Operation, Options, Preset, Progress, Result, Runtime, Score,
    Scoring, Strand, Strands, load_matrix,
};

static PRINTED: Mutex<Vec<String>> = Mutex::new(Vec::new());

fn print(line: String) {
    println!("{line}");
    PRINTED.lock().unwrap().push(line);
}

/// Prints a label and some values on one line.
macro_rules! show {
    ($label:expr, $($value:expr),+ $(,)?) => {
        print(format!("{}: {}", $label, [$(format!("{:?}", $value)),+].join(" ")))
    };
}

#[test]
fn the_crate_gives_what_the_release_gave() -> Result<()> {
    names()?;
    values()?;
    scorings()?;
    pairs()?;
    variations()?;
    searches()?;
    all_against_all()?;
    runtimes()?;
    let printed = PRINTED.lock().unwrap();
    let released: Vec<_> = include_str!("rust_api.txt").lines().collect();
    for (line, expected) in printed.iter().zip(&released) {
        assert_eq!(line, expected);
    }
    assert_eq!(printed.len(), released.len());
    Ok(())
}

/// The traits that callers may rely on.
const _: () = {
    const fn shared<T: Clone + Debug + Send + Sync + Unpin + 'static>() {}
    const fn equal<T: Clone + Debug + Eq + Send + Sync>() {}
    const fn comparable<T: Clone + Debug + PartialEq + Send + Sync>() {}
    const fn key<T: Clone + Debug + Eq + Hash + Send + Sync>() {}
    const fn ordered<T: Ord + Hash + Clone + Debug>() {}
    const fn copied<T: Copy>() {}
    const fn default<T: Default>() {}
    const fn error<T: std::error::Error + Send + Sync>() {}
    const fn sent<T: Debug + Send + Sync>() {}
    shared::<(Aligner, AllVsAll, Search, Input, Runtime, QueryHits, Table, AllOptimal)>();
    equal::<(Alignment, Cutoff, Error, ErrorKind, Matrix, Options, Scoring, DatabaseSummary)>();
    equal::<(Blocks, Blosum, Circular, GapModel, LazyDistance)>();
    comparable::<(Hit, Pair, Progress, BlosumOptions)>();
    key::<(Cigar, FreeEnds, GapCosts, GeneticCode, Operation)>();
    ordered::<(Score, Strand, Count, Detail)>();
    copied::<(Score, Cutoff, ErrorKind, FreeEnds, GapCosts, GeneticCode, Operation, Progress)>();
    copied::<(BlosumOptions, Detail, LazyDistance)>();
    default::<(Score, Cigar, Cutoff, FreeEnds, Pair, BlosumOptions, DatabaseSummary)>();
    error::<Error>();
    sent::<Pairs>();
};

fn open(name: &str) -> Result<Input> {
    Input::open(format!("inputs/{name}"))
}

fn dataset(name: &str) -> Result<Input> {
    Input::open(format!("../../datasets/{name}"))
}

fn described(found: &Alignment) -> String {
    let (query, target) = (found.query_range(), found.target_range());
    let rows = [found.gapped_query(), found.gapped_target()].join("/");
    let (score, distance, cigar) = (found.score(), found.distance(), found.cigar());
    let (identity, positives) = (found.identity(), found.positives());
    format!("{score} {distance} {query:?} {target:?} {cigar} {identity:.4} {positives} {rows}")
}

fn names() -> Result<()> {
    fn named<T>(values: &[T]) -> Result<()>
    where
        T: Copy + Debug + Display + Eq + Hash + FromStr<Err = Error>,
    {
        let names: Vec<_> = values.iter().map(T::to_string).collect();
        let parsed: Result<Vec<T>> = names.iter().map(|name| name.parse()).collect();
        show!("names", names, parsed? == values);
        Ok(())
    }
    use Preset::*;
    named(&[Blastp, Blastn, Megablast, Ssearch, Needle, Water, Edit, Lcs])?;
    named(&[Alphabet::Protein, Alphabet::Dna, Alphabet::Text])?;
    named(&[Mode::Local, Mode::Global, Mode::Semiglobal, Mode::Overlap])?;
    named(&[Backend::Auto, Backend::Scalar, Backend::Portable, Backend::Avx2, Backend::Avx512])?;
    named(&[Strand::Plus, Strand::Minus])?;
    named(&[Strands::Both, Strands::Plus, Strands::Minus])?;
    named(&[Translate::Query, Translate::Target, Translate::Both])?;
    named(&[Identity::Columns, Identity::Inner, Identity::Shorter, Identity::Longer])?;
    named(&[Value::Score, Value::Identity, Value::Distance])?;
    named(&[Distinct::Paths, Distinct::Pairs])?;
    show!("defaults", Backend::default(), Strand::default(), Distinct::default());
    show!("defaults", Identity::default(), Detail::default(), GeneticCode::default().id());
    Ok(())
}

fn values() -> Result<()> {
    const HALF: Score = Score::from_thousandths(-500).abs();
    show!("Score", HALF.thousandths(), (-HALF).to_f64(), HALF.to_string(), Score::ZERO == 0);
    show!("Score", Score::from(3), Score::try_from(0.25)?, "-1.5".parse::<Score>()?);

    let ends =
        FreeEnds { query_start: true, query_end: false, target_start: false, target_end: true };
    show!("FreeEnds", ends.to_string(), "qstart,send".parse::<FreeEnds>()? == ends);
    show!("FreeEnds", Mode::FreeEnds(ends).to_string(), Mode::Semiglobal.free_ends().to_string());
    show!("FreeEnds", FreeEnds::ALL.to_string(), Mode::Global.free_ends() == FreeEnds::NONE);

    let cigar: Cigar = "2=1X1I2D".parse()?;
    show!("Cigar", cigar.len(), cigar.is_empty(), cigar.count(Operation::Match));
    show!("Cigar", cigar.runs().rev().collect::<Cigar>().to_string(), cigar.operations().count());
    for step in [Operation::Match, Operation::Mismatch, Operation::Insertion, Operation::Deletion] {
        show!("Operation", step.symbol(), step.consumes_query(), step.consumes_target());
    }

    let error = Error::new(ErrorKind::Usage, "cause").with_hint("remedy").at("place");
    show!("Error", error.kind(), error.message(), error.hint(), error.to_string());
    let missing = std::io::ErrorKind::NotFound;
    show!("Error", Error::from(std::io::Error::from(missing)).kind() == ErrorKind::Io(missing));
    show!("Error", open("missing.fa").err().map(|error| error.kind()));
    show!("GeneticCode", GeneticCode::new(11)?.id(), "2".parse::<GeneticCode>()?.id());
    Ok(())
}

fn scorings() -> Result<()> {
    let gaps = GapCosts::from_first(10, Score::try_from(0.5)?)?;
    show!(
        "GapCosts",
        gaps.open(),
        gaps.extend(),
        GapCosts::new(11, 1)? == Scoring::blosum62().gaps()
    );
    let pam = Matrix::named("PAM30")?;
    show!("Matrix", pam.name(), pam.letters().len(), pam.alphabet(), pam.score('W', 'F'));
    show!("Matrix", pam.usual_gaps().map(GapCosts::open), Matrix::names().collect::<Vec<_>>());
    let own = Matrix::new("own", "ab", [2, -1, -3, 1].map(Score::from).to_vec())?;
    show!("Matrix", own.to_string(), Matrix::parse("own", own.to_string().as_bytes())? == own);
    for scoring in [
        Scoring::blosum62(),
        Scoring::dna(),
        Scoring::dna().with_iupac()?,
        Scoring::edit(Alphabet::Text),
        Scoring::lcs(Alphabet::Dna),
        Scoring::matrix(Alphabet::Protein, pam, gaps)?,
        Scoring::match_mismatch(Alphabet::Dna, 1, 2, gaps)?,
    ] {
        show!("Scoring", scoring.to_string(), scoring.alphabet(), scoring.gaps().open());
    }

    let mut options = Options::default();
    show!("Options", options.pair_mode(), options.search_mode());
    show!("Options", options.detect_alphabet(&[&open("dna.fa")?], &Runtime::default())?);
    options.preset = Some(Preset::Needle);
    options.gap_first = Some(12.into());
    options.matrix = Some(load_matrix("BLOSUM45")?);
    show!("Options", options.scoring(Alphabet::Protein)?.to_string(), options.pair_mode());
    let mut options = Options::default();
    (options.mode, options.alphabet, options.iupac) = (Some(Mode::Overlap), None, true);
    (options.match_score, options.mismatch) = (Some(1.into()), Some(4.into()));
    (options.gap_open, options.gap_extend) = (Some(6.into()), Some(1.into()));
    show!("Options", options.scoring(Alphabet::Dna)?.to_string(), options.search_mode());
    Ok(())
}

fn pairs() -> Result<()> {
    let (query, target) = ("HEAGAWGHEE", b"PAWHEAE");
    let ends = Mode::FreeEnds("qstart,send".parse()?);
    for mode in [Mode::Local, Mode::Global, Mode::Semiglobal, Mode::Overlap, ends] {
        let aligner = Aligner::new(Scoring::blosum62(), mode);
        let found = aligner.align(query, target)?;
        show!(aligner.mode(), aligner.score(query, target)?, described(&found));
    }
    let edit = Aligner::new(Scoring::edit(Alphabet::Text), Mode::Global);
    show!("Aligner", edit.scoring().alphabet(), described(&edit.align("naïve", "naive天")?));
    let batch = [("kitten", "sitting"), ("kitten", "mitten"), ("", "ab")];
    for cutoff in [Cutoff::default(), Cutoff::max_distance(2), Cutoff::min_score(-1)] {
        let passes = cutoff.passes(&edit.align("", "ab")?);
        show!("Cutoff", cutoff.min_score, cutoff.max_distance, passes);
        let found = edit.align_within("", "ab", cutoff)?;
        show!("  within", edit.score_within("", "ab", cutoff)?, found.as_ref().map(described));
        let found = edit.align_batch(&batch, cutoff)?;
        let cigars: Vec<_> = found.iter().flatten().map(|one| one.cigar().to_string()).collect();
        show!("  batch", edit.score_batch(&batch, cutoff)?, cigars);
    }
    let refused = Aligner::new(Scoring::dna(), Mode::Global).score("AC#", "AC");
    show!("a bad letter", refused.map_err(|error| error.kind() == ErrorKind::Input));
    Ok(())
}

fn variations() -> Result<()> {
    let dna = Aligner::new(Scoring::dna(), Mode::Global);
    for spec in ["log:4,1", "quadratic:1,0.5", "table:3,5,6", "two-piece:4,2,7,1"] {
        let found = classic::align_with_gaps(&dna, &spec.parse()?, "ACGTTTTTTACGT", "ACGTACGT")?;
        show!(spec, described(&found));
    }
    let mut options = Options::default();
    options.matrix = Some(load_matrix("inputs/letter-gaps.mat")?);
    let gaps = GapModel::take_from(&mut options)?;
    let aligner = Aligner::new(options.scoring(Alphabet::Dna)?, Mode::Global);
    let table: Table = classic::table(&aligner, gaps.as_ref(), "ACG", "AG")?;
    show!("table", table.scores(), described(table.alignment()));

    let Circular { query_rotation, target_rotation, alignment, .. } =
        classic::circular(&dna, "GATTACAC", "CACGATTA")?;
    show!("circular", query_rotation, target_rotation, described(&alignment));
    let edit = Aligner::new(Scoring::edit(Alphabet::Text), Mode::Global);
    show!("all_rotations", classic::all_rotations(&edit, "abc", "cab")?);
    let count: Count = classic::count_optimal(&edit, Distinct::Paths, [b'a'; 20], [b'a'; 10])?;
    show!("count_optimal", count.to_u64(), format!("{count} {count:x}"));
    let optima: AllOptimal = classic::all_optimal(&edit, Distinct::Pairs, "too", "to")?;
    show!("all_optimal", optima.map(|found| described(&found)).collect::<Vec<_>>());
    let LazyDistance { distance, evaluated, entries, .. } =
        classic::lazy_edit_distance(Alphabet::Text, "kitten", "sitting")?;
    show!("lazy_edit_distance", distance, evaluated, entries);
    let (runtime, text) = (Runtime::default(), Alphabet::Text);
    show!("lcs", classic::lcs(&runtime, text, "AGGTAB", "GXTXAYB")?);
    show!("supersequence", classic::supersequence(&runtime, text, "AGGTAB", "GXTXAYB")?);

    let blocks = Blocks::parse("blocks", include_bytes!("inputs/blocks.txt"))?;
    let Blosum { matrix, warnings, .. } =
        blocks.blosum(BlosumOptions { cluster: None, decimals: 2 })?;
    show!("Blocks", blocks.pair_count(['A', 'B'], Some(80.0))?, matrix.to_string(), warnings);
    Ok(())
}

fn show_hits(results: &QueryHits) {
    let database: &DatabaseSummary = results.database();
    let query = (results.query_id(), results.query_header(), results.query_length());
    show!("  query", query, results.may_have_more(), database.letters(), database.records());
    for hit in results.hits() {
        let target = (hit.target_id(), hit.target_header().len(), hit.target_length());
        let statistics = [hit.evalue(), hit.bit_score()].map(|x| x.map(|x| format!("{x:.4e}")));
        let frames = (hit.strand(), hit.query_frame(), hit.target_frame());
        let path = hit.alignment().map(|a| (a.query_range(), a.target_range(), a.cigar().len()));
        show!("    hit", target, hit.score(), statistics, frames, path);
    }
}

fn searches() -> Result<()> {
    let (protein, dna) = (Search::new(Scoring::blosum62()), Search::new(Scoring::dna()));
    let edit = Search::new(Scoring::edit(Alphabet::Dna).with_iupac()?).with_mode(Mode::Semiglobal);
    let peptide =
        Input::from_records("peptide", [("kad a kinase", "MGLVFLGPPGSGKGTISKIISNEFKYQH")]);
    let (proteins, gene) = (dataset("proteins.fa")?.load()?, dataset("gene.fa")?);
    show!("Input", peptide.name(), gene.name());
    let translated = protein.clone().with_translation(Translate::Target, GeneticCode::new(11)?);
    let scores = protein.clone().without_alignments().with_database_size(1_000_000);
    for (search, queries, database) in [
        (protein.with_max_hits(2), &peptide, &proteins),
        (scores.with_max_evalue(1e-8), &peptide, &proteins),
        (translated.with_max_per_target(2), &open("gst.fa")?, &gene),
        (dna.clone().with_max_per_target(9).with_min_score(220), &dataset("cdna.fa")?, &gene),
        (edit.with_max_distance(0).with_max_hits(1), &open("primers.fa")?, &dataset("rrna.fa")?),
    ] {
        let results = search.run(queries, std::slice::from_ref(database))?;
        show!("run", results.len());
        results.iter().for_each(show_hits);
    }
    let minus = dna.with_strands(Strands::Minus).with_runtime(Runtime::default().with_threads(1));
    minus.for_each(&open("reads.fq")?, &[open("dna.fa")?, gene], |results| {
        show_hits(&results);
        Ok(())
    })
}

fn all_against_all() -> Result<()> {
    let (peptides, dna) = (open("peptides.fa")?, open("dna.fa")?);
    let global = AllVsAll::new(Scoring::blosum62(), Mode::Global).with_runtime(Runtime::default());
    let semiglobal = AllVsAll::new(Scoring::dna(), Mode::Semiglobal);
    show!("is_symmetric", global.is_symmetric(), semiglobal.is_symmetric());
    for value in [Value::Score, Value::Identity, Value::Distance] {
        let values = global.within(&peptides)?.values(value)?;
        show!(value, format!("{values:.4?}"));
    }
    let identities = global.clone().with_detail(Detail::Identity).with_identity(Identity::Shorter);
    let paths = semiglobal.with_strands(Strands::Both).with_detail(Detail::Alignment);
    for pairs in [
        global.clone().with_cutoff(Cutoff::min_score(110)).within(&peptides)?,
        global.with_nearest(NonZeroUsize::MIN).within(&peptides)?,
        identities.with_min_identity(0.6).within(&peptides)?,
        paths.between(&Input::from_records("site", [("site", "GCAGCCGCGG")]), &dna)?,
    ] {
        show!("Pairs", pairs.shape());
        pairs.for_each(|Pair { query, target, score, strand, identity, alignment, .. }| {
            let ids = [pairs.query_id(query), pairs.target_id(target)];
            show!("  pair", ids, score, strand, identity, alignment.as_ref().map(described));
            Ok(())
        })?;
    }
    Ok(())
}

#[derive(Default)]
struct Watcher {
    cancels: bool,
    saw_progress: AtomicBool,
}

impl Observer for Watcher {
    fn warning(&self, _message: &str) {}

    fn note(&self, _message: &str) {}

    fn progress(&self, Progress { cells, fraction, .. }: Progress) {
        let is_sound = cells > 0 && fraction.is_none_or(|share: f64| share <= 1.0);
        self.saw_progress.fetch_or(is_sound, Ordering::Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.cancels
    }
}

fn runtimes() -> Result<()> {
    struct Silent;
    impl Observer for Silent {}
    let runtime = Runtime::default().with_backend(Backend::Portable)?.with_threads(3);
    let aligner = Aligner::new(Scoring::dna(), Mode::Local)
        .with_runtime(runtime.with_observer(Arc::new(Silent)));
    show!("Runtime", aligner.runtime().backend(), aligner.runtime().threads());
    show!("available", Backend::available().contains(&Backend::Portable));
    for cancels in [false, true] {
        let watcher = Arc::new(Watcher { cancels, ..Watcher::default() });
        let search = Search::new(Scoring::dna())
            .with_runtime(Runtime::default().with_observer(watcher.clone()));
        match search.run(&open("dna.fa")?, &[dataset("rrna.fa")?]) {
            Ok(_) => show!("Observer", watcher.saw_progress),
            Err(error) => show!("Observer", error.kind() == ErrorKind::Cancelled),
        }
    }
    Ok(())
}
