"""Prints blast_values.txt: what the installed BLAST+ reports for every scoring that it supports.

Usage: python3 blast_values.py [ROWS_PER_SCORING] > blast_values.txt
"""

import itertools
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

MATRICES = ["BLOSUM45", "BLOSUM50", "BLOSUM62", "BLOSUM80", "BLOSUM90", "PAM30", "PAM70", "PAM250"]
REWARDS = "1/1 1/2 1/3 1/4 1/5 2/3 2/5 2/7 3/2 3/4 4/5 5/4 2/2 2/4 4/6 6/9"
AMINO_ACIDS = "FFLLSSSSYY**CC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"
CODONS = dict(zip(AMINO_ACIDS, map("".join, itertools.product("TCAG", repeat=3)), strict=True))
ROWS = int(sys.argv[1]) if sys.argv[1:] else 1
chance = random.Random(1)


def letters(alphabet: str, count: int) -> str:
    return "".join(chance.choices(alphabet, k=count))


def write_inputs(folder: Path) -> None:
    """Writes queries, and databases of damaged pieces of them, as protein and as DNA."""
    acids = "ARNDCQEGHILKMFPSTWYV"
    queries = [letters(acids, length) for length in (25, 60, 300)]
    targets = []
    for query in queries * 8:
        piece = list(query[: chance.randint(20, 90)])
        for _ in range(len(piece) // 8):
            piece[chance.randrange(len(piece))] = letters(acids, chance.choice([0, 1, 1, 1]))
        targets.append("".join(piece) + letters(acids, chance.choice([0, 30, 600])))
    for name, proteins in ("queries", queries), ("targets", targets):
        genes = [
            letters("ACGT", number % 3) + "".join(CODONS[acid] for acid in protein) + "A"
            for number, protein in enumerate(proteins)
        ]
        for kind, records in ("prot", proteins), ("nucl", genes):
            path = folder / f"{name}.{kind}"
            path.write_text("".join(f">s\n{record}\n" for record in records))
            command = ["makeblastdb", "-in", str(path), "-dbtype", kind]
            subprocess.run(command, check=True, capture_output=True)


def blast(folder: Path, program: str, scores: str, gaps: tuple[str, str]) -> tuple[str, str]:
    query = "nucl" if program in ("blastn", "blastx") else "prot"
    target = "nucl" if program in ("blastn", "tblastn") else "prot"
    command = [program, "-query", f"queries.{query}", "-db", f"targets.{target}", "-outfmt", "5"]
    command += ["-gapopen", gaps[0], "-gapextend", gaps[1]]
    if program != "blastp":
        command += ["-sum_stats", "false"]
    if program == "tblastn":
        # It gives all hits on a target the length of one hit's frame, so keep chance hits out.
        command += ["-evalue", "1e-6"]
    if program == "blastn":
        reward, penalty = scores.split("/")
        command += ["-task", "megablast" if gaps == ("0", "0") else "blastn", "-dust", "no"]
        command += ["-word_size", "11", "-reward", reward, "-penalty", f"-{penalty}"]
    else:
        command += ["-matrix", scores, "-comp_based_stats", "0", "-seg", "no"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    return done.stdout, done.stderr


def hits(report: str) -> Iterator[str]:
    paths = ["Hit_len", "Statistics_db-len", "Statistics_db-num"]
    for query in ElementTree.fromstring(report).iter("Iteration"):
        for hit in query.iter("Hit"):
            sizes = [hit.findtext(path) or query.findtext(f".//{path}") for path in paths]
            for hsp in hit.iter("Hsp"):
                names = ["query-frame", "hit-frame", "score", "bit-score", "evalue"]
                values = (hsp.findtext(f"Hsp_{name}") for name in names)
                row = [query.findtext("Iteration_query-len"), *sizes, *values]
                yield " ".join(map(str, row))


def scorings(folder: Path) -> Iterator[tuple[str, str, tuple[str, str]]]:
    """Asks BLAST for gap costs that it refuses, since it then lists those that it takes."""
    for scores in MATRICES + REWARDS.split():
        program = "blastp" if scores in MATRICES else "blastn"
        _, refusal = blast(folder, program, scores, ("0", "1"))
        listed = re.findall(r"^(\d+)(?:, | and )(\d+)", refusal, re.MULTILINE)
        for gaps in dict.fromkeys(listed):
            if gaps[0] != "32767":
                yield program, scores, gaps
        if program == "blastn":
            yield from [(program, scores, ("0", "0")), (program, scores, ("31", "19"))]
    for program in ("blastx", "tblastn") * 4:
        yield from [(program, "BLOSUM62", ("11", "1")), (program, "PAM30", ("9", "1"))]


def main() -> None:
    print(
        "# What BLAST+ reports, from blast_values.py. Columns: program, matrix or reward/penalty,"
    )
    print("# gap opening and extension, query and target length, database letters and records,")
    print("# query and target frame, score, bit score, E-value.")
    with tempfile.TemporaryDirectory() as name:
        write_inputs(folder := Path(name))
        for program, scores, gaps in scorings(folder):
            report, refusal = blast(folder, program, scores, gaps)
            if gaps == ("0", "0"):
                if "not supported" in refusal:
                    continue
                reward, penalty = map(int, scores.split("/"))
                gaps = ("0", f"{reward / 2 + penalty:g}")
            rows = list(hits(report))
            for row in chance.sample(rows, min(ROWS, len(rows))):
                print(program, scores, *gaps, row)


if __name__ == "__main__":
    main()
