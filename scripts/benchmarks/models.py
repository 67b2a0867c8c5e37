"""The search with hidden Markov models, against hmmsearch."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from .checks import require
from .goals import Memory
from .runner import Command, Runner
from .workload import Check, Swathe, Workload

#: For each model and target, its bit score and the envelopes of its domains.
Hits = dict[tuple[str, str], tuple[float, list[range]]]


def hits(runner: Runner, command: Command, most: float) -> Hits:
    scores, envelopes = {}, defaultdict(list)
    for row in (line.split() for line in runner.output(command).splitlines() if line[0] != "#"):
        if float(row[6]) <= most:
            scores[row[3], row[0]] = float(row[7])
            envelopes[row[3], row[0]].append(range(int(row[19]), int(row[20]) + 1))
    return {pair: (score, envelopes[pair]) for pair, score in scores.items()}


def is_same(one: range, other: range) -> bool:
    """Whether two envelopes share half of the longer."""
    shared = min(one.stop, other.stop) - max(one.start, other.start)
    return 2 * shared >= max(len(one), len(other))


def agreement(ours: Command, peer: Command, runner: Runner) -> str:
    own, theirs = hits(runner, ours, 1), hits(runner, peer, 1e-5)
    shared = [pair for pair in theirs if pair in own]
    require(len(shared) >= 0.97 * len(theirs) > 0, "too few of hmmsearch's hits are found")
    domains = [
        pair in own and any(is_same(envelope, other) for other in own[pair][1])
        for pair, (_, envelopes) in theirs.items()
        for envelope in envelopes
    ]
    near = sum(round(abs(own[pair][0] - theirs[pair][0]), 1) <= 1 for pair in shared)
    return (
        f"It finds {len(shared):,} of hmmsearch's {len(theirs):,} hits at 1e-5, and "
        f"{sum(domains):,} of their {len(domains):,} domains. {near:,} scores are within 1 bit."
    )


def by_chance(ours: Command, peer: Command, runner: Runner) -> str:
    decoys = (Command("", each.line.replace("proteins", "reversed")) for each in (ours, peer))
    own, theirs = (len(hits(runner, command, 1e-3)) for command in decoys)
    return f"Reversed proteins give {own} hits at 1e-3, against {theirs}."


def workload(backends: Sequence[str]) -> Workload:
    ours = Swathe("search --profile families.hmm proteins.fa --format domtblout", backends)
    tables = "--noali -o /dev/null --domtblout /dev/stdout"
    peer = Command("hmmsearch", f"hmmsearch --cpu 0 {tables} families.hmm proteins.fa")
    goals = [*ours.faster(peer, 2), Memory(ours.one, 500)]
    checks: list[Check] = [partial(agreement, ours.one, peer), partial(by_chance, ours.one, peer)]
    return Workload("models", "240 families against 20,000 proteins", goals, checks, is_slow=True)
