"""Hits that a default would hide or misstate, from the command and from Python alike."""

import pickle
import random
import warnings
from pathlib import Path

import pytest
import swathe as sw
from Bio import SeqIO
from Bio.Seq import reverse_complement

CASES = Path(__file__).resolve().parent.parent / "cases" / "hits"
COLUMNS = "sseqid,qstart,qend,sstart,send,score,cigar"


def said(call):
    """What a call gives, and its warnings with keywords spelled as flags are."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return call(), "\n".join(str(one.message) for one in caught).replace("_", "-")


def row(name, path):
    """An alignment as the command's columns, with both ranges ascending."""
    ends = path.query_start + 1, path.query_end, path.target_start + 1, path.target_end
    return name, *ends, path.score, path.cigar


def rows_of(done):
    def parsed(name, *numbers, cigar):
        qstart, qend, sstart, send, score = map(int, numbers)
        return name, *sorted([qstart, qend]), *sorted([sstart, send]), score, cigar

    cells = (line.split("\t") for line in done.stdout.splitlines())
    return [parsed(*one[:-1], cigar=one[-1]) for one in cells]


@pytest.fixture(params=["command", "python"])
def search(request, swathe, flags):
    """Gives the rows and the warnings of a search of two files of the cases."""

    def run(queries, database, **options):
        files = CASES / queries, CASES / database
        if request.param == "python":
            hits, warned = said(lambda: sw.search(*files, **options))
            return [row(hit.target_id, hit.alignment) for hit in hits], warned
        done = swathe.run("search", *files, *flags(options), "--columns", COLUMNS)
        return rows_of(done), done.stderr

    return run


@pytest.fixture(params=["command", "python"])
def align(request, swathe, flags):
    """The same for one pair of strings."""

    def run(query, target, **options):
        if request.param == "python":
            path, warned = said(lambda: sw.align(query, target, **options))
            return row("target", path), path.strand, warned
        command = "align", "--strings", query, target, *flags(options), "--columns"
        done = swathe.run(*command, COLUMNS)
        return *rows_of(done), swathe(*command, "sstrand").strip(), done.stderr

    return run


def letters(name):
    return str(SeqIO.read(CASES / name, "fasta").seq)


def on_query(rows):
    return sorted(one[1:3] for one in rows)


def on_target(rows):
    return sorted(one[3:5] for one in rows)


def test_three_copies_in_a_contig(search):
    files = "three-copies/contig.fa", "three-copies/protein.fa"
    options = {"translate": "query", "max_per_target": "all"}
    rows, warned = search(*files, **options, may_overlap="either")
    assert (on_query(rows), warned) == ([(61, 240), (332, 511), (603, 782)], "")
    for default in [options, {"translate": "query"}]:
        rows, warned = search(*files, **default)
        assert len(rows) == 1 and "may-overlap either" in warned


def test_a_second_copy_in_a_genome(search):
    files = "second-copy/gene.fa", "second-copy/genome.fa"
    rows, warned = search(*files)
    assert len(rows) == 1 and "max-per-target" in warned and len(warned.splitlines()) == 1
    assert search(*files, max_per_target=1) == (rows, "")
    rows, warned = search(*files, max_per_target="all")
    assert (len(rows), warned) == (2, "")


def test_sites_that_overlap(search):
    files = "overlapping-sites/motif.fa", "overlapping-sites/t.fa"
    rows, _ = search(*files, preset="primer", max_distance=0, strand="plus")
    assert on_target(rows) == [(1, 4), (4, 7), (7, 10)]


def test_a_mismatch_at_the_last_base_is_one_on_both_strands(search):
    rows, _ = search("last-base/primer.fa", "last-base/t.fa", preset="primer", max_distance=1)
    assert rows == [(name, 1, 20, 11, 30, -1, "19=1X") for name in ["forward", "reverse"]]


def test_inosine_is_any_base(search):
    rows, warned = search("inosine/primer.fa", "inosine/t.fa", preset="primer", max_distance=0)
    assert (on_target(rows), warned) == ([(11, 30)], "")


def test_a_degenerate_primer_without_iupac(search):
    files = "degenerate/primer.fa", "degenerate/t.fa"
    rows, warned = search(*files, preset="edit", max_distance=3)
    assert rows == [] and "iupac" in warned
    rows, warned = search(*files, preset="edit", max_distance=3, iupac=True)
    assert (on_target(rows), warned) == ([(11, 30)], "")


def test_a_read_from_the_other_strand(align):
    pair = letters("other-strand/read.fa"), letters("other-strand/gene.fa")
    assert "strand both" in align(*pair)[2]
    assert align(*pair, strand="plus")[2] == ""
    assert align(*pair, strand="both") == (("target", 1, 300, 1, 300, 600, "300="), "minus", "")
    assert align(pair[1], pair[1], strand="both")[1:] == ("plus", "")


def test_hits_across_the_origin(search):
    rows, _ = search("origin/gene.fa", "origin/plasmid.fa", circular=True)
    assert [one[1:] for one in rows] == [(1, 300, 721, 1020, 600, "300=")]
    for options in [{}, {"preset": "primer", "max_distance": 2}, {"preset": "edit"}]:
        rows, _ = search("origin/primer.fa", "origin/plasmid.fa", circular=True, **options)
        assert on_target(rows) == [(891, 910)]


def test_a_translated_circle_gives_its_gene_wherever_it_is_cut(search, fasta):
    circle = letters("three-copies/contig.fa")[:300]
    for turn in [100, 101, 102]:
        turned = circle[turn:] + circle[:turn]
        for text, start in [(turned, 361 - turn), (reverse_complement(turned), 61 + turn)]:
            path = fasta("circle.fa", {"circle": text})
            options = {"translate": "target", "circular": True, "may_overlap": "either"}
            rows, _ = search("three-copies/protein.fa", path, **options)
            assert [one[1:5] for one in rows] == [(1, 60, start, start + 179)]


def test_a_read_on_a_plasmid_on_either_strand(align):
    read, plasmid = letters("origin/gene.fa"), letters("origin/plasmid.fa")
    for query, strand in [(read, "plus"), (reverse_complement(read), "minus")]:
        found = align(query, plasmid, circular=True, mode="semiglobal", strand="both")
        assert found == (("target", 1, 300, 721, 1020, 600, "300="), strand, "")


def test_two_circles_on_opposite_strands(swathe):
    circle = letters("origin/plasmid.fa")
    other = reverse_complement(circle[200:] + circle[:200])
    path = sw.align(circle, other, circular=True, strand="both")
    assert (path.cigar, path.strand, path.target_rotation) == ("900=", "minus", 200)
    assert reverse_complement(other[200:] + other[:200]) == circle
    assert pickle.loads(pickle.dumps(path)).strand == "minus"
    flags = "--circular", "--strand", "both", "--columns", "sstart,send,pident"
    assert swathe.rows("align", "-s", circle, other, *flags) == [["1100", "201", "100.000"]]


def test_align_takes_the_same_strands_in_lanes_as_pair_by_pair(swathe, fasta):
    rng = random.Random(5)
    gene = letters("origin/gene.fa")
    reads = [gene[start : start + rng.randrange(5, 90)] for start in range(0, 200, 4)]
    reads = {at: reverse_complement(one) if at % 3 else one for at, one in enumerate(reads)}
    targets = fasta("targets.fa", reads)
    flags = "--strand", "both", "--mode", "overlap", "--columns", "std,cigar,sseq"
    alone = fasta("each.fa", {f"q {at}": gene for at in reads}), targets, "--paired"
    together = swathe("align", fasta("one.fa", {"q": gene}), targets, *flags)
    assert together == swathe("align", *alone, *flags)


def test_cuts_come_before_the_limit_on_hits(search, swathe):
    files = "identity-cut/gene.fa", "identity-cut/db.fa"
    for cut in [{"min_identity": 95}, {"min_target_cover": "100%", "min_identity": 0.95}]:
        assert [one[0] for one in search(*files, max_hits=1, **cut)[0]] == ["shortExact"]
    assert "shortExact" not in [one[0] for one in search(*files, min_query_cover=51)[0]]
    flags = "--max-hits", 1, "--min-identity", 95, "--columns", "sseqid,qcovs"
    assert swathe.rows("search", *files, *flags, cwd=CASES) == [["shortExact", "50"]]


def test_culling_leaves_the_best_allele_of_each_locus(search):
    files = "two-loci/contig.fa", "two-loci/alleles.fa"
    for limit in [{}, {"max_hits": 2}, {"max_targets": 2}]:
        rows, _ = search(*files, culling_limit=1, **limit)
        assert sorted(one[0] for one in rows) == ["A1", "B1"]


def test_a_peptide_too_short_for_the_cut(search):
    files = "short-peptide/pep.fa", "short-peptide/db.fa"
    rows, warned = search(*files, db_size=200_000_000)
    assert rows == [] and "even a perfect match" in warned and "evalue" in warned
    rows, warned = search(*files)
    assert (len(rows), warned) == (1, "")


def test_targets_that_share_an_id(search, fasta):
    gene = letters("origin/gene.fa")
    path = fasta("twice.fa", {"same one": gene, "same two": gene[:200]})
    assert 'duplicate ID, such as "same"' in search("origin/gene.fa", path)[1]
    assert "duplicate" not in search("origin/gene.fa", path, max_hits=1)[1]


def test_ties_are_kept_on_request(search, fasta):
    gene = letters("origin/gene.fa")
    path = fasta("tied.fa", {"less": gene[:200], "a": gene, "b": gene})
    for limit in [{"max_hits": 1}, {"max_targets": 1}]:
        assert [one[0] for one in search("origin/gene.fa", path, **limit)[0]] == ["a"]
        rows, _ = search("origin/gene.fa", path, keep_ties=True, **limit)
        assert [one[0] for one in rows] == ["a", "b"]


def test_masked_copies_are_identical_where_both_are_known(swathe):
    path = CASES / "masked-copies" / "set.fa"
    done = swathe.run("allvsall", path)
    assert done.stdout.startswith("s1\ts2\t") and done.stdout.split()[3] == "50.493"
    assert "--identity known" in done.stderr
    done = swathe.run("allvsall", path, "--identity", "known")
    assert (done.stdout.split()[3], done.stderr) == ("100.000", "")
    assert "identity known" in said(lambda: sw.pdist(path, value="identity"))[1]
    known, warned = said(lambda: sw.pdist(path, value="identity", identity="known"))
    assert known[0] == 1 > known[1] and warned == ""


def test_allvsall_has_ties_covers_and_a_word_on_strands(swathe, fasta):
    gene = letters("origin/gene.fa")
    path = fasta("set.fa", {"half": gene[:150], "a": gene, "b": gene})
    pairs = "allvsall", path, "--mode", "local", "--columns", "qseqid,sseqid"
    assert swathe.rows(*pairs, "--nearest", 1)[:2] == [["half", "a"], ["a", "b"]]
    assert swathe.rows(*pairs, "--nearest", 1, "--keep-ties")[:2] == [["half", "a"], ["half", "b"]]
    covered = [["half", "a"], ["half", "b"], ["a", "b"], ["b", "a"]]
    assert swathe.rows(*pairs, "--min-query-cover", 90) == covered
    assert swathe.rows(*pairs, "--min-query-cover", 90, "--min-target-cover", 90) == [["a", "b"]]
    scores = sw.cdist(path, path, mode="local", min_target_cover=0.9, nearest=1, keep_ties=True)
    assert (scores == scores).tolist() == [[1, 0, 0], [0, 1, 1], [0, 1, 1]]
    mixed = fasta("mixed.fa", {"a": gene, "b": reverse_complement(gene)})
    assert "--strand both" in swathe.run("allvsall", mixed).stderr
    assert swathe.run("allvsall", mixed, "--strand", "both").stderr == ""


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("search --may-overlap both --mode global", "--mode semiglobal"),
        ("search --may-overlap either --mode overlap", "--mode local or semiglobal"),
        ("search --circular --mode global", "--mode local or semiglobal"),
        ("align --preset primer", "--preset edit --iupac"),
        ("align --circular --mode overlap", "semiglobal or local"),
        ("align --strand both --count-optimal", "plus strand alone"),
        ("allvsall --keep-ties", "--nearest"),
    ],
)
def test_settings_that_cannot_apply_are_refused(swathe, command, words):
    files = "origin/gene.fa", "origin/plasmid.fa"
    assert words in swathe.run(*command.split(), *files, cwd=CASES, status=2).stderr


def test_a_run_of_glutamines_is_warned_of_and_then_is_no_hit(search):
    files = "glutamine-run/q.fa", "glutamine-run/db.fa"
    rows, warned = search(*files)
    assert len(rows) == 5
    assert "5 hits rest on biased composition" in warned and "calibrate" in warned
    assert search(*files, calibrate=True) == ([], "")
    assert search(*files, mask="repeats") == ([], "")


def test_lower_case_is_masked_in_strings_files_and_a_loaded_database(fasta):
    letters = "GATTCGAGCTTAGGCTAACGtccatgtggaTCCGTTAAGCATCGGTACTGAC"
    path = fasta("t.fa", {"t": letters})
    for database in (
        [letters],
        path,
        sw.Database(path),
        pickle.loads(pickle.dumps(sw.Database(path))),
    ):
        scores = [
            sw.search([letters.upper()], database, mask=mask)[0].score
            for mask in (None, ["lowercase"])
        ]
        assert scores == [104, 84]
    assert sw.pdist([letters, letters.upper()], mask="lowercase").tolist() == [84]


def test_seeds_an_audit_and_reciprocal_hits_are_those_of_the_command(swathe, datasets):
    files = datasets / "queries.fa", datasets / "proteins.fa"
    with pytest.warns(sw.SwatheWarning, match="audit of 5 of the 5 queries"):
        hits = sw.search(*files, sensitivity="low", audit=5, reciprocal=True)
    rows = swathe.rows("search", *files, "--sensitivity", "low", "--reciprocal")
    assert [[hit.query_id, hit.target_id] for hit in hits] == [row[:2] for row in rows] != []
