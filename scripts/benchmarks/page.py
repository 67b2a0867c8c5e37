"""The results as Markdown, and their place in docs/speed.md."""

import math
from collections.abc import Iterable
from pathlib import Path

from .goals import Figure
from .results import Result, Run, runs_of
from .tools import Failure

START = "<!-- scripts/benchmark rewrites everything from here -->"
END = "<!-- to here -->"


def amount(figure: Figure) -> str:
    """Rounded against swathe, so that a near miss never reads as its goal."""
    if figure.unit == " MB":
        return f"{math.ceil(figure.value)} MB"
    decimals = 0 if figure.unit == "%" or figure.value >= 100 else 1 if figure.value >= 10 else 2
    return f"{math.floor(figure.value * 10**decimals) / 10**decimals:.{decimals}f}{figure.unit}"


def verdict(figure: Figure) -> str:
    words = [] if figure.goal is None else ["met" if figure.is_met() else "**missed**"]
    return ", ".join(words + ["**slower**"] * (figure.peer is not None and figure.value < 1))


def table(heads: str, rows: Iterable[list[str]]) -> str:
    """`heads` has `|` between the names, and `:` after those of the columns to set to the right."""
    names = heads.split("|")
    rule = ["---:" if name.endswith(":") else "---" for name in names]
    lines = [[name.rstrip(":") for name in names], rule, *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def describe(run: Run) -> str:
    warning = " **The inputs were shrunk by `--quick`, so the figures mean nothing.**"
    facts = f"{run.started}, on {run.processor}, with the `{run.backend}` back end. {run.versions}."
    return facts + warning * run.is_quick


def figure_row(figure: Figure) -> list[str]:
    parts = [figure.what, figure.peer and f"speed over {figure.peer}"]
    bound = "under " if figure.unit == " MB" else ""
    goal = "" if figure.goal is None else f"{bound}{figure.goal:g}{figure.unit}"
    return [": ".join(filter(None, parts)), amount(figure), goal, verdict(figure)]


def markdown(results: list[Result]) -> str:
    runs = runs_of(results)

    def title(result: Result) -> str:
        return f"`{result.name}`" + f" (run {runs.index(result.run) + 1})" * (len(runs) > 1)

    figures = (
        [f"{title(result)}: {result.about}" * (at == 0), *figure_row(figure)]
        for result in results
        for at, figure in enumerate(result.figures)
    )
    timings = (
        [title(result) * (at == 0), f"`{timed.command}`", str(result.rounds)]
        + [f"{timed.seconds:.3f}", f"{timed.megabytes:.0f}"]
        for result in results
        for at, timed in enumerate(result.timed)
    )
    checks = ([title(result), " ".join(result.checks)] for result in results)
    sections = [
        "![How many times as fast as each peer swathe is](speed.svg)",
        *(f"Run {number}: {describe(run)}" for number, run in enumerate(runs, 1)),
        table("Workload|Figure|Measured:|Goal:|Verdict", figures),
        "### Commands",
        table("Workload|Command|Best of:|Seconds:|Peak MB:", timings),
        "### What was checked",
        table("Workload|Answers", checks),
    ]
    return "\n\n".join(sections)


def surroundings(path: Path) -> tuple[str, str]:
    """The page's text before the first marker and after the second. A new page has none."""
    if not path.exists():
        return "", "\n"
    before, _, rest = path.read_text(encoding="utf-8").partition(START)
    _, marker, after = rest.partition(END)
    if not marker:
        raise Failure(f"{path} must have the lines\n  {START}\n  {END}")
    return before, after


def rewrite(path: Path, results: list[Result]) -> None:
    before, after = surroundings(path)
    path.write_text(f"{before}{START}\n\n{markdown(results)}\n\n{END}{after}", encoding="utf-8")
