"""The results as Markdown, and their places in docs/speed.md and the README."""

import math
from collections.abc import Iterable
from pathlib import Path

from .checks import SAME_OUTPUT
from .goals import Figure
from .results import Result, Run
from .tools import Failure

START = "<!-- scripts/benchmark rewrites everything from here -->"
END = "<!-- to here -->"
#: The title for each first word of a workload's name.
GROUPS = {
    "search": "Protein search",
    "seeds": "With --sensitivity",
    "models": "Hidden Markov models",
    "frameshift": "Frameshifts",
    "allvsall": "All against all",
    "long": "Long pairs",
    "dna": "DNA search",
    "screen": "Gene screening",
    "assay": "PCR and guides",
    "cluster": "Clustering",
    "blast": "The BLAST commands",
    "threads": "Two threads",
    "large": "Large inputs",
}
#: The workloads that the README quotes.
HEADLINES = {
    "search-100": "Search 20,000 proteins with 100 queries",
    "seeds-500": "The same with 500 queries and `--sensitivity`, at a higher recall",
    "models": "Search them with 240 hidden Markov models",
    "seeds-blastx": "Search them with 100 kb of contigs, at `--sensitivity high`",
    "screen": "Screen a genome for 3,153 resistance genes",
    "blast-coli": "Compare two genomes of E. coli with `swathe blastn`",
    "allvsall-protein": "Score every pair of 500 proteins",
    "allvsall-cut-identity": (
        "Find the rRNA genes with 97% identity. vsearch defines identity otherwise, so the two "
        "report different pairs"
    ),
    "long-edit": "Align two 1 Mb genomes by edit distance",
}


def amount(figure: Figure) -> str:
    """Rounded against swathe, so that a near miss never reads as its goal."""
    if figure.unit == " MB":
        return f"{math.ceil(figure.value)} MB"
    if figure.unit == "% serial":
        return f"{math.ceil(10 * figure.value) / 10}{figure.unit}"
    decimals = 0 if figure.unit == "%" or figure.value >= 100 else 1 if figure.value >= 10 else 2
    return f"{math.floor(figure.value * 10**decimals) / 10**decimals:.{decimals}f}{figure.unit}"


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


def differences(setup: str, first: str) -> str:
    """A setup without the versions that the first has too."""
    machine, end, versions = setup.partition(" back end. ")
    usual = first.partition(end)[2].removesuffix(".").split(", ")
    own = ", ".join(each for each in versions.removesuffix(".").split(", ") if each not in usual)
    return f"{machine}{end}{own}." if own else f"{machine}{end}".strip()


def setup_label(result: Result, results: list[Result]) -> str:
    """Nothing for the first setup."""
    number = setups(results).index(describe(result.run)) + 1
    return f" (setup {number})" * (number > 1)


def group(result: Result) -> str:
    return GROUPS[result.name.split("-")[0]]


def caption(figure: Figure) -> str:
    return ": ".join(filter(None, [figure.what, figure.peer and f"speed over {figure.peer}"]))


def phrase(figure: Figure) -> str:
    """The figure in words that need no column of their own."""
    if figure.peer:
        loss = " (**slower**)" * (figure.value < 1)
        return f"{figure.what}, " * figure.is_variant() + f"{amount(figure)} {figure.peer}{loss}"
    if figure.unit == "%":
        return f"{amount(figure)} {figure.what.removeprefix('share ')}"
    if figure.unit == " MB":
        return amount(figure) + figure.what.removeprefix("peak memory")
    return amount(figure) + " one thread" * (figure.unit == "×")


def markdown(results: list[Result]) -> str:
    """The page's chart and table. Commands, seconds and the other checks are in the record."""
    rows, last = [], ""
    for result in results:
        if group(result) != last:
            last = group(result)
            rows.append([f"**{last}**", "", ""])
        job = f"`{result.name}`: {result.about}{setup_label(result, results)}"
        answers = (check for check in result.checks if not check.startswith(SAME_OUTPUT))
        rows.append([job, "; ".join(map(phrase, result.figures)), " ".join(answers)])
    sections = [
        "![How many times as fast as each peer swathe is](speed.svg)",
        table("Job|Speed, and peak memory|Answers", rows),
        *(f"Measured on {first}" for first in setups(results)[:1]),
        *(
            f"Setup {number}: {differences(setup, setups(results)[0])}"
            for number, setup in enumerate(setups(results)[1:], 2)
        ),
    ]
    return "\n\n".join(sections)


def headlines(results: list[Result]) -> str:
    """The README's few figures, rounded as on the page."""
    quoted = [result for result in results if result.name in HEADLINES]
    rows = []
    for result in quoted:
        against = (each for each in result.figures if each.peer)
        rows.append([HEADLINES[result.name], "; ".join(map(phrase, against))])
    machines = {f"{each.run.processor} ({each.run.backend})" for each in quoted or results}
    where = f"Measured on one thread of {' and '.join(sorted(machines))}."
    return f"{table('Job|How many times as fast swathe is', rows)}\n\n{where}"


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
