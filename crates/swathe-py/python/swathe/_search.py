"""Queries against a database."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, overload

from swathe import _native
from swathe._native import Alignment
from swathe._options import SearchOptions, resolved
from swathe._sequences import Sequences, inputs, one_input

if TYPE_CHECKING:
    from pandas import DataFrame as _DataFrame
    from typing_extensions import Unpack

# The columns of a DataFrame and their types, so that one without rows has them too.
_COLUMNS: dict[str, object] = {
    "query_id": str,
    "target_id": str,
    "score": float,
    "evalue": float,
    "bit_score": float,
    "identity": float,
    "query_start": int,
    "query_end": int,
    "target_start": int,
    "target_end": int,
    "strand": str,
    "query_frame": "Int8",
    "target_frame": "Int8",
    "query_length": int,
    "target_length": int,
    "cigar": str,
    "target_header": str,
    "length": int,
    "matches": int,
    "mismatches": int,
    "positives": int,
    "gaps": int,
    "gap_opens": int,
    "distance": float,
    "query_cover": float,
    "target_cover": float,
    "frameshifts": int,
}


@dataclass(frozen=True, slots=True)
class Domain:
    """What a hit of a hidden Markov model has beside its alignment.

    The envelope is the part of the target in which the domain may lie. The `full_` values are
    those of the whole target, and a bias is the bits that were taken off for biased composition.
    """

    envelope_start: int
    envelope_end: int
    bias: float
    accuracy: float
    conditional_evalue: float
    full_evalue: float
    full_bit_score: float
    full_bias: float
    model_accession: str
    model_description: str


@dataclass(frozen=True, slots=True)
class Hit:
    """One alignment of a query with a target. It prints as the command line's pair view.

    Positions count from 0, are half-open, and ascend on the sequences as given, on either strand.
    `evalue` and `bit_score` are None where they are not defined, and so are the frames of a side
    that is not translated. `target_taxids` ascend, and only a BLAST database gives any.
    Only the hits of hidden Markov models have a `domain`.
    """

    query_id: str
    target_id: str
    evalue: float | None
    bit_score: float | None
    strand: str
    query_frame: int | None
    target_frame: int | None
    query_length: int
    target_length: int
    target_header: str
    alignment: Alignment
    target_taxids: tuple[int, ...] = ()
    _identity: float | None = field(default=None, repr=False, compare=False)
    domain: Domain | None = field(default=None, repr=False)

    @property
    def frameshifts(self) -> int:
        return self.alignment.frameshifts

    @property
    def score(self) -> float:
        return self.alignment.score

    @property
    def identity(self) -> float:
        return self.alignment.identity if self._identity is None else self._identity

    @property
    def length(self) -> int:
        return self.alignment.length

    @property
    def matches(self) -> int:
        return sum(self._runs("="))

    @property
    def mismatches(self) -> int:
        return sum(self._runs("X"))

    @property
    def positives(self) -> int:
        return self.alignment.positives

    @property
    def gaps(self) -> int:
        return sum(self._runs("ID"))

    @property
    def gap_opens(self) -> int:
        return len(self._runs("ID"))

    @property
    def distance(self) -> float:
        return self.alignment.distance

    @property
    def query_cover(self) -> float:
        return (self.query_end - self.query_start) / max(self.query_length, 1)

    @property
    def target_cover(self) -> float:
        return (self.target_end - self.target_start) / max(self.target_length, 1)

    @property
    def cigar(self) -> str:
        return self.alignment.cigar

    @property
    def query_start(self) -> int:
        return self.alignment.query_start

    @property
    def query_end(self) -> int:
        return self.alignment.query_end

    @property
    def target_start(self) -> int:
        return self.alignment.target_start

    @property
    def target_end(self) -> int:
        return self.alignment.target_end

    def _runs(self, operations: str) -> list[int]:
        return [int(length) for length in re.findall(rf"(\d+)[{operations}]", self.cigar)]

    def __str__(self) -> str:
        return str(self.alignment)

    def _repr_html_(self) -> str:
        return self.alignment._repr_html_()


class SearchResults(Sequence[Hit]):
    """The hits of a search: queries in input order, and the hits of each from the best down."""

    __slots__ = ("_hits",)

    def __init__(self, hits: Iterable[Hit]) -> None:
        self._hits = tuple(hits)

    @overload
    def __getitem__(self, index: int) -> Hit: ...
    @overload
    def __getitem__(self, index: slice) -> SearchResults: ...
    def __getitem__(self, index: int | slice) -> Hit | SearchResults:
        return SearchResults(self._hits[index]) if isinstance(index, slice) else self._hits[index]

    def __iter__(self) -> Iterator[Hit]:
        return iter(self._hits)

    def __len__(self) -> int:
        return len(self._hits)

    def __eq__(self, other: object) -> bool:
        return self._hits == other._hits if isinstance(other, SearchResults) else NotImplemented

    def __repr__(self) -> str:
        return f"<SearchResults with {len(self)} {'hit' if len(self) == 1 else 'hits'}>"

    def __reduce__(self) -> tuple[type[SearchResults], tuple[Sequence[Hit]]]:
        return SearchResults, (self._hits,)

    def to_pandas(self) -> _DataFrame:
        """A row for each hit, with its attributes but `alignment` and `target_taxids`.

        Hits of models add the attributes of their `domain`.
        """
        try:
            import pandas
        except ImportError as error:
            raise ImportError("to_pandas needs pandas: pip install pandas") from error
        columns = {name: [getattr(hit, name) for hit in self] for name in _COLUMNS}
        if any(hit.domain for hit in self):
            for name in (each.name for each in fields(Domain)):
                columns[name] = [getattr(hit.domain, name, None) for hit in self]
        is_whole = all(isinstance(score, int) for score in columns["score"])
        return pandas.DataFrame(columns).astype({**_COLUMNS, "score": int if is_whole else float})


def search(
    queries: Sequences,
    database: Sequences,
    *,
    input_format: str | None = None,
    write_profile: str | os.PathLike[str] | None = None,
    write_a3m: str | os.PathLike[str] | None = None,
    **options: Unpack[SearchOptions],
) -> SearchResults:
    """Searches the database with each query, with no heuristic by default.

    Each is the name of a file or folder, a mapping from IDs to sequences, an iterable of sequences
    or of (ID, sequence), or a `Database`. A list of `pathlib.Path` is a database of several files.
    `input_format` says how to read a file without headers: as "lines" or as a "table".

    The options are the command line's: `evalue` (1e-3 by default), `max_hits` (500),
    `max_per_target` (1), `max_targets`, `keep_ties`, `may_overlap`, `culling_limit`, `min_score`,
    `max_distance`, `min_identity`, `min_query_cover`, `min_target_cover`, `min_shorter_cover`,
    `identity`, `circular`, `db_size`, `strand`, `translate`, `genetic_code`, `mask`, `calibrate`,
    `reciprocal`, and those of `Aligner` but `gap_cost`. The default mode is local.
    To look for relatives, give `calibrate=True`.

    `sensitivity` for proteins, and `word_size` for DNA, align only around seeds. That is much
    quicker, but may lose hits. `audit=N` counts them on N queries, and says so in a warning.

    In a BLAST database, `taxids` and `exclude_taxids` choose the records: a number, or several.

    For distant relatives of proteins, give `iterations` and perhaps `inclusion_evalue`. With
    `profile=True`, `queries` names HMMER's models, alignments, a PSSM or a folder of them. Models
    take `cut_ga`, and alignments `profile_row`. `write_profile` names a folder for each query's
    last profile, and `write_a3m` a file for the hits as an alignment.
    """
    if not options.get("profile"):
        source = one_input("queries", queries, input_format)
    elif isinstance(queries, (str, os.PathLike)):
        source = _native.Input.open_profiles(queries, options.get("profile_row"))
    else:
        raise TypeError("with profile=True, queries must be the name of a file or folder")
    targets = inputs("database", database, input_format)
    rows = _native.find_hits(source, targets, resolved(options), write_profile, write_a3m)
    hits = []
    for row in rows:
        taxids, identity, domain = row[-1]
        hits.append(Hit(*row[:-1], tuple(taxids), identity, Domain(*domain) if domain else None))
    return SearchResults(hits)
