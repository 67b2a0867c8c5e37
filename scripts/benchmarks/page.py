"""The results as Markdown, and their places in docs/speed.md and the README."""

import math
from collections.abc import Iterable
from pathlib import Path

from .goals import Figure
from .results import Result, Run, Timed
from .tools import Failure

START = "<!-- scripts/benchmark rewrites everything from here -->"
END = "<!-- to here -->"
#: The workloads that the README quotes.
HEADLINES = {
    "search": "Protein search with 20 queries",
    "search-100": "Protein search with 100 queries",
    "search-500": "Protein search with 500 queries",
    "search-translated": "Protein search of a translated genome",
    "allvsall-protein": "Global scoring of all protein pairs",
    "allvsall-cut-identity": "Finding the rRNA genes with 97% identity",
    "screen": "Screening a genome for 3,153 resistance genes, exactly",
    "long-edit": "Aligning two 1 Mb genomes by edit distance",
}


def amount(figure: Figure) -> str:
    """Rounded against swathe, so that a near miss never reads as its goal."""
    if figure.unit == " MB":
        return f"{math.ceil(figure.value)} MB"
    if figure.unit == "% serial":
        return f"{math.ceil(10 * figure.value) / 10}{figure.unit}"
    decimals = 0 if figure.unit == "%" or figure.value >= 100 else 1 if figure.value >= 10 else 2
    return f"{math.floor(figure.value * 10**decimals) / 10**decimals:.{decimals}f}{figure.unit}"


def megabytes(timed: Timed) -> str:
    return str(math.ceil(timed.megabytes))


def table(heads: str, rows: Iterable[list[str]]) -> str:
    """`heads` has `|` between the names, and `:` after those of the columns to set to the right."""
    names = heads.split("|")
    rule = ["---:" if name.endswith(":") else "---" for name in names]
    lines = [[name.rstrip(":") for name in names], rule, *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def describe(run: Run) -> str:
    warning = " **The inputs were shrunk by `--quick`, so the figures mean nothing.**"
    facts = f"{run.processor}, with the `{run.backend}` back end. {run.versions}."
    return facts + warning * run.is_quick


def setups(results: list[Result]) -> list[str]:
    """Each machine and set of versions. There are several only after a partial run on a new one."""
    return list(dict.fromkeys(describe(result.run) for result in results))


def setup_label(result: Result, results: list[Result]) -> str:
    known = setups(results)
    return f" (setup {known.index(describe(result.run)) + 1})" * (len(known) > 1)


def caption(figure: Figure) -> str:
    return ": ".join(filter(None, [figure.what, figure.peer and f"speed over {figure.peer}"]))


def markdown(results: list[Result]) -> str:
    """The tables of the page. A command that several workloads share is listed under the first."""
    ratios, timings, checks, listed = [], [], [], set()
    for result in results:
        name = f"`{result.name}`{setup_label(result, results)}"
        for at, figure in enumerate(each for each in result.figures if each.unit != " MB"):
            loss = ", **slower**" * (figure.peer is not None and figure.value < 1)
            title = f"{name}: {result.about}" * (at == 0)
            ratios.append([title, caption(figure), amount(figure) + loss])
        for at, timed in enumerate(each for each in result.timed if each.command not in listed):
            listed.add(timed.command)
            cells = [f"`{timed.command}`", str(result.rounds), f"{timed.seconds:.3f}"]
            timings.append([name * (at == 0), *cells, megabytes(timed)])
        checks.append([f"{name}: {result.about}", " ".join(result.checks)])
    known = setups(results)
    sections = [
        "![How many times as fast as each peer swathe is](speed.svg)",
        *(
            f"Setup {number}: {setup}" if len(known) > 1 else f"Measured on {setup}"
            for number, setup in enumerate(known, 1)
        ),
        table("Workload|Figure|Measured:", ratios),
        "### Time and memory",
        table("Workload|Command|Best of:|Seconds:|Peak MB:", timings),
        "### What was checked",
        table("Workload|Answers", checks),
    ]
    return "\n\n".join(sections)


def headlines(results: list[Result]) -> str:
    """The README's few figures, rounded as on the page."""
    by_name = {result.name: result for result in results}
    lines = []
    for name, task in HEADLINES.items():
        if result := by_name.get(name):
            against = [each for each in result.figures if each.peer and not each.is_variant()]
            ratios = " and ".join(f"{amount(each)} as fast as {each.peer}" for each in against)
            lines.append(f"- {task}, on one thread, is {ratios}.")
    if result := by_name.get("large-database"):
        memory = megabytes(result.timed[0])
        lines.append(f"- Searching a 1 GB database, on two threads, takes {memory} MB of memory.")
    quoted = [each for each in results if each.name in {*HEADLINES, "large-database"}] or results
    machines = {f"{result.run.processor} ({result.run.backend})" for result in quoted}
    return "\n".join([f"On {' and '.join(sorted(machines))}:", "", *lines])


def verdicts(results: list[Result]) -> str:
    """Each figure beside its goal, for whoever ran the script."""

    def row(name: str, figure: Figure) -> list[str]:
        if figure.goal is None:
            return [name, caption(figure), amount(figure), "", ""]
        goal = f"{'under ' * (figure.unit == ' MB')}{figure.goal:g}{figure.unit}"
        return [name, caption(figure), amount(figure), goal, "met" if figure.is_met() else "MISSED"]

    rows = (row(result.name, figure) for result in results for figure in result.figures)
    return table("Workload|Figure|Measured:|Goal:|Verdict", rows)


def surroundings(path: Path) -> tuple[str, str]:
    """The page's text before the first marker and after the second. A new page has none."""
    if not path.exists():
        return "", "\n"
    before, _, rest = path.read_text(encoding="utf-8").partition(START)
    _, marker, after = rest.partition(END)
    if not marker:
        raise Failure(f"{path} must have the lines\n  {START}\n  {END}")
    return before, after


def rewrite(path: Path, text: str) -> None:
    before, after = surroundings(path)
    path.write_text(f"{before}{START}\n\n{text}\n\n{END}{after}", encoding="utf-8")
