"""`swathe cluster` against CD-HIT and vsearch, with its defaults and with their definitions."""

from functools import partial

from .checks import require
from .goals import Faster, Goal, Memory, Scaling
from .runner import Command, Runner
from .workload import Check, Swathe, Workload


def count(ours: Command, runner: Runner) -> int:
    """The number of clusters, in which each sequence must appear once."""
    rows, names = runner.rows(ours), runner.data.sequences(ours.line.split()[2])
    require(sorted(row[1] for row in rows) == sorted(names), "a sequence is lost or repeated")
    return len({row[0] for row in rows})


def against_peer(
    default: Command, preset: Command, peer: Command, chosen: str, runner: Runner
) -> str:
    """The peer's representatives are clustered again, under its own definition."""
    runner.output(peer)
    theirs = (runner.data.folder / chosen).read_text().count(">")
    again = Command("swathe", preset.line.replace(preset.line.split()[2], chosen))
    joined = sum(row[0] != row[1] for row in runner.rows(again))
    counts = f"{count(default, runner):,} and {count(preset, runner):,} clusters"
    return f"{counts}. {peer.label} has {theirs:,}, of which {joined:,} pass with another."


def counts(commands: list[Command], runner: Runner) -> str:
    return f"{' and '.join(f'{count(ours, runner):,}' for ours in commands)} clusters."


def workloads() -> list[Workload]:
    def workload(about: str, name: str, percent: int, peer: str, preset: str) -> Workload:
        ours = Swathe(f"cluster {name} --min-identity {percent}")
        chosen = f"representatives{percent}.fasta"
        theirs = Command(peer.split()[0], peer.format(name, chosen, percent / 100))
        alike, goal = ours.one.plus(preset), 3 if theirs.label == "vsearch" else 1
        goals: list[Goal] = [
            Faster("", ours.one, [theirs], goal),
            Faster(f"with {preset}", alike, [theirs], goal),
        ]
        checks: list[Check] = [
            partial(against_peer, ours.one, alike, theirs, chosen),
            ours.same_bytes(),
        ]
        return Workload(f"cluster-{percent}", f"{about} at {percent}%", goals, checks)

    vsearch = "vsearch --cluster_fast {} --centroids {} --id {} --threads 1 --quiet"
    cd_hit, preset = "cd-hit -i {} -o {} -c {} -d 0", "--preset cd-hit"
    return [
        workload("5,681 rRNA genes", "rrna.fa", 97, vsearch, "--preset vsearch"),
        workload("20,000 proteins", "proteins.fa", 90, cd_hit, f"{preset} --sensitivity low"),
        workload("3,000 proteins", "proteins3000.fa", 50, f"{cd_hit} -n 3", preset),
    ]


def large() -> Workload:
    few, many = (Swathe(f"cluster variants{n}.fa --min-identity 97") for n in ("100k", "1m"))
    return Workload(
        "large-cluster",
        "100,000 and a million distinct amplicons, clustered at 97%",
        [Memory(few.one, 2000), Memory(many.one, 2000), Scaling(many.one, many.two, 1.7)],
        [partial(counts, [few.one, many.one]), many.same_bytes()],
        is_slow=True,
    )
