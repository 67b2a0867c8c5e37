"""What a workload is, and the forms in which it runs swathe."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from . import checks
from .checks import EXHAUSTIVE
from .goals import Faster, Goal
from .runner import Command, Runner

Check = Callable[[Runner], str]


@dataclass(frozen=True)
class Workload:
    name: str
    about: str
    goals: Sequence[Goal]
    checks: Sequence[Check]
    #: A slow one runs only on request, and only once.
    is_slow: bool = False
    #: The commands of the plot of recall against time, each with what measures its recall.
    plotted: Mapping[Command, Callable[[Runner], float]] = field(default_factory=dict)

    def commands(self) -> list[Command]:
        of_goals = (command for goal in self.goals for command in goal.commands())
        return list(dict.fromkeys([*of_goals, *self.plotted]))


class Swathe:
    """One swathe command, on one thread, on two, and on the slower back ends."""

    def __init__(self, arguments: str, backends: Sequence[str] = ()) -> None:
        self.plain = Command("swathe", f"swathe {arguments}")
        self.one = self.plain.plus("--threads 1")
        self.two = self.plain.plus("--threads 2", "2 threads")
        self.on = {name: self.one.plus(f"--backend {name}", name) for name in backends[:-1]}

    def faster(self, peer: Command, goal: float) -> list[Goal]:
        """Than a peer, with the best back end, and with AVX2 if that is another."""
        others = [("with the avx2 back end", self.on["avx2"])] if "avx2" in self.on else []
        return [Faster(what, ours, [peer], goal) for what, ours in [("", self.one), *others]]

    def same_bytes(self) -> Check:
        return partial(checks.same_bytes, self.one, [self.two, *self.on.values()])

    def nothing_missed(self) -> Check:
        return partial(checks.nothing_missed, self.one, self.plain.plus(EXHAUSTIVE))
