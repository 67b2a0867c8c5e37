"""The record of what was measured, from which the page and the chart are drawn."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from .goals import Figure
from .tools import Failure


@dataclass(frozen=True)
class Run:
    """One use of the script."""

    started: str
    processor: str
    backend: str
    versions: str
    is_quick: bool


@dataclass(frozen=True)
class Timed:
    command: str
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Point:
    """One program in the plot of recall against time."""

    label: str
    seconds: float
    recall: float


@dataclass(frozen=True)
class Result:
    """One workload. All of it comes from one run."""

    name: str
    about: str
    run: Run
    rounds: int
    figures: list[Figure]
    timed: list[Timed]
    checks: list[str]
    points: list[Point] = field(default_factory=list)


def load(path: Path) -> list[Result]:
    if not path.exists():
        return []
    try:
        entries = json.loads(path.read_text(encoding="utf-8"))
        for entry in entries:
            entry["run"] = Run(**entry["run"])
            entry["figures"] = [Figure(**figure) for figure in entry["figures"]]
            entry["timed"] = [Timed(**timed) for timed in entry["timed"]]
            entry["points"] = [Point(**point) for point in entry.get("points", [])]
        return [Result(**entry) for entry in entries]
    except (KeyError, TypeError, ValueError) as error:
        raise Failure(f"{path} is not a record of this script; delete it to start anew") from error


def save(path: Path, results: list[Result]) -> None:
    lines = [json.dumps(asdict(result), ensure_ascii=False) for result in results]
    path.write_text("[\n" + ",\n".join(lines) + "\n]\n", encoding="utf-8")


def merge(old: list[Result], new: list[Result], order: list[str]) -> list[Result]:
    """Each workload's latest result."""
    latest = {result.name: result for result in [*old, *new]}
    return [latest[name] for name in order if name in latest]
