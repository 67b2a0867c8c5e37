"""The figures that are drawn from timings, each with the goal that it is held to."""

from collections.abc import Sequence
from dataclasses import dataclass

from .runner import Command, Runner


@dataclass(frozen=True)
class Figure:
    """One line of the report."""

    what: str
    value: float
    #: `×`, `%`, `% serial` or ` MB`. Memory should be below its goal, and all else at or above it.
    unit: str
    goal: float | None
    #: What it is measured against, if that is a peer.
    peer: str | None = None

    def is_variant(self) -> bool:
        """Whether swathe ran otherwise than the workload says."""
        return self.what.startswith("with ")

    def is_met(self) -> bool:
        if self.goal is None:
            return True
        return self.value < self.goal if self.unit == " MB" else self.value >= self.goal


@dataclass(frozen=True)
class Faster:
    """How many times as fast as the fastest of some peers."""

    what: str
    ours: Command
    peers: Sequence[Command]
    goal: float | None

    def commands(self) -> list[Command]:
        return [self.ours, *self.peers]

    def figure(self, runner: Runner) -> Figure:
        peer = min(self.peers, key=lambda peer: runner.timings[peer].seconds)
        ratio = runner.timings[peer].seconds / runner.timings[self.ours].seconds
        return Figure(self.what, ratio, "×", self.goal, peer.label)


@dataclass(frozen=True)
class Scaling:
    """How many times as fast on two threads as on one."""

    one: Command
    two: Command
    goal: float = 1.85

    def commands(self) -> list[Command]:
        return [self.one, self.two]

    def figure(self, runner: Runner) -> Figure:
        ratio = runner.timings[self.one].seconds / runner.timings[self.two].seconds
        return Figure("two threads, against one", ratio, "×", self.goal)


@dataclass(frozen=True)
class SerialShare:
    """The share of the work that is done while the other of two threads idles.

    With a serial part `s` and a parallel part `p`, two threads take `s + p / 2` and use `s + p` of
    CPU time. Both come from one run, so a change in the machine's speed cancels.
    """

    two: Command

    def commands(self) -> list[Command]:
        return [self.two]

    def figure(self, runner: Runner) -> Figure:
        share = 2 / runner.timings[self.two].cores - 1
        return Figure("share of the work", 100 * max(share, 0), "% serial", None)


@dataclass(frozen=True)
class Share:
    """The GCUPS of one search as a share of another's."""

    what: str
    ours: Command
    base: Command
    goal: float

    def commands(self) -> list[Command]:
        return [self.ours, self.base]

    def figure(self, runner: Runner) -> Figure:
        ours, base = (self.gcups(runner, command) for command in self.commands())
        what = f"{self.what} ({ours:.1f} GCUPS, against {base:.1f})"
        return Figure(what, 100 * ours / base, "%", self.goal)

    @staticmethod
    def gcups(runner: Runner, search: Command) -> float:
        queries, targets = map(runner.data.letters, search.line.split()[2:4])
        return queries * targets / runner.timings[search].seconds / 1e9


@dataclass(frozen=True)
class Memory:
    ours: Command
    #: In megabytes, or a peer that is not to take less.
    limit: float | Command

    def commands(self) -> list[Command]:
        return [self.ours, self.limit] if isinstance(self.limit, Command) else [self.ours]

    def figure(self, runner: Runner) -> Figure:
        own = runner.timings[self.ours].megabytes
        if not isinstance(self.limit, Command):
            return Figure("peak memory", own, " MB", self.limit)
        theirs = int(runner.timings[self.limit].megabytes)
        return Figure(f"peak memory, against {theirs}", own, " MB", theirs)


Goal = Faster | Scaling | SerialShare | Share | Memory
