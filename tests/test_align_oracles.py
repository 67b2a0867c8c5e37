"""`swathe align` against Biopython and edlib, on seeded random pairs."""

import itertools
import random
import re

import edlib
import pytest
from Bio.Align import PairwiseAligner, substitution_matrices

DNA, PROTEIN = "ACGT", "ARNDCQEGHILKMFPSTWYV"
ENDS = ["qstart", "qend", "sstart", "send"]
FREE = {"global": "", "local": "", "semiglobal": "sstart,send", "overlap": ",".join(ENDS)}
MODES = [{"--mode": mode} for mode in FREE]
MODES += [
    {"--free-ends": ",".join(ends)} for n in (1, 2, 3) for ends in itertools.combinations(ENDS, n)
]
SCORINGS = {
    "blastn": (DNA, "--match 2 --mismatch 3 --gap-open 5 --gap-extend 2"),
    "free gaps": (DNA, "--match 1 --mismatch 1 --gap-open 0 --gap-extend 0"),
    "free extension": (DNA, "--match 3 --mismatch 2 --gap-open 4 --gap-extend 0"),
    "decimals": (DNA, "--match 1.25 --mismatch 0.875 --gap-open 0 --gap-extend 1.125"),
    "past 16 bits": (DNA, "--match 1001 --mismatch 1500 --gap-open 2000 --gap-extend 499"),
    "needle": (PROTEIN, "--matrix BLOSUM62 --gap-open 9.5 --gap-extend 0.5"),
}


def biopython(flags):
    """An aligner with these flags' meaning. Its first sequence, the "target", is our query."""
    oracle = PairwiseAligner(mode="local" if flags.get("--mode") == "local" else "global")
    if "--matrix" in flags:
        oracle.substitution_matrix = substitution_matrices.load(flags["--matrix"])
    else:
        oracle.match_score = float(flags["--match"])
        oracle.mismatch_score = -float(flags["--mismatch"])
    oracle.extend_gap_score = -float(flags["--gap-extend"])
    oracle.open_gap_score = -float(flags["--gap-extend"]) - float(flags["--gap-open"])
    names = ["left_deletion", "right_deletion", "left_insertion", "right_insertion"]
    for end, name in zip(ENDS, names, strict=True):
        if end in (flags.get("--free-ends") or FREE[flags["--mode"]]).split(","):
            setattr(oracle, f"{name}_score", 0)
    return oracle


def rescore(oracle, query, target, row):
    """Adds up the CIGAR and the overhangs of a row of score, qstart, qend, sstart, send, cigar."""
    i, query_end, j, target_end = int(row[1]) - 1, int(row[2]), int(row[3]) - 1, int(row[4])
    if oracle.mode == "global":
        overhangs = [i, len(query) - query_end, j, len(target) - target_end]
        names = ["left_deletion", "right_deletion", "left_insertion", "right_insertion"]
        assert not (overhangs[0] and overhangs[2]) and not (overhangs[1] and overhangs[3])
        for letters, name in zip(overhangs, names, strict=True):
            assert letters == 0 or getattr(oracle, f"open_{name}_score") == 0
    score, matrix = 0, oracle.substitution_matrix
    for count, operation in re.findall(r"(\d+)([=XID])", row[5]):
        length = int(count)
        if operation in "ID":
            score += oracle.open_internal_gap_score
            score += (length - 1) * oracle.extend_internal_gap_score
        else:
            for a, b in zip(query[i : i + length], target[j : j + length], strict=True):
                assert (a == b) == (operation == "=")
                if matrix is not None:
                    score += matrix[a, b]
                else:
                    score += oracle.match_score if a == b else oracle.mismatch_score
        i += length * (operation != "D")
        j += length * (operation != "I")
    assert (i, j) == (query_end, target_end)
    return score


def random_pairs(seed, letters, count, longest):
    """Pairs from identical to unrelated, with flanks that do not match."""
    rng = random.Random(seed)

    def word(most):
        return "".join(rng.choices(letters, k=rng.randint(0, most)))

    def variant(core, rate):
        changed = "".join(word(3) if rng.random() < rate else letter for letter in core)
        return word(rng.choice([0, 12])) + changed + word(rng.choice([0, 12])) or letters[0]

    cores = [(word(longest), rng.choice([0, 0.03, 0.2, 1])) for _ in range(count)]
    return [(variant(core, 0), variant(core, rate)) for core, rate in cores]


def run_paired(swathe, fasta, pairs, *options):
    files = [fasta(f"{side}.fa", dict(enumerate(p[side] for p in pairs))) for side in (0, 1)]
    rows = swathe.rows("align", *files, "--paired", *options)
    return [(*pair, row) for pair, row in zip(pairs, rows, strict=True)]


@pytest.mark.parametrize("name", SCORINGS)
def test_scores_and_paths_agree_with_biopython(swathe, fasta, name):
    letters, words = SCORINGS[name][0], SCORINGS[name][1].split()
    highest = 0
    for mode in MODES:
        flags = dict(zip(words[::2], words[1::2], strict=True)) | mode
        oracle, pairs = biopython(flags), random_pairs(f"{name} {mode}", letters, 50, 140)
        options = [*itertools.chain(*flags.items()), "--columns"]
        options = ["--alphabet", "dna" if letters == DNA else "protein", *options]
        rows = run_paired(swathe, fasta, pairs, *options, "score,qstart,qend,sstart,send,cigar")
        for query, target, row in rows:
            # Its `score` can be too high where a sequence of one letter meets a free end.
            expected = oracle.align(query, target).score
            assert float(row[0]) == expected == rescore(oracle, query, target, row), (flags, row)
            highest = max(highest, expected)
        alone = run_paired(swathe, fasta, pairs, *options, "score")
        assert [row[2][0] for row in alone] == [row[2][0] for row in rows]
    assert (highest > 32_767) == (name == "past 16 bits")


@pytest.mark.parametrize(
    "mode, theirs",
    [
        ({"--mode": "global"}, "NW"),
        ({"--mode": "semiglobal"}, "HW"),
        ({"--free-ends": "send"}, "SHW"),
    ],
)
def test_edit_distances_agree_with_edlib(swathe, fasta, mode, theirs):
    pairs = random_pairs(theirs, DNA, 500, 300) + random_pairs(theirs, DNA, 12, 6000)
    oracle = biopython({"--match": 0, "--mismatch": 1, "--gap-open": 0, "--gap-extend": 1} | mode)
    options = ["--preset", "edit", *itertools.chain(*mode.items()), "--columns"]
    rows = run_paired(swathe, fasta, pairs, *options, "distance,qstart,qend,sstart,send,cigar")
    for query, target, row in rows:
        expected = edlib.align(query, target, mode=theirs)["editDistance"]
        assert int(row[0]) == expected == -rescore(oracle, query, target, row)
    alone = run_paired(swathe, fasta, pairs, *options, "distance")
    assert [row[2][0] for row in alone] == [row[2][0] for row in rows]


@pytest.mark.parametrize("mode", ["global", "local", "semiglobal", "overlap"])
def test_counts_of_optima_agree_with_biopython(swathe, fasta, mode):
    flags = {"--match": 2, "--mismatch": 1, "--gap-open": 1, "--gap-extend": 1, "--mode": mode}
    oracle, pairs = biopython(flags), random_pairs(mode, DNA, 150, 40)
    options = [*itertools.chain(*flags.items()), "--count-optimal"]
    for query, target, row in run_paired(swathe, fasta, pairs, *options):
        # Biopython has no empty local alignment.
        assert int(row[2]) == max(1, len(oracle.align(query, target))), (query, target)
