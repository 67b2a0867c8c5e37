#!/usr/bin/env python3
"""Times the Python package: a loop over short pairs against parasail and Biopython, `pdist`
against the command, and `cdist` of words against rapidfuzz. Contenders take turns on one thread,
and their answers must agree."""

import argparse
import random
import string
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy
import parasail
import swathe
from Bio import SeqIO
from Bio.Align import PairwiseAligner, substitution_matrices
from rapidfuzz import distance, process

ROOT = Path(__file__).resolve().parent.parent
LENGTH = 100
PAIRS = 1000
WORDS = 4000


def race(title: str, rounds: int, contenders: dict[str, Callable[[], object]]) -> list[object]:
    """Prints each one's best time and its ratio to the first's, and gives their answers."""
    best = dict.fromkeys(contenders, float("inf"))
    answers = {}
    for _ in range(rounds):
        for name, run in contenders.items():
            start = time.perf_counter()
            answers[name] = run()
            best[name] = min(best[name], time.perf_counter() - start)
    print(title)
    for name, seconds in best.items():
        print(f"  {name:32}{1000 * seconds:10.2f} ms{seconds / next(iter(best.values())):8.2f}x")
    return list(answers.values())


def time_loops(proteins: Path, mode: str, rounds: int) -> None:
    with proteins.open() as file:
        letters = "".join(str(record.seq) for record in SeqIO.parse(file, "fasta"))
    letters = letters.replace("U", "C")
    pieces = [letters[at : at + LENGTH] for at in range(0, len(letters) - LENGTH, LENGTH)]
    pairs = list(zip(pieces, pieces[1:], strict=False))[:PAIRS]
    ours = swathe.Aligner(mode=mode, matrix="EBLOSUM62", gap_first=12, gap_extend=1)
    matrix = substitution_matrices.load("BLOSUM62")
    theirs = PairwiseAligner(
        mode=mode, substitution_matrix=matrix, open_gap_score=-12, extend_gap_score=-1
    )

    def with_parasail(name: str) -> Callable[[], object]:
        score = getattr(parasail, name)
        return lambda: [score(a, b, 12, 1, parasail.blosum62).score for a, b in pairs]

    prefix = "sw" if mode == "local" else "nw"
    kernels = [f"{prefix}_{kind}" for kind in ("striped_16", "scan_16", "striped_sat")]
    contenders: dict[str, Callable[[], object]] = {
        "swathe Aligner.score": lambda: [ours.score(a, b) for a, b in pairs],
        **{f"parasail {name}": with_parasail(name) for name in kernels},
        "Biopython": lambda: [theirs.score(a, b) for a, b in pairs],
    }
    answers = race(f"{len(pairs)} {mode} pairs of {LENGTH} residues", rounds, contenders)
    if any(answer != answers[0] for answer in answers):
        raise SystemExit("the scores differ")


def time_pdist(sequences: Path, binary: Path, rounds: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scores.npy")
        command = [str(binary), "allvsall", str(sequences), "--threads=1", "--format=npy"]
        contenders: dict[str, Callable[[], object]] = {
            "swathe allvsall": lambda: subprocess.run([*command, f"-o{path}"], check=True),
            "swathe.pdist": lambda: swathe.pdist(sequences, threads=1),
        }
        _, condensed = race(f"All pairs of {sequences.name}", rounds, contenders)
        table = numpy.load(path)
    if not numpy.array_equal(numpy.asarray(condensed), table[numpy.triu_indices(len(table), 1)]):
        raise SystemExit("the scores differ")


def time_words(rounds: int) -> None:
    draw, scorer = random.Random(1), distance.Levenshtein.distance
    lengths = [draw.randint(3, 16) for _ in range(2 * WORDS)]
    words = ["".join(draw.choices(string.ascii_lowercase, k=length)) for length in lengths]
    queries, targets = words[:WORDS], words[WORDS:]
    contenders: dict[str, Callable[[], object]] = {
        "swathe.cdist": lambda: swathe.cdist(
            queries, targets, value="distance", preset="edit", alphabet="text", threads=1
        ),
        "rapidfuzz cdist": lambda: process.cdist(queries, targets, scorer=scorer, workers=1),
    }
    ours, theirs = race(f"{WORDS} by {WORDS} words of 3 to 16 letters", rounds, contenders)
    if not numpy.array_equal(numpy.asarray(ours), numpy.asarray(theirs)):
        raise SystemExit("the distances differ")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("proteins", type=Path, nargs="?", default=ROOT / "datasets/proteins.fa")
    parser.add_argument("--binary", type=Path, default=ROOT / "target/release/swathe")
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    for mode in ("local", "global"):
        time_loops(arguments.proteins, mode, arguments.rounds)
    time_pdist(arguments.proteins, arguments.binary, arguments.rounds)
    time_words(arguments.rounds)


if __name__ == "__main__":
    main()
