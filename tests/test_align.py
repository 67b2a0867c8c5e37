"""`swathe align`: known cases, formats, cut-offs and refusals."""

import gzip
import io
import json
import math
import re
import subprocess
from pathlib import Path

import pytest
from Bio import AlignIO, SeqIO
from test_align_oracles import biopython, rescore

LINES = (Path(__file__).parent / "cases" / "pairs.tsv").read_text().splitlines()
CASES = [line.split("\t") for line in LINES if not line.startswith("#")]
SPANS = "score,qstart,qend,sstart,send,cigar"
QUERIES = {"q1": "ACGTTGCAAGGCTA", "q2": "TTTT", "q3": ""}
TARGETS = {"t1": "GGACGTTCCAAGCTAGG", "t2": "ACGTTGCAAGGCTA", "t3": "CCC"}


@pytest.fixture
def files(fasta):
    return fasta("queries.fa", QUERIES), fasta("targets.fa", TARGETS)


@pytest.mark.parametrize("backend", ["auto", "portable", "scalar"])
@pytest.mark.parametrize("case", CASES, ids=[case[0] for case in CASES])
def test_known_pairs(swathe, case, backend):
    _, options, query, target, score, cigar = case
    words = options.split()
    command = ["align", "--strings", query, target, *words, "--backend", backend, "--columns"]
    [row] = swathe.rows(*command, SPANS)
    assert row[0] == score == swathe(*command, "score").strip()
    if cigar == "any":
        oracle = biopython(dict(zip(words[::2], words[1::2], strict=True)))
        assert rescore(oracle, query, target, row) == float(score)
    else:
        assert row[-1] == cigar


def test_the_default_is_a_global_drawing_and_a_table_has_score_and_cigar(swathe):
    command = ["align", "--strings", "GATTACA", "GATCACCA"]
    assert "Query  1 GATTA-CA 7\n         |||.| ||\nTarget 1 GATCACCA 8\n" in swathe(*command)
    expected = "query\ttarget\t75.000\t8\t1\t1\t1\t7\t1\t8\t2\t3=1X1=1D2=\n"
    assert swathe(*command, "--format", "tsv") == expected
    assert json.loads(swathe(*command, "--format", "jsonl"))["cigar"] == "3=1X1=1D2="
    assert swathe(*command, "--format", "fasta") == ">query\nGATTA-CA\n>target\nGATCACCA\n"


def test_strings_may_be_empty_or_any_text(swathe):
    def distance(query, target):
        options = ["--preset", "edit", "--columns", "distance,qlen,cigar"]
        return swathe.rows("align", "--strings", query, target, *options)[0]

    assert distance("", "") == ["0", "0", "*"]
    assert distance("a b", "") == ["3", "3", "3I"]
    assert distance("naïve", "Naive") == ["2", "5", "1X1=1X2="]


def test_each_query_meets_each_target_or_its_own(swathe, files):
    options = ["--columns", "qseqid,sseqid"]
    assert swathe.rows("align", *files, *options) == [[q, t] for q in QUERIES for t in TARGETS]
    paired = swathe.rows("align", *files, "--paired", *options)
    assert paired == [["q1", "t1"], ["q2", "t2"], ["q3", "t3"]]


def test_threads_pipes_and_compression_change_nothing(swathe, datasets, tmp_path):
    queries, targets = datasets / "queries.fa", datasets / "proteins.fa"
    options = ["--mode", "local", "--format", "blast7"]
    expected = swathe("align", queries, targets, *options, "--threads", 1)
    assert expected.count("# 400 hits found") == 5
    assert swathe("align", "-", targets, *options, input=queries.read_text()) == expected
    piped = swathe("align", queries, "-", *options, "--threads", 3, input=targets.read_text())
    assert piped == expected.replace(str(targets), "stdin")
    swathe("align", queries, targets, *options, "-o", tmp_path / "out.gz")
    assert gzip.decompress((tmp_path / "out.gz").read_bytes()).decode() == expected


def test_targets_too_large_to_keep_are_read_again_for_each_query(swathe, fasta):
    targets = fasta("t.fa", {f"t{at} {'padding ' * 8192}": "ACGT" for at in range(1100)})
    assert targets.stat().st_size > 64 << 20
    queries = fasta("q.fa", {"a": "ACGT", "b": "ACGA"})
    rows = swathe.rows("align", queries, targets, "--columns", "qseqid,sseqid,score")
    scores = {"a": "8", "b": "3"}
    assert rows == [[query, f"t{at}", scores[query]] for query in "ab" for at in range(1100)]


def test_unequal_counts_are_an_error_and_leave_no_file(swathe, fasta, files, tmp_path):
    short, output = fasta("short.fa", {"only": "ACGT"}), tmp_path / "out.tsv"
    error = swathe.run("align", files[0], short, "--paired", "-o", output, status=1).stderr
    assert "short.fa ends after record 1" in error
    assert not output.exists()


@pytest.mark.parametrize("column", ["score", "cigar"])
@pytest.mark.parametrize(
    "options, flag, limits",
    [
        ("--preset edit", "--max-distance", [2.999, 3, 3.001]),
        ("--preset lcs", "--max-distance", [4, 5, 6]),
        ("--preset edit", "--min-score", [-2, -3, -4]),
        ("--preset water --alphabet protein", "--min-score", [17.001, 17, 16.5]),
        ("--preset edit --gap-cost log:1.5,1", "--max-distance", [3.499, 3.5, 4]),
    ],
)
def test_a_cut_off_passes_the_optimum_exactly(swathe, options, flag, limits, column):
    command = ["align", "--strings", "kitten", "sitting", *options.split(), "--columns", column]
    whole = swathe(*command)
    assert whole
    assert [swathe(*command, flag, limit) for limit in limits] == ["", whole, whole]


def test_e_values_are_those_of_a_search_of_the_one_target(swathe, datasets, fasta):
    first = next(SeqIO.parse(datasets / "queries.fa", "fasta")).seq
    pair = fasta("q.fa", {"q": first[:40]}), fasta("t.fa", {"t": first[20:]})
    columns = ["--columns", "evalue,bitscore"]
    [local] = swathe.rows("align", *pair, "--mode", "local", *columns)
    assert [local] == swathe.rows("search", *pair, *columns)
    assert 0 < float(local[0]) < 1e-6 and math.isfinite(float(local[1]))
    for options in ["--mode global", "--preset water", "--mode local --gap-cost log:11,1"]:
        assert swathe.rows("align", *pair, *options.split(), *columns) == [["NA", "NA"]]


def test_mappings_have_one_primary_line_for_each_query(swathe, files):
    lines = swathe.rows("align", *files, "--mode", "local", "--min-score", 9, "--format", "sam")
    placed = [line[:4] for line in lines if not line[0].startswith("@")]
    unmapped = [[query, "4", "*", "0"] for query in ("q2", "q3")]
    assert placed == [["q1", "256", "t1", "3"], ["q1", "0", "t2", "1"], *unmapped]
    lines = swathe.rows("align", *files, "--mode", "local", "--min-score", 9, "--format", "paf")
    assert [(line[5], line[-2]) for line in lines] == [("t1", "tp:A:S"), ("t2", "tp:A:P")]


def test_biopython_reads_the_emboss_format(swathe, datasets):
    command = ["align", datasets / "queries.fa", datasets / "queries.fa", "--preset", "needle"]
    report = list(AlignIO.parse(io.StringIO(swathe(*command, "--format", "emboss")), "emboss"))
    rows = swathe.rows(*command, "--columns", "score,nident,length")
    assert len(rows) == 25
    assert [[float(cell) for cell in row] for row in rows] == [
        [one.annotations["score"], one.annotations["identity"], len(one[0])] for one in report
    ]


@pytest.mark.parametrize(
    "options, message",
    [
        ("--paired", "cannot be used with"),
        ("--max-distance 3", "needs a scoring that measures distance"),
        ("--preset edit --max-distance -1", "is negative"),
        ("--format pair --columns score", "no columns"),
        ("--format sam --alphabet protein", "cannot hold proteins"),
        ("--format lcs --mode local", "always uses --preset lcs"),
        ("--format supersequence --match 3", "always uses --preset lcs"),
        ("--format lcs --preset edit", "always uses --preset lcs"),
    ],
)
def test_contradictions_are_usage_errors(swathe, options, message):
    done = swathe.run("align", "--strings", "ACGT", "AGT", *options.split(), status=2)
    assert message in done.stderr and not done.stdout


def test_bad_input_is_named_with_a_remedy(swathe, files):
    assert "--strings" in swathe.run("align", "ACGT", "ACT", status=1).stderr
    error = swathe.run("align", "--strings", "AC", "A#", "--alphabet", "dna", status=1).stderr
    assert "position 2: '#' is not a DNA letter" in error
    before = files[1].read_text()
    swathe.run("align", *files, "-o", files[1], status=1)
    assert files[1].read_text() == before


@pytest.mark.peers
@pytest.mark.parametrize("options", ["--mode local", "--mode global", "--preset needle --paired"])
def test_samtools_accepts_the_sam_and_agrees_on_nm(swathe, fasta, datasets, options):
    genes = {one.id: one.seq for one in list(SeqIO.parse(datasets / "rrna.fa", "fasta"))[:3]}
    reads = fasta("reads.fa", {f"read_{name}": gene[100:400] for name, gene in genes.items()})
    targets = fasta("genes.fa", dict(reversed(genes.items())))
    sam = swathe("align", reads, targets, *options.split(), "--format", "sam")
    command = ["samtools", "calmd", "-", targets]
    done = subprocess.run(command, input=sam, capture_output=True, text=True, check=True)
    assert done.stderr == ""
    assert done.stdout.count("MD:Z:") == (3 if "--paired" in options else 9)


@pytest.mark.peers
@pytest.mark.parametrize("tool", ["needle", "water"])
def test_the_presets_give_the_figures_of_emboss(swathe, fasta, datasets, tool):
    proteins = {one.id: one.seq for one in SeqIO.parse(datasets / "proteins.fa", "fasta")}
    queries = {one.id: one.seq for one in SeqIO.parse(datasets / "queries.fa", "fasta")}
    hits = swathe.rows("search", datasets / "queries.fa", datasets / "proteins.fa")
    pairs = [(queries[hit[0]], proteins[hit[1]]) for hit in hits]
    genes = [one.seq for one in SeqIO.parse(datasets / "rrna.fa", "fasta")]
    pairs += [(genes[0][200:300], gene[150:400]) for gene in genes[1:9]]

    def figures(report):
        return dict(re.findall(r"# (Length|Identity|Similarity|Gaps|Score): +([\d./]+)", report))

    unique = 0
    for query, target in pairs:
        pair = fasta("q.fa", {"q": query}), fasta("t.fa", {"t": target})
        command = [tool, *pair, "-auto", "-stdout"]
        theirs = figures(subprocess.run(command, capture_output=True, text=True, check=True).stdout)
        ours = figures(swathe("align", *pair, "--preset", tool, "--format", "emboss"))
        assert float(ours["Score"]) == float(theirs["Score"])
        if swathe("align", *pair, "--preset", tool, "--count-optimal").split()[-1] == "1":
            unique += 1
            assert ours == theirs
    assert unique >= 10
