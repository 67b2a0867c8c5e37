"""Searches with `--sensitivity`, against the seeded tools."""

from functools import partial

from .checks import pair_of, pairs, require
from .goals import Faster, Goal, Memory, Scaling
from .runner import Command, Runner
from .workload import Swathe, Workload

#: Each level, and its counterpart in DIAMOND.
LEVELS = {"low": "", "medium": "--sensitive", "high": "--very-sensitive"}
Levels = dict[Command, list[Command]]


def diamond(line: str, mode: str = "") -> list[Command]:
    """With its own choice of a side to index, and with the queries."""
    usual = Command(f"DIAMOND {mode}".strip(), f"diamond {line} -p 1 --quiet {mode}".strip())
    return [usual, usual.plus("--algo 1", f"{usual.label} --algo 1")]


def recall(exact: Command, command: Command, runner: Runner) -> float:
    truth = pairs(runner, exact)
    return len(truth & pairs(runner, command)) / len(truth)


def recalls(exact: Command, levels: Levels, runner: Runner) -> str:
    """Each of swathe's rows must be one of the exact search's."""
    rows, said = set(runner.output(exact).splitlines()), []
    for ours, peers in levels.items():
        is_exact = rows >= set(runner.output(ours).splitlines())
        require(is_exact, f"`{ours.line}` has a row that the exact search lacks")
        theirs = max(recall(exact, peer, runner) for peer in peers)
        said.append(f"{recall(exact, ours, runner):.2f} against {theirs:.2f}")
    return f"Recall is {', '.join(said)}."


def strong_pairs(ours: list[Command], blast: Command, runner: Runner) -> str:
    strong = {pair_of(row) for row in runner.rows(blast) if float(row[10]) <= 1e-10}
    found = min(len(strong & pairs(runner, command)) for command in ours)
    said = f"{found:,} of BLAST's {len(strong):,} pairs at 1e-10"
    require(strong and found >= 0.95 * len(strong), f"only {said} are found")
    return f"Both find {said}."


def assigned(ours: Command, peers: list[Command], runner: Runner) -> str:
    own, *theirs = (len({row[0] for row in runner.rows(one)}) for one in [ours, *peers])
    require(own >= 0.9 * max(theirs) > 0, f"only {own:,} queries have hits, not {max(theirs):,}")
    return f"{own:,} queries have hits, against {max(theirs):,}."


def proteins(count: int, goal: float, others: list[Command]) -> Workload:
    """It is plotted if there are other programs to plot."""
    queries = f"queries{count}.fa"
    search = Swathe(f"search {queries} proteins.fa --max-hits all")
    exact = search.one.plus("--calibrate", "swathe exact")
    levels = {
        search.one.plus(f"--sensitivity {level}", f"swathe {level}"): diamond(
            f"blastp -q {queries} -d proteins.dmnd -k 0", mode
        )
        for level, mode in LEVELS.items()
    }
    goals = [Faster(f"with {ours.label[7:]}", ours, peers, goal) for ours, peers in levels.items()]
    everyone = [*levels, exact, *(peer for own in levels.values() for peer in own), *others]
    return Workload(
        f"seeds-{count}",
        f"{count:,} proteins against 20,000",
        goals,
        [partial(recalls, exact, levels)],
        is_slow=not others,
        plotted={command: partial(recall, exact, command) for command in everyone if others},
    )


def translated(name: str, about: str, files: str, side: str, goal: float) -> Workload:
    queries, database = files.split()
    flags = f"--translate {side} --may-overlap either --max-hits all --sensitivity high"
    ours = Swathe(f"search {queries}.fa {database}.fa {flags}").one
    line = f"{name} -query {queries}.fa -db {database}.blast -evalue 1e-3 -outfmt 6"
    blast = Command(name, f"{line} -max_target_seqs 100000")
    same = Command("swathe", f"SWATHE_SENSITIVITY=high swathe {blast.line}")
    goals = [Faster("", ours, [blast], goal), Faster("with BLAST's flags", same, [blast], goal)]
    return Workload(f"seeds-{name}", about, goals, [partial(strong_pairs, [ours, same], blast)])


def workloads() -> list[Workload]:
    blastp = "blastp -query queries500.fa -db proteins.blast -evalue 1e-3 -outfmt 6"
    mmseqs = "mmseqs easy-search queries500.fa proteins.fa hits.m8 tmp --max-seqs 20000 --threads 1"
    others = [
        Command("BLASTP", f"{blastp} -max_target_seqs 20000"),
        Command("MMseqs2", mmseqs),
        Command("MMseqs2 -s 7.5", f"{mmseqs} -s 7.5"),
    ]
    flags = "--max-hits all --sensitivity low"
    reads = Swathe(f"search reads150.fa ecoli-orfs.fa --translate query {flags}").one
    blastx = diamond("blastx -q reads150.fa -d ecoli-orfs.dmnd -k 0")
    many = Swathe(f"search queries5000.fa proteins.fa {flags}")
    scaling: list[Goal] = [Scaling(many.one, many.two, 1.8), Memory(many.two, 1000)]
    return [
        proteins(500, 2, others),
        proteins(5000, 1.2, []),
        translated(
            "tblastn", "100 proteins against E. coli, high", "queries100 ecoli", "target", 1.5
        ),
        translated(
            "blastx", "100 kb of contigs against 20,000, high", "contigs proteins", "query", 5
        ),
        Workload(
            "seeds-reads",
            "100,000 reads of V. cholerae against E. coli's proteins, low",
            [Faster("", reads, blastx, 1)],
            [partial(assigned, reads, blastx)],
        ),
        Workload(
            "seeds-threads", "5,000 proteins, low, on two threads", scaling, [many.same_bytes()]
        ),
    ]


def large() -> Workload:
    ours = Swathe("search proteins.fa proteins-1gb.fa --sensitivity low --max-hits 25").two
    peer = Command("DIAMOND", "diamond blastp -q proteins.fa -d proteins-1gb.dmnd -p 2 --quiet")
    return Workload(
        "large-seeds",
        "the best 25 for 20,000 proteins in 1 GB, at low sensitivity",
        [Faster("", ours, [peer], None), Memory(ours, 1000)],
        [partial(assigned, ours, [peer])],
        is_slow=True,
    )
