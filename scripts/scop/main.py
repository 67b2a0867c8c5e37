"""Runs the searches, prints their figures as a table for the manual, and draws the plot."""

import argparse
import hashlib
import subprocess
import sys
from pathlib import Path

from . import plot
from .rating import Domain, Rating, rate, read_domains
from .searches import SEARCHES

ROOT = Path(__file__).resolve().parents[2]
CUTS = (0.01, 0.1, 1)
HEADING = (
    "| Search | Found before the first false hit | True pairs at 0.1 false hits a query "
    "| False hits a query at E ≤ 0.01, 0.1, 1 | CPU s |\n|---|---:|---:|---|---:|"
)


def arguments() -> argparse.Namespace:
    names = [search.name for search in SEARCHES]
    parser = argparse.ArgumentParser(description="Rates swathe and its peers against SCOP.")
    add = parser.add_argument
    add("scop", type=Path, help="a FASTA file of domains, with headers like '>d1dlwa_ a.1.1.1'")
    add(
        "--first",
        type=int,
        choices=range(1, 11),
        default=6,
        metavar="1..10",
        help="the queries are this domain and every tenth after it (default: 6)",
    )
    add(
        "--only",
        nargs="*",
        choices=names,
        default=names,
        metavar="NAME",
        help=f"run only these, and keep earlier results of the rest: {', '.join(names)}",
    )
    add("--binary", type=Path, default=ROOT / "target/release/swathe", help="the swathe to run")
    add("--data", type=Path, default=ROOT / "target/sensitivity", help="where to keep the results")
    add("--plot", type=Path, default=ROOT / "docs/sensitivity.svg", help="the SVG file to write")
    return parser.parse_args()


def write_inputs(data: Path, domains: dict[str, Domain], queries: list[str]) -> Path:
    """Gives a folder of its own to each set of inputs, so that their results never mix."""
    files = {
        file: "".join(f">{name}\n{domains[name].letters}\n" for name in names)
        for file, names in [("db.fa", list(domains)), ("queries.fa", queries)]
    }
    folder = data / hashlib.sha256("".join(files.values()).encode()).hexdigest()[:12]
    folder.mkdir(parents=True, exist_ok=True)
    for file, content in files.items():
        (folder / file).write_text(content)
    return folder


def row(label: str, rating: Rating, seconds: str) -> str:
    errors = ", ".join(f"{rating.errors_per_query(cut):.2g}" for cut in CUTS)
    found = f"{rating.before_first_false:.3f} | {rating.true_pairs(0.1):,}"
    return f"| `{label}` | {found} | {errors} | {seconds} |"


def main() -> int:
    options = arguments()
    try:
        domains = read_domains(options.scop)
        if not (queries := list(domains)[options.first - 1 :: 10]):
            raise ValueError(f"{options.scop} has too few domains")
        folder = write_inputs(options.data, domains, queries)
        for search in SEARCHES:
            if search.name in options.only:
                print(f"running {search.label}", file=sys.stderr)
                search.run(folder, options.binary.resolve())
    except (OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except subprocess.CalledProcessError:
        print("error: that search failed; install it, or leave it out with --only", file=sys.stderr)
        return 1

    ratings = {}
    print(HEADING)
    for search in SEARCHES:
        if search.clock(folder).exists():
            ratings[search.label] = rate(domains, queries, search.hits(folder))
            print(row(search.label, ratings[search.label], search.clock(folder).read_text()))
    if ratings:
        options.plot.write_text(plot.svg(ratings))
    return 0
