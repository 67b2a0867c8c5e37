"""The classic variations of `swathe align`."""

import itertools
import math
import random
import re
from xml.etree import ElementTree

import pytest
from Bio import SeqIO
from rapidfuzz.distance import Indel

SVG = "{http://www.w3.org/2000/svg}"
ALL_ZERO = ["--match", 0, "--mismatch", 0, "--gap-open", 0, "--gap-extend", 0]


@pytest.fixture
def words(swathe):
    """Aligns two words."""

    def run(query, target, *options):
        return swathe("align", "--strings", query, target, "--alphabet", "text", *options)

    return run


def vowel_costs(path, letters):
    def cost(a, b):
        return 0 if a == b else 1 if {a, b} <= set("aeiou") else 2

    rows = [" ".join([a, *(str(cost(a, b)) for b in letters)]) for a in letters]
    path.write_text("\n".join(["  " + " ".join(letters), *rows]))
    return path


def test_a_long_gap_is_not_priced_as_two_short_ones(words):
    options = ["--match", 1, "--mismatch", 1, "--gap-cost", "table:1,5", "--columns", "score"]
    assert words("A", "ABA", *options) == "-3\n"


@pytest.mark.parametrize(
    "spec, cost",
    [("log:3,2", 3 + 2 * math.log(4)), ("quadratic:1,0.1", 2.6), ("two-piece:1,2,5,0.5", 7)],
)
@pytest.mark.parametrize("mode", ["global", "local", "semiglobal", "overlap"])
def test_gap_functions_work_in_every_mode(words, spec, cost, mode):
    options = ["--match", 5, "--mismatch", 9, "--gap-cost", spec, "--mode", mode]
    score, cigar = words("abcdef", "abcWXYZdef", *options, "--columns", "score,cigar").split()
    assert (float(score), cigar) == (round(30 - cost, 3), "3=4D3=")


@pytest.mark.parametrize("spec", ["log:10,2", "two-piece:5,2,30,0"])
def test_a_cdna_crosses_the_introns_of_its_gene(swathe, datasets, spec):
    options = ["--mode", "semiglobal", "--gap-cost", spec, "--columns", "cigar"]
    cigar = swathe("align", datasets / "cdna.fa", datasets / "gene.fa", *options)
    exons = [1, 51, 319, 394, 813, 877, 1171, 1252, 1348, 1448, 2389, 2484, 2572, 2682, 4647]
    introns = [start - end - 1 for end, start in zip(exons[1::2], exons[2::2], strict=True)]
    assert [int(length) for length in re.findall(r"(\d+)[ID]", cigar)] == introns


@pytest.mark.parametrize("letters, options", [("abiot", ["--gap-extend", 2]), ("abiot-", [])])
def test_costs_are_minimised(words, tmp_path, letters, options):
    options = ["--costs", vowel_costs(tmp_path / "costs", letters), *options]
    assert words("bait", "boot", *options, "--columns", "distance") == "2\n"
    table = words("boot", "bait", *options, "--format", "table")
    assert table.splitlines()[-1].split() == ["t", "8", "6", "5", "4", "[2]"]


def test_gap_costs_per_letter_replace_extend(swathe, tmp_path):
    matrix = tmp_path / "matrix"
    matrix.write_text("  A  C  -\nA  2 -9 -1\nC -9  2 -4\n- -1 -4  0\n")
    command = ["align", "--strings", "CAAC", "CC", "--matrix", matrix, "--columns", "score,cigar"]
    assert swathe.rows(*command) == [["2", "1=2I1="]]
    assert swathe.rows(*command, "--gap-open", 0.5) == [["1.5", "1=2I1="]]
    for flags in ["--gap-extend 1", "--gap-cost log:1,1", "--circular", "--count-optimal"]:
        assert "letter" in swathe.run(*command[:6], *flags.split(), status=2).stderr


def test_counts_are_exact_big_integers(words):
    count = words("a" * 90, "b" * 70, *ALL_ZERO, "--count-optimal", "--distinct", "pairs")
    assert int(count) == math.comb(160, 70)
    delannoy = sum(math.comb(90, k) * math.comb(70, k) * 2**k for k in range(71))
    assert int(words("a" * 90, "b" * 70, *ALL_ZERO, "--count-optimal")) == delannoy


def test_optima_are_listed_up_to_the_limit(words):
    assert words("aaa", "a", "--all-optimal", 9, "--columns", "sseq").split() == [
        "--a",
        "-a-",
        "a--",
    ]
    many = words("a" * 99, "b" * 99, *ALL_ZERO, "--all-optimal", 500, "--columns", "cigar")
    assert len(set(many.split())) == 500
    assert "# 2 hits found" in words("aaa", "a", "--all-optimal", 2, "--format", "blast7")
    assert words("aaa", "a", "--all-optimal", 2, "--max-distance", 1) == ""


def test_subsequences_and_supersequences(swathe, fasta):
    def is_within(part, whole):
        rest = iter(whole)
        return all(letter in rest for letter in part)

    rng = random.Random(5)
    sides = [["".join(rng.choices("ACGT", k=k)) for k in rng.sample(range(300), 40)] for _ in "qt"]
    files = [fasta(f"{at}.fa", dict(enumerate(side))) for at, side in enumerate(sides)]
    options = ["--format lcs", "--format supersequence", "--preset lcs --columns distance"]
    lines = [swathe("align", *files, "--paired", *one.split()).splitlines() for one in options]
    for query, target, common, both, distance in zip(*sides, *lines, strict=True):
        assert int(distance) == Indel.distance(query, target)
        assert (
            2 * len(common) + int(distance) == len(query) + len(target) == len(both) + len(common)
        )
        assert all(is_within(common, one) and is_within(one, both) for one in (query, target))


def test_the_rotation_is_reported_and_a_gap_may_span_the_origin(words):
    options = ["--circular", "--match", 2, "--mismatch", 3, "--gap-open", 5, "--gap-extend", 2]
    pair = "xabcdefyz", "defabc"
    row = words(*pair, *options, "--columns", "score,qstart,qend,sstart,send").split()
    assert row == ["1", "8", "16", "4", "9"]
    expected = ">query rotation=7\nyzxabcdef\n>target rotation=3\n---abcdef\n"
    assert words(*pair, *options, "--format", "fasta") == expected


def test_mitochondria_score_the_same_wherever_they_are_cut(swathe, datasets, fasta):
    human, orang = (datasets / f"mt-{name}.fa" for name in ("human", "orang"))
    letters = SeqIO.read(orang, "fasta").seq

    def turned(by):
        return fasta(f"{by}.fa", {"orang": letters[by:] + letters[:by]})

    options = ["--circular", "--columns", "score,qstart,sstart"]
    [[score, query_start, start]] = swathe.rows("align", human, orang, *options)
    [again] = swathe.rows("align", human, turned(5000), *options)
    assert again == [score, query_start, str((int(start) - 5001) % len(letters) + 1)]
    linear = [
        swathe("align", human, turned(by), "--columns", "score") for by in (0, int(start) - 1)
    ]
    assert int(linear[0]) < int(linear[1]) == int(score)


def test_all_rotations_score_as_each_does_alone(words):
    query, target = "abc", "cabb"
    expected = [
        f"{i}\t{j}\t" + words(query[i:] + query[:i], target[j:] + target[:j], "--columns", "score")
        for i, j in itertools.product(range(3), range(4))
    ]
    assert words(query, target, "--all-rotations") == "".join(expected)


def test_lazy_evaluation_reports_its_entries(words, swathe, fasta):
    assert words("FREIZEIT", "ZEITGEIST", "--lazy") == "5\t55\t90\n"
    same = fasta("same.fa", {"same": "ACGT"})
    assert swathe("align", same, same, "--lazy") == "same\tsame\t0\t5\t25\n"


def test_the_table_marks_the_path(words):
    assert words("at", "cat", "--format", "table").splitlines() == [
        "query against target: distance 1",
        "      c  a  t",
        "  [0][1] 2  3",
        "a  1  1 [1] 2",
        "t  2  2  2 [1]",
    ]


def test_a_short_pair_is_drawn_with_numbers_and_arrows(words):
    drawing = ElementTree.fromstring(words("<&", "a<&", "--format", "svg"))
    texts = [text.text for text in drawing.iter(f"{SVG}text")]
    assert "".join(texts[1:]) == "<&" + "a<&" + "0123" + "1112" + "2221"
    assert [arrow.get("fill") for arrow in drawing.iter(f"{SVG}path")].count("#c2410c") == 3


def test_a_long_pair_is_drawn_as_its_path(words):
    drawing = ElementTree.fromstring(words("a" * 180, "a" * 180 + "b" * 180, "--format", "svg"))
    assert drawing.find(f"{SVG}polyline").get("points") == "110.0,92.0 470.0,452.0 830.0,452.0"
    assert "Target position (target)" in [text.text for text in drawing.iter(f"{SVG}text")]


def test_one_drawing_holds_one_pair(swathe, datasets):
    done = swathe.run("align", *[datasets / "queries.fa"] * 2, "--format", "svg", status=2)
    assert "one pair" in done.stderr and not done.stdout


@pytest.mark.parametrize(
    "options",
    ["--gap-cost quadratic:1,1", "--count-optimal", "--all-rotations", "--lazy", "--format table"],
)
def test_a_pair_too_large_is_refused_with_the_limit(swathe, datasets, options):
    pair = datasets / "mt-human.fa", datasets / "mt-orang.fa"
    error = swathe.run("align", *pair, "--preset", "edit", *options.split(), status=1).stderr
    assert re.search(r"16569 by 16499 letters is too large.*the limit is \d+", error)


@pytest.mark.parametrize(
    "options",
    [
        "--gap-cost cubic:1,2",
        "--gap-cost log:1,2 --gap-open 3",
        "--gap-cost log:1,2 --circular",
        "--gap-cost log:1,2 --count-optimal",
        "--gap-cost log:1,2 --format emboss",
        "--gap-cost log:1,2 --format lcs",
        "--distinct pairs",
        "--all-optimal 0",
        "--all-optimal 3 --count-optimal",
        "--all-optimal 3 --format svg",
        "--count-optimal --format pair",
        "--count-optimal --columns score",
        "--count-optimal --min-score 3",
        "--circular --mode overlap",
        "--circular --free-ends send",
        "--circular --format sam",
        "--circular --format table",
        "--all-rotations",
        "--all-rotations --gap-open 0 --all-optimal 2",
        "--lazy --match 2",
        "--format table --columns score",
        "--format svg --outfmt 6",
    ],
)
def test_what_makes_no_sense_is_a_usage_error(swathe, options):
    done = swathe.run("align", "--strings", "ACGT", "AGT", *options.split(), status=2)
    assert done.stderr.startswith("error:") and not done.stdout


def test_the_manual_shows_what_is_printed(swathe, datasets, tmp_path):
    manual = (datasets.parent / "docs" / "classic.md").read_text(encoding="utf-8")
    vowel_costs(tmp_path / "vowels.txt", "abiot-")
    (tmp_path / "datasets").symlink_to(datasets)
    examples = re.findall(r"^\$ (?:printf '(.*)' \| )?swathe (.*)\n([^$`]*)", manual, re.MULTILINE)
    assert len(examples) == manual.count("\n$ ") > 0
    for given, command, shown in examples:
        assert swathe(*command.split(), input=given.replace("\\n", "\n"), cwd=tmp_path) == shown
