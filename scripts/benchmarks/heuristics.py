"""Protein searches against the heuristics that users would pick instead."""

from functools import partial

from . import checks
from .goals import Faster
from .runner import Command
from .workload import Swathe, Workload


def searches() -> list[Workload]:
    hundred = Swathe("search queries100.fa proteins.fa").one
    calibrated = hundred.plus("--calibrate", "swathe --calibrate")
    blastp = Command(
        "BLASTP", "blastp -query queries100.fa -db proteins.blast -evalue 1e-3 -outfmt 6"
    )
    mmseqs = Command(
        "MMseqs2 -s 7.5",
        "mmseqs easy-search queries100.fa proteins.fa hits.m8 tmp -s 7.5 -e 1e-3 --max-seqs 500 "
        "--threads 1",
    )

    best = hundred.plus("--max-hits 1")
    blastp_best = blastp.plus("-max_target_seqs 1", "BLASTP")

    many = Swathe("search queries500.fa proteins.fa").one
    diamond = Command(
        "DIAMOND", "diamond blastp -q queries500.fa -d proteins.dmnd -e 1e-3 -k 500 -p 1 --quiet"
    )
    ultra = diamond.plus("--ultra-sensitive", "DIAMOND --ultra-sensitive")

    genome = Swathe("search queries20.fa ecoli.fa --translate target --max-per-target all").one
    tblastn = Command(
        "tblastn", "tblastn -query queries20.fa -db ecoli.blast -evalue 1e-3 -outfmt 6"
    )
    return [
        Workload(
            "search-100",
            "100 proteins against 20,000",
            [
                Faster("", hundred, [blastp], 3),
                Faster("", hundred, [mmseqs], None),
                Faster("with --calibrate", calibrated, [blastp], 1.8),
            ],
            [partial(checks.hits_found, hundred, [calibrated, blastp, mmseqs])],
        ),
        Workload(
            "search-best",
            "the best hit of each",
            [Faster("", best, [blastp_best], 4)],
            [partial(checks.best_of_all, best)],
        ),
        Workload(
            "search-500",
            "500 proteins against 20,000",
            [Faster("", many, [ultra], 1), Faster("", many, [diamond], None)],
            [partial(checks.hits_found, many, [ultra, diamond])],
        ),
        Workload(
            "search-translated",
            "20 proteins against the six frames of E. coli",
            [Faster("", genome, [tblastn], None)],
            [partial(checks.hits_found, genome, [tblastn])],
        ),
    ]
