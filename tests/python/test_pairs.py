"""`align`, `edit_distance` and `Aligner`, against the command and against Biopython."""

import json
import math
import random
from pathlib import Path

import numpy
import pytest
import swathe as sw
from Bio.Align import PairwiseAligner, substitution_matrices
from Bio.Seq import MutableSeq, Seq
from Bio.SeqRecord import SeqRecord

PROTEINS = ("MKTAYIAKQRQISFVKSHFSRQ", "GGMKTAWIAKQISFVKSHFDD")
DNA = ("ttACGTNACGGTCATTTTTGCA", "ACGTAACGGACATGCAgg")
TEXT = ("naïve Café", "native café!")


@pytest.mark.parametrize(
    ("pair", "options"),
    [
        (PROTEINS, {}),
        (PROTEINS, {"matrix": "pam30", "mode": "semiglobal"}),
        (PROTEINS, {"preset": "needle"}),
        (PROTEINS, {"gap_first": 7.5, "gap_extend": 0.25, "free_ends": "sstart,qend"}),
        (PROTEINS, {"gap_cost": "log:9,2"}),
        (PROTEINS, {"mode": "local"}),
        (PROTEINS, {"mode": "local", "gap_cost": "table:12,13"}),
        (DNA, {}),
        (DNA, {"preset": "blastn"}),
        (DNA, {"alphabet": "protein", "backend": "scalar", "threads": 1}),
        (DNA, {"match": 1, "mismatch": -4, "gap_open": 2, "mode": "overlap"}),
        (DNA, {"iupac": True}),
        (DNA, {"preset": "lcs"}),
        (TEXT, {}),
        (("", "ACGT"), {}),
    ],
)
def test_an_alignment_is_the_commands(swathe, flags, pair, options):
    command = ["align", "--strings", *pair, *flags(options)]
    columns = "score,distance,cigar,qstart,qend,sstart,send,qseq,sseq,positive"
    row = json.loads(swathe(*command, "--format", "jsonl", "--columns", columns))
    found = sw.align(*pair, **options)
    assert list(row.values()) == [
        *(found.score, found.distance, found.cigar),
        *(found.query_start + 1, found.query_end, found.target_start + 1, found.target_end),
        *(found.gapped_query, found.gapped_target, found.positives),
    ]
    assert type(found.score) is type(row["score"])
    assert str(found) == swathe(*command).rstrip("\n")
    assert sw.Aligner(**options).score(*pair) == found.score


@pytest.mark.parametrize("mode", ["global", "local"])
def test_scores_are_biopythons_under_its_own_matrix(mode):
    matrix = substitution_matrices.load("BLOSUM45")
    theirs = PairwiseAligner(
        mode=mode, substitution_matrix=matrix, open_gap_score=-10, extend_gap_score=-0.5
    )
    ours = sw.Aligner(mode=mode, matrix=matrix, gap_first=10, gap_extend=0.5, alphabet="protein")
    dice = random.Random(1)
    letters = ["".join(dice.choices(matrix.alphabet, k=dice.randint(1, 150))) for _ in range(800)]
    pairs = list(zip(letters[::2], letters[1::2], strict=True))
    assert ours.score_pairs(pairs) == [theirs.score(*pair) for pair in pairs]
    assert ours.align_pairs(map(list, pairs), threads=3) == [ours.align(*pair) for pair in pairs]


@pytest.mark.parametrize(
    "kind",
    [str.encode, lambda s: bytearray(s, "ascii"), numpy.str_, Seq, MutableSeq],
)
def test_every_kind_of_sequence_aligns_alike(kind):
    assert sw.align(*map(kind, PROTEINS)) == sw.align(*PROTEINS)


def test_a_record_lends_its_header_to_the_view_and_html_is_escaped():
    found = sw.align(SeqRecord(Seq("ACGT"), id="a", description="<b> & c"), SeqRecord(Seq("ACT")))
    assert str(found).startswith("Query:  a <b> & c (length 4)\nTarget: target (length 3)\n")
    assert found._repr_html_().startswith("<pre>Query:  a &lt;b&gt; &amp; c (length 4)")
    assert repr(found) == "<Alignment score=-1 query=(0, 4) target=(0, 3) cigar='2=1I1='>"


def test_a_matrix_file_is_read_at_each_call_and_may_be_asymmetric(tmp_path):
    path = tmp_path / "matrix.txt"
    for score in (3, 4):
        path.write_text(f"  A C\nA 1 {score}\nC -1 1\n")
        assert sw.align("A", "C", matrix=path).score == score
        assert sw.align("C", "A", matrix=str(path)).score == -1
    assert sw.align("A", "C", costs=path, gap_open=9).distance == 1
    array = substitution_matrices.Array("AC", dims=2, data=numpy.array([[1.0, 2.5], [-1, 1]]))
    assert [sw.align(*pair, matrix=array).score for pair in ("AC", "CA")] == [2.5, -1]


def test_a_matrix_may_price_each_letters_gap(tmp_path):
    path = tmp_path / "gaps.txt"
    path.write_text("  a  b  -\na  1 -9 -4\nb -9  1 -2\n- -4 -2  0\n")
    assert sw.Aligner(matrix=path, alphabet="text").score_pairs([("ab", "ba")]) == [1 - 2 - 2]


def test_cutoffs_pass_at_the_optimum_and_not_past_it():
    assert [sw.edit_distance("kitten", "Sitting", limit) for limit in (2, 3, 4)] == [None, 3, 3]
    assert sw.edit_distance("ACGT", "acgt", max_distance=2**63) == 4
    for options in ({}, {"gap_cost": "log:1,1"}, {"circular": True}):
        aligner = sw.Aligner(**options)
        assert aligner.score("ACGT", "ACGT", min_score=8) == 8
        assert aligner.align_pairs([("ACGT", "ACGT")], min_score=8.001) == [None]
        assert sw.align("ACGT", "ACGT", min_score=9, **options) is None


@pytest.mark.parametrize("cut", [math.nan, 0.0001, 10**30])
def test_a_cutoff_that_is_no_score_is_a_value_error(cut):
    with pytest.raises(ValueError):
        sw.align("ACGT", "ACGT", min_score=cut)
    with pytest.raises(ValueError):
        sw.pdist(["ACGT", "ACGT"], min_score=cut)


def test_each_call_guesses_its_alphabet_and_a_batch_has_one():
    aligner = sw.Aligner()
    assert [aligner.score(s, s) for s in ("ACGT", "WWEF", "a b")] == [8, 33, 0]
    assert aligner.score_pairs([("ACGT", "ACGT"), ("WWEF", "WWEF")]) == [24, 33]
    assert aligner.score_pairs([]) == []
    with pytest.raises(ValueError, match="pair 2: query: position 3: '-' is not a DNA letter"):
        aligner.align_pairs([("ACGT", "ACGT"), ("AC-T", "ACGT")])


def test_circles_report_their_rotations():
    found = sw.align("GATTACAC", "CACGATTA", circular=True)
    assert (found.query_rotation, found.target_rotation, found.score) == (0, 3, 16)
    assert "Target: target rotation=3 " in str(found)


def test_optima_are_counted_exactly_and_listed_lazily():
    edit = sw.Aligner(preset="edit")
    assert edit.count_optimal("a" * 300, "a" * 150) == math.comb(300, 150)
    assert next(edit.all_optimal("a" * 300, "a" * 150)).distance == 150
    assert len(set(edit.all_optimal("aaaaa", "aaa"))) == 10
    lcs = sw.Aligner(preset="lcs", mismatch=1)
    assert [lcs.count_optimal("a", "b", distinct=how) for how in ("paths", "pairs")] == [2, 1]


@pytest.mark.parametrize(
    "options",
    [
        {"matrix": "BLOSUM63"},
        {"matrix": "BLOSUM62", "match": 1},
        {"gap_open": 1, "gap_first": 2},
        {"gap_first": 1, "gap_extend": 2},
        {"gap_open": 2_000_000},
        {"mode": "local", "free_ends": "qend"},
        {"mode": "overlap", "circular": True},
        {"match": 1},
        {"max_distance": 3},
    ],
)
def test_a_refusal_has_the_commands_words(complaint, flags, options):
    with pytest.raises(ValueError) as refusal:
        sw.align(*PROTEINS, **options)
    assert str(refusal.value) == complaint("align", "--strings", *PROTEINS, *flags(options))


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"mode": "glocal"}, ValueError, 'unknown mode "glocal"'),
        ({"gap_open": 0.0001}, ValueError, "gap_open: 0.0001 has more than three decimals"),
        ({"gap_open": math.nan}, ValueError, "not a number"),
        ({"gap_open": 10**400}, ValueError, "too large"),
        ({"gap_open": 1, "gap_first": 2}, ValueError, "two ways"),
        ({"threads": 0}, ValueError, "threads: 0 is not from 1 to 1024"),
        ({"threads": -(2**70)}, ValueError, "not from 1 to 1024"),
        ({"gap_cost": "log:1,1", "gap_open": 1}, ValueError, "cannot be used with"),
        ({"gap_cost": "log:1,1", "circular": True}, ValueError, "cannot be used with"),
        ({"matrix": substitution_matrices.load("SCHNEIDER")}, ValueError, "single letter"),
        ({"matrix": "no/such.txt"}, FileNotFoundError, "no/such.txt"),
        ({"matrix": 62}, TypeError, "matrix must be"),
        ({"gap_open": "11"}, TypeError, "gap_open: "),
        ({"threads": 1.5}, TypeError, "threads: "),
        ({"gapopen": None}, TypeError, "unexpected keyword argument 'gapopen'"),
    ],
)
def test_a_bad_option_is_refused_before_any_pair(options, error, words):
    with pytest.raises(error, match=words):
        sw.Aligner(**options)


@pytest.mark.parametrize("other", [None, 3, ["A"], Path("a.fa"), SeqRecord(None)])
def test_only_a_sequence_is_taken_as_one(other):
    with pytest.raises(TypeError, match="a sequence must be str, bytes"):
        sw.align(other, "ACGT")


@pytest.mark.parametrize("letters", [b"\xff", "\ud800", Seq(None, length=3)])
def test_letters_that_cannot_be_read_are_refused(letters):
    with pytest.raises(ValueError):
        sw.align(letters, "ACGT")


def test_two_strings_are_not_taken_for_two_pairs():
    with pytest.raises(TypeError, match="each pair must be"):
        sw.Aligner().align_pairs(("AC", "GT"))
