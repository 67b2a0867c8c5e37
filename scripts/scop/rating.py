"""Judges hits by the SCOP classification.

Two domains of one superfamily are relatives, and two of different folds are not. Other pairs are
in doubt and count for nothing, as does a domain's hit on itself.
"""

import bisect
import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

#: Folds that probably share an ancestor: the Rossmann-like ones, and the beta propellers.
KINDRED_FOLDS = [
    {"c.2", "c.3", "c.4", "c.5", "c.27", "c.28", "c.30", "c.31"},
    {"b.66", "b.67", "b.68", "b.69", "b.70"},
]
HEADER = re.compile(r"([^\s/]+)[\s/]+(([a-z]\.\d+)\.\d+)\.\d+")

#: A query, a target and an E-value.
Hit = tuple[str, str, float]


@dataclass(frozen=True)
class Domain:
    fold: str
    superfamily: str
    letters: str


def read_domains(path: Path) -> dict[str, Domain]:
    """The records of a FASTA file whose headers start like `d1dlwa_ a.1.1.1`, in order."""
    domains = {}
    for record in ("\n" + path.read_text()).split("\n>")[1:]:
        header, *lines = record.splitlines() or [""]
        if not (found := HEADER.match(header)):
            raise ValueError(f"{path}: the header {header!r} lacks a SCOP class such as a.1.1.1")
        name, superfamily, fold = found.groups()
        fold = next((min(folds) for folds in KINDRED_FOLDS if fold in folds), fold)
        domains[name] = Domain(fold, superfamily, "".join(lines).upper())
    return domains


@dataclass(frozen=True)
class Rating:
    queries: int
    #: The E-values of the pairs of relatives, and of the unrelated pairs, ascending.
    true: list[float]
    false: list[float]
    #: The mean share of a query's relatives that rank above its first false hit.
    before_first_false: float

    def true_pairs(self, errors_per_query: float) -> int:
        """The relatives found by the highest cut that lets no more errors through."""
        allowed = int(errors_per_query * self.queries)
        cut = self.false[allowed] if allowed < len(self.false) else math.inf
        return bisect.bisect_left(self.true, cut)

    def errors_per_query(self, cut: float) -> float:
        return bisect.bisect_right(self.false, cut) / self.queries


def rate(domains: dict[str, Domain], queries: list[str], hits: Iterable[Hit]) -> Rating:
    """A pair counts once, at its lowest E-value. A tie with a false hit ranks below it."""
    lowest: dict[tuple[str, str], float] = {}
    for query, target, evalue in hits:
        lowest[query, target] = min(evalue, lowest.get((query, target), math.inf))
    true: dict[str, list[float]] = {query: [] for query in queries}
    false: dict[str, list[float]] = {query: [] for query in queries}
    for (query, target), evalue in lowest.items():
        if domains[query].fold != domains[target].fold:
            false[query].append(evalue)
        elif domains[query].superfamily == domains[target].superfamily and query != target:
            true[query].append(evalue)

    members = Counter(domain.superfamily for domain in domains.values())
    shares = []
    for query in queries:
        if relatives := members[domains[query].superfamily] - 1:
            first_false = min(false[query], default=math.inf)
            shares.append(sum(evalue < first_false for evalue in true[query]) / relatives)
    return Rating(
        len(queries),
        sorted(evalue for evalues in true.values() for evalue in evalues),
        sorted(evalue for evalues in false.values() for evalue in evalues),
        sum(shares) / max(len(shares), 1),
    )
