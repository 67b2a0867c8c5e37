"""`swathe allvsall`, beside parasail, RapidFuzz and the tools that read its formats."""

import io
import itertools
import json
import random
import re
import resource
import subprocess
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import parasail
import pytest
from Bio import Phylo, SeqIO
from Bio.Seq import reverse_complement
from rapidfuzz.distance import Levenshtein

SCORES = ("--columns", "qseqid,sseqid,score")
DNA = (7, 2, parasail.matrix_create("ACGT", 2, -3))
PROTEIN = (12, 1, parasail.blosum62)
SMALL = {"a": "ACGTACGT", "b": "ACGTTCGT", "c": "GGACGTACGT", "d": "ACGTACGT"}


def read(path):
    with open(path) as file:
        return {record.id: str(record.seq).upper() for record in SeqIO.parse(file, "fasta")}


@pytest.fixture(scope="module")
def rrna(datasets):
    """Without ambiguity codes, which parasail scores in its own way."""
    return {name: re.sub("[^ACGT]", "", seq) for name, seq in read(datasets / "rrna.fa").items()}


@pytest.fixture(scope="module")
def proteins(datasets):
    return dict(itertools.islice(read(datasets / "proteins.fa").items(), 70))


@pytest.fixture
def small(fasta):
    return fasta("small.fa", SMALL)


def table(text):
    return pd.read_csv(io.StringIO(text), sep="\t", index_col=0)


@pytest.mark.parametrize(
    ("name", "mode", "align", "pairs"),
    [
        ("rrna", "global", parasail.nw_scan_32, itertools.combinations),
        ("proteins", "global", parasail.nw_scan_32, itertools.combinations),
        ("proteins", "local", parasail.sw_scan_32, itertools.combinations),
        ("proteins", "semiglobal", parasail.sg_dx_scan_32, itertools.permutations),
    ],
)
def test_scores_equal_parasails(swathe, fasta, request, name, mode, align, pairs):
    records = request.getfixturevalue(name)
    costs, flags = (DNA, ()) if name == "rrna" else (PROTEIN, ("--matrix", "EBLOSUM62"))
    if flags:
        flags += ("--gap-open", 11, "--gap-extend", 1)
    expected = [
        [a, b, str(align(records[a], records[b], *costs).score)] for a, b in pairs(records, 2)
    ]
    command = ("allvsall", fasta("set.fa", records), "--mode", mode, *flags)
    assert swathe.rows(*command, *SCORES) == expected
    assert [row[:3] for row in swathe.rows(*command)] == expected


def test_edit_distances_equal_rapidfuzzs_and_numpy_loads_them(swathe, fasta, rrna, tmp_path):
    flags = ("--preset", "edit", "--value", "distance", "--format", "npy")
    swathe("allvsall", fasta("set.fa", rrna), *flags, "-o", tmp_path / "d.npy")
    expected = [[Levenshtein.distance(a, b) for b in rrna.values()] for a in rrna.values()]
    assert np.load(tmp_path / "d.npy").tolist() == expected


def test_shuffling_changes_no_value(swathe, fasta, proteins):
    shuffled = dict(random.Random(1).sample(list(proteins.items()), len(proteins)))
    flags = ("--format", "matrix", "--value", "identity")
    plain = table(swathe("allvsall", fasta("plain.fa", proteins), *flags))
    other = table(swathe("allvsall", fasta("shuffled.fa", shuffled), *flags))
    assert other.loc[plain.index, plain.columns].equals(plain)


def test_threads_and_back_ends_change_no_byte(swathe, fasta, proteins):
    path = fasta("set.fa", dict(itertools.islice(proteins.items(), 16)))
    command = ("allvsall", path, "--mode", "overlap", "--columns", "std,score,cigar")
    expected = swathe(*command, "--backend", "scalar", "--threads", 1)
    assert swathe(*command, "--backend", "portable", "--threads", 3) == expected
    assert swathe(*command) == expected


def test_rows_and_json(swathe, small):
    assert swathe("allvsall", small).splitlines() == [
        "a\tb\t11\t87.500",
        "a\tc\t7\t80.000",
        "a\td\t16\t100.000",
        "b\tc\t2\t70.000",
        "b\td\t11\t87.500",
        "c\td\t7\t80.000",
    ]
    first = swathe("allvsall", small, "--format", "jsonl").splitlines()[0]
    assert json.loads(first) == {"qseqid": "a", "sseqid": "b", "score": 11, "pident": 87.5}
    hits = re.findall(r"# (\d+) hits found", swathe("allvsall", small, "--outfmt", "7"))
    assert hits == ["3", "2", "1", "0"]


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (("--identity", "columns"), 8 / 12),
        (("--identity", "inner"), 8 / 10),
        (("--identity", "shorter"), 8 / 9),
        (("--identity", "longer"), 8 / 12),
        (("--mode", "overlap"), 8 / 10),
        (("--preset", "needle", "--gap-open", 3), 8 / 12),
    ],
)
def test_denominators(swathe, fasta, flags, expected):
    path = fasta("set.fa", {"a": "TTACGGATCAGC", "b": "ACGGTCTGC"})
    [[identity]] = swathe.rows("allvsall", path, "--columns", "pident", *flags)
    assert identity == f"{100 * expected:.3f}"


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (("--min-score", 11), "ab ad bd"),
        (("--min-score", 11.001), "ad"),
        (("--min-identity", 0.8), "ab ac ad bd cd"),
        (("--min-identity", 87.5), "ab ad bd"),
        (("--min-identity", "87.6%"), "ad"),
        (("--preset", "edit", "--max-distance", 1), "ab ad bd"),
        (("--preset", "lcs", "--max-distance", 2), "ab ac ad bd cd"),
        (("--nearest", 2), "ad ab ba bd ca cd da db"),
        (("--nearest", 1, "--min-score", 8), "ad ba da"),
    ],
)
def test_cuts(swathe, small, flags, expected):
    assert [a + b for a, b, *_ in swathe.rows("allvsall", small, *flags)] == expected.split()


def test_both_strands_give_the_better_one(swathe, fasta):
    path = fasta("set.fa", {"a": "AACCGTTGAC", "b": reverse_complement("GGAACCGTTGAC")})
    columns = ("--columns", "score,sstrand,qstart,qend,sstart,send,qseq,sseq", "--mode", "local")
    assert swathe.rows("allvsall", path, "--strand", "both", *columns) == [
        ["20", "minus", "1", "10", "10", "1", "AACCGTTGAC", "AACCGTTGAC"]
    ]


def test_tables(swathe, fasta, small):
    assert swathe("allvsall", small, "--format", "matrix", "--min-score", 3).splitlines() == [
        "\ta\tb\tc\td",
        "a\t16\t11\t7\t16",
        "b\t11\t16\tNA\t11",
        "c\t7\tNA\t20\t7",
        "d\t16\t11\t7\t16",
    ]
    lines = swathe("allvsall", small, "--format", "phylip").splitlines()
    assert lines[:2] == ["    4", "a          0 0.125 0.2 0"]
    one = fasta("one.fa", {"q": "ACGTACGT"})
    flags = ("--format", "matrix", "--value", "distance")
    assert swathe("allvsall", one, small, *flags) == "\ta\tb\tc\td\nq\t0\t0.125\t0.2\t0\n"
    assert swathe("allvsall", one, *flags) == "\tq\nq\t0\n"
    assert swathe("allvsall", one) == ""


def picture_texts(svg):
    return [text.text for text in ElementTree.fromstring(svg).findall(".//{*}text")]


def test_the_heat_map_puts_relatives_together(swathe, fasta):
    records = {"<x1>": "AAAAAAAA", "y&1": "CCCCGGGG", "<x2>": "AAAAAAAT", "y&2": "CCCCGGGT"}
    texts = picture_texts(swathe("allvsall", fasta("set.fa", records), "--format", "svg"))
    labels = [text for text in texts if text in records]
    assert sorted(labels[:4]) == sorted(records)
    assert labels[4:] == labels[:4]
    assert labels[0][:2] == labels[1][:2]


def short_reads(count):
    draw = random.Random(2)
    return {f"r{at}": "".join(draw.choices("ACGT", k=12)) for at in range(count)}


def test_a_large_heat_map_is_binned(swathe, fasta):
    flags = ("--format", "svg", "--value", "score")
    svg = swathe("allvsall", fasta("set.fa", short_reads(700)), *flags)
    assert "mean of 3 \N{MULTIPLICATION SIGN} 3 pairs" in picture_texts(svg)[1]
    assert len(svg) < 1_500_000


def test_a_table_that_cannot_fit_is_refused_at_once(swathe, fasta, tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))

    command = ("allvsall", fasta("set.fa", short_reads(30_000)), "--format", "npy")
    done = swathe.run(*command, "-o", tmp_path / "out.npy", status=1, preexec_fn=limit)
    assert "3.6 GB of memory" in done.stderr
    assert not (tmp_path / "out.npy").exists()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--value", "score"), "no --value"),
        (("--format", "matrix", "--columns", "score"), "has no columns"),
        (("--format", "phylip", "--nearest", 1), "without cuts"),
        (("--format", "phylip", "--mode", "semiglobal"), "symmetric"),
        (("--strand", "both", "--alphabet", "protein"), "only DNA"),
        (("--max-distance", 2), "measures distance"),
        (("--min-identity", 101), "a share such as"),
        (("--min-identity", "nan"), "a share such as"),
        (("--nearest", 0), "--nearest"),
    ],
)
def test_bad_usage(swathe, small, flags, message):
    assert message in swathe.run("allvsall", small, *flags, status=2).stderr


@pytest.mark.peers
def test_quicktree_builds_a_tree(swathe, datasets, rrna, tmp_path):
    swathe("allvsall", datasets / "rrna.fa", "--format", "phylip", "-o", tmp_path / "d.phy")
    newick = subprocess.check_output(["quicktree", "-in", "m", tmp_path / "d.phy"], text=True)
    tree = Phylo.read(io.StringIO(newick), "newick")
    assert {leaf.name for leaf in tree.get_terminals()} == set(rrna)
    assert tree.distance("E_coli", "Y_pestis") < tree.distance("E_coli", "B_subtilis")


@pytest.mark.peers
def test_mcl_finds_clusters(swathe, datasets):
    edges = swathe("allvsall", datasets / "rrna.fa", "--format", "abc", "--min-identity", 0.88)
    command = ["mcl", "-", "--abc", "-o", "-"]
    clusters = subprocess.check_output(command, input=edges, text=True, stderr=subprocess.DEVNULL)
    assert sorted(sorted(line.split()) for line in clusters.splitlines()) == [
        ["B_subtilis", "S_aureus"],
        ["C_botulinum", "C_tetani"],
        ["E_coli", "Y_pestis"],
    ]
