"""The peers that are Python libraries, as commands: `peers.py JOB FILE...`.

Each job is timed as a whole process, so it imports only its own library, and nothing of ours.
"""

import sys
from importlib import import_module
from typing import Any


def read(path: str) -> dict[str, str]:
    with open(path) as file:
        records = [record.partition("\n") for record in ("\n" + file.read()).split("\n>")[1:]]
    return {header.split()[0]: lines.replace("\n", "").upper() for header, _, lines in records}


def only(path: str) -> str:
    [letters] = read(path).values()
    return letters


def strands(letters: str) -> dict[str, str]:
    return {"+": letters, "-": letters.translate(str.maketrans("ACGT", "TGCA"))[::-1]}


def parasail_local(query: str, target: str, matrix: str) -> Any:
    parasail = import_module("parasail")
    return parasail.sw_scan_32(query, target, 7, 2, parasail.Matrix(matrix)).score


def edlib_path(query: str, target: str) -> None:
    found = import_module("edlib").align(only(query), only(target), mode="NW", task="path")
    print(-found["editDistance"], found["cigar"], sep="\t")


def edlib_sites(primers: str, genome: str) -> None:
    edlib, target = import_module("edlib"), only(genome)
    for name, primer in read(primers).items():
        for strand, letters in strands(primer).items():
            found = edlib.align(letters, target, mode="HW", task="locations", k=3)
            for start, end in found["locations"]:
                print(name, strand, start + 1, end + 1, found["editDistance"], sep="\t")


def biwfa(query: str, target: str) -> None:
    costs = {"match": 0, "mismatch": 4, "gap_opening": 6, "gap_extension": 2}
    aligner = import_module("pywfa").WavefrontAligner(
        only(query), memory_mode="biwfa", span="end-to-end", heuristic=None, **costs
    )
    aligner.wavefront_align(only(target))
    print(aligner.score, aligner.cigarstring, sep="\t")


def parasail_score(query: str, target: str, matrix: str) -> None:
    print(parasail_local(only(query), only(target), matrix))


def parasail_listed(queries: str, targets: str, matrix: str, pairs: str) -> None:
    """The local score on the better strand, for each pair of IDs in a file."""
    by_query, by_target = read(queries), read(targets)
    with open(pairs) as lines:
        for query, target in map(str.split, lines):
            both = strands(by_query[query]).values()
            score = max(parasail_local(letters, by_target[target], matrix) for letters in both)
            print(query, target, score, sep="\t")


def rapidfuzz_cdist(path: str) -> None:
    records = read(path)
    names, letters = list(records), list(records.values())
    scorer = import_module("rapidfuzz.distance").Levenshtein.distance
    # Given the same list twice, it computes each pair once.
    table = import_module("rapidfuzz.process").cdist(letters, letters, scorer=scorer, workers=1)
    for i, row in enumerate(table.tolist()):
        sys.stdout.writelines(
            f"{names[i]}\t{names[j]}\t{-row[j]}\n" for j in range(i + 1, len(row))
        )


def rapidfuzz_within(path: str, limit: str) -> None:
    """The pairs within so many edits, which it is told beforehand."""
    records, most = read(path), int(limit)
    names, letters = list(records), list(records.values())
    scorer = import_module("rapidfuzz.distance").Levenshtein.distance
    cdist = import_module("rapidfuzz.process").cdist
    table = cdist(letters, letters, scorer=scorer, score_cutoff=most, workers=1)
    near = zip(*(places.tolist() for places in (table <= most).nonzero()), strict=True)
    sys.stdout.writelines(
        f"{names[i]}\t{names[j]}\t{-int(table[i, j])}\n" for i, j in near if i < j
    )


if __name__ == "__main__":
    globals()[sys.argv[1].replace("-", "_")](*sys.argv[2:])
