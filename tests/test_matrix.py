"""`swathe matrix`."""

import io

from Bio.Align import substitution_matrices

BLOCK = "BABA\nAAAC\nAACC\nAABA\nAACC\nAABC\n"


def parse(text):
    return substitution_matrices.read(io.StringIO(text))


def test_every_listed_matrix_is_shown_and_read_back(swathe, tmp_path):
    rows = swathe.rows("matrix", "list")
    assert ["BLOSUM62", "protein", "11/1"] in rows and ["NUC.4.4", "dna", "5/2"] in rows
    for name, *_ in rows:
        swathe("matrix", "show", name, "-o", tmp_path / "shown")
        assert swathe("matrix", "show", tmp_path / "shown") == (tmp_path / "shown").read_text()
    ours, theirs = (
        parse(swathe("matrix", "show", "eblosum62")),
        substitution_matrices.load("BLOSUM62"),
    )
    assert dict(ours.items()) == dict(theirs.items())


def test_a_block_gives_its_known_scores_and_align_reads_them(swathe, tmp_path):
    path = tmp_path / "built"
    swathe("matrix", "build", "-", "--decimals", 2, "-o", path, input=BLOCK)
    matrix = parse(path.read_text())
    scores = [matrix[a, b] for a, b in ["AA", "AB", "AC", "BB", "BC", "CC"]]
    assert scores == [0.70, -1.09, -1.61, 1.70, 0.53, 1.80]
    options = ["--matrix", path, "--columns", "score"]
    assert swathe("align", "--strings", "ABC", "ACC", *options) == "3.03\n"
    assert parse(swathe("matrix", "build", "-", input=BLOCK))["A", "C"] == -2


def test_clustering_counts_close_sequences_as_one(swathe):
    def build(block, *options):
        return swathe("matrix", "build", "-", "--decimals", 3, *options, input=block)

    once = BLOCK.replace("AACC\n", "", 1)
    assert build(BLOCK, "--cluster", 100) == build(once) != build(BLOCK)


def test_a_pair_never_seen_gets_the_floor_and_a_warning(swathe, fasta):
    blocks = fasta("blocks.fa", {"one": "AC", "two": "AC"})
    done = swathe.run("matrix", "build", blocks)
    assert parse(done.stdout)["A", "C"] == -1
    assert "floor of -1: AC" in done.stderr
    assert swathe.run("matrix", "build", blocks, "--quiet").stderr == ""


def test_mistakes_are_refused(swathe, tmp_path):
    assert "BLOSUM62" in swathe.run("matrix", "show", "BLOSUM63", status=2).stderr
    assert "missing" in swathe.run("matrix", "build", tmp_path / "missing", status=1).stderr
    assert "line 2" in swathe.run("matrix", "build", "-", input="AAC\nAA\n", status=1).stderr
    swathe.run("matrix", "build", "-", "--decimals", 4, input=BLOCK, status=2)
    swathe.run("matrix", "build", "-", "--cluster", 101, input=BLOCK, status=2)
