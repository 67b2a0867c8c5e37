"""`swathe pcr` against primersearch, and `--pam` against Sassy."""

import re
from collections.abc import Sequence
from functools import partial

from .checks import require
from .runner import Command, Runner
from .workload import Swathe, Workload

GUIDES = "search guides.fa ecoli.fa --preset primer --pam NGG --max-distance 3"
AMPLIMER = re.compile(r"Sequence: (\S+).*?forward strand at (\d+).*?length: (\d+)", re.DOTALL)


def equal_products(ours: Command, peer: Command, runner: Runner) -> str:
    own = {(row[1], int(row[2]), int(row[5])) for row in runner.rows(ours)}
    found = AMPLIMER.findall(runner.output(peer))
    theirs = {(name, int(start), int(length)) for name, start, length in found}
    require(own and own == theirs, f"the products differ, as in {sorted(own ^ theirs)[:3]}")
    return f"Both have the same {len(own):,} products."


def equal_sites(ours: Command, peer: Command, runner: Runner) -> str:
    """Sassy also lists the worse ends of a site, where PAMs overlap."""
    guides = runner.data.sequences("guides.fa")
    own = {(guides[guide], int(end), int(edits)) for guide, end, edits in runner.rows(ours)}
    rows = (row for row in runner.rows(peer) if len(row) > 5 and row[2].isdecimal())
    theirs = {
        (row[0][:-3], int(row[5]) - 3 if row[3] == "+" else int(row[4]) + 4, int(row[2]))
        for row in rows
    }
    near = {
        (guide, end + by, more)
        for guide, end, edits in own
        for by in range(-6, 7)
        for more in range(edits, 4)
    }
    require(own and own <= theirs <= near, "the sites differ from Sassy's")
    others = len(theirs - own)
    return f"All {len(own):,} sites are Sassy's, whose other {others:,} are worse ends of them."


def workloads(backends: Sequence[str]) -> list[Workload]:
    pcr = Swathe("pcr v4.txt rrna.fa --ungapped --max-distance 1", backends)
    files = "-seqall rrna.fa -infile v4.txt -outfile stdout"
    emboss = Command("primersearch", f"primersearch -auto {files} -mismatchpercent 6")
    guides = Swathe(f"{GUIDES} --columns qseqid,send,distance", backends)
    sassy = Command("Sassy", "sassy crispr -g guides.txt -k 3 --max-n-frac 0 -j 1 ecoli.fa")
    return [
        Workload(
            "assay-pcr",
            "515F and 806R on 5,681 rRNA genes, with one mismatch",
            pcr.faster(emboss, 2),
            [partial(equal_products, pcr.one, emboss), pcr.same_bytes()],
        ),
        Workload(
            "assay-guides",
            "1,000 guides with NGG on E. coli, within 3 edits",
            guides.faster(sassy, 1),
            [partial(equal_sites, guides.one, sassy), guides.same_bytes()],
        ),
    ]
