"""The BLAST commands against BLAST+, with the same flags."""

from collections import defaultdict
from functools import partial

from .checks import require, same_bytes
from .goals import Faster, Goal, Memory
from .runner import Command, Runner
from .workload import Workload

#: A row of `-outfmt 6`.
Row = list[str]


def place(row: Row) -> tuple[tuple[str, str, bool], list[range]]:
    """The pair with its strand, and the letters of each side."""
    query, target = ([int(end) for end in row[at : at + 2]] for at in (6, 8))
    is_plus = (query[0] < query[1]) == (target[0] < target[1])
    return (row[0], row[1], is_plus), [range(min(ends), max(ends) + 1) for ends in (query, target)]


def unmet(theirs: list[Row], ours: list[Row]) -> list[Row]:
    """Their HSPs of which none of ours covers 90% on both sequences."""
    by_pair = defaultdict(list)
    for pair, ranges in map(place, ours):
        by_pair[pair].append(ranges)

    def covers(own: range, other: range) -> bool:
        return min(own.stop, other.stop) - max(own.start, other.start) >= 0.9 * len(other)

    def is_met(row: Row) -> bool:
        pair, ranges = place(row)
        return any(all(map(covers, own, ranges)) for own in by_pair[pair])

    return [row for row in theirs if not is_met(row)]


def meets_blast(ours: Command, blast: Command, share: float, runner: Runner) -> str:
    own, theirs = runner.rows(ours), runner.rows(blast)
    require(theirs, f"{blast.label} gave nothing to compare with")
    met = len(theirs) - len(unmet(theirs, own))
    said = f"{len(own):,} rows meet {met:,} of BLAST's {len(theirs):,}"
    require(met >= share * len(theirs), f"only {said}")
    return f"{said}."


def workload(name: str, about: str, line: str, goal: float | None = 1.2) -> Workload:
    program = line.split()[0]
    blast = Command(program, f"{line} -outfmt 6")
    ours = Command("swathe", f"swathe {blast.line}")
    goals: list[Goal] = [Faster("", ours, [blast], goal), Memory(ours, blast)]
    # BLAST's weakest protein hits are sums of HSPs, or depend on where its words lay.
    meets = partial(meets_blast, ours, blast, 0.97 if program == "blastn" else 0.85)
    threads = partial(same_bytes, ours, [ours.plus("-num_threads 2", "2 threads")])
    return Workload(f"blast-{name}", about, goals, [meets, threads])


def workloads() -> list[Workload]:
    def blastn(name: str, about: str, files: str, flags: str = "", goal: float = 1.2) -> Workload:
        query, database = files.split()
        line = f"blastn -query {query}.fa -db {database}.blast {flags}"
        return workload(name, about, line.strip(), goal)

    best = "-max_target_seqs 5"
    cut = f"{best} -perc_identity 97 -qcov_hsp_perc 90"
    proteins = "-db proteins.blast"
    return [
        blastn("alleles", "106 genes against 3,153", "alleles genes"),
        blastn("genes", "3,153 genes against S. aureus", "genes COL"),
        blastn("16s", "2 rRNA genes against 5,681", "rrna2 rrna"),
        blastn("16s-best", "the best 5 for each of 10", "rrna10 rrna", best),
        blastn("16s-cut", "the same at 97% identity and 90% cover", "rrna10 rrna", cut),
        blastn("aureus", "two genomes of S. aureus", "COL N315"),
        blastn("coli", "two of E. coli", "ecoli DH1"),
        blastn("reads", "20,000 reads against a genome", "reads COL"),
        blastn("copies", "300 bases against 10,000 copies", "copy copies"),
        blastn("satellite", "a made-up satellite, 17 kb against 171", "units100 units1000", goal=1),
        workload("p", "20 proteins against 20,000", f"blastp -query queries20.fa {proteins}", None),
        workload("x", "10 genes against those", f"blastx -query genes10.fa {proteins}", 0.7),
        workload(
            "tn", "20 proteins against E. coli", "tblastn -query queries20.fa -db ecoli.blast", None
        ),
    ]
