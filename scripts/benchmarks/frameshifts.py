"""`--frameshift` on simulated long reads, against DIAMOND."""

import re
from collections.abc import Sequence
from functools import partial

from .checks import require
from .data import frames
from .runner import Command, Runner
from .workload import Swathe, Workload

COLUMNS = "qseqid sseqid scovhsp"
#: The percentage of a protein that one alignment must cover.
WHOLE = 90


def whole_genes(ours: Command, peer: Command, runner: Runner) -> str:
    """The genes are those that a read held from start to stop before it got its errors."""
    names = {letters: name for name, letters in runner.data.sequences("ecoli-orfs.fa").items()}
    genes = {
        (f"{read}-edited", names[found])
        for read, letters in runner.data.sequences("reads10k.fa").items()
        for frame in frames(letters)
        for found in re.findall(r"(M[^*]{99,})\*", frame)
        if found in names
    }
    unculled = Command("", peer.line.replace("--long-reads", "-F 15 -k 0"))
    own, theirs, most = (
        len(genes & {(row[0], row[1]) for row in runner.rows(each) if float(row[2]) >= WHOLE})
        for each in (ours, peer, unculled)
    )
    require(own >= theirs > 0, f"swathe has {own} whole genes, and DIAMOND {theirs}")
    counts = f"Of {len(genes):,} open frames, {own:,} come whole, against {theirs:,}"
    return f"{counts}, or {most:,} if DIAMOND keeps those that overlap."


def workloads(backends: Sequence[str]) -> list[Workload]:
    def workload(percent: int) -> Workload:
        reads, flags = f"noisy{percent}.fa", "--translate query --frameshift 15 --sensitivity low"
        ours = Swathe(f"search {reads} ecoli-orfs.fa {flags} --columns '{COLUMNS}'", backends)
        files = f"-q {reads} -d ecoli-orfs.dmnd"
        peer = Command(
            "DIAMOND", f"diamond blastx --long-reads {files} -p 1 --quiet -f 6 {COLUMNS}"
        )
        return Workload(
            f"frameshift-{percent}",
            f"200 reads of 10 kb with {percent}% errors against E. coli's proteins, low",
            ours.faster(peer, 1),
            [partial(whole_genes, ours.one, peer), ours.same_bytes()],
        )

    return [workload(1), workload(5)]
