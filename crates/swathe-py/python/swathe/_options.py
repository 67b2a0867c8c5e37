"""The keyword options. Each has the name, meaning and default of the command line's flag."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, Protocol, TypedDict

from swathe import _native

_BUILT_IN = frozenset(_native.matrix_names())


class SubstitutionMatrix(Protocol):
    """Biopython's `substitution_matrices.Array`."""

    @property
    def alphabet(self) -> Any: ...

    def tolist(self) -> Any: ...


class Options(TypedDict, total=False):
    """What every call takes."""

    preset: str | None
    mode: str | None
    free_ends: str | Iterable[str] | None
    alphabet: str | None
    matrix: str | os.PathLike[str] | SubstitutionMatrix | None
    costs: str | os.PathLike[str] | SubstitutionMatrix | None
    match: float | None
    mismatch: float | None
    gap_open: float | None
    gap_first: float | None
    gap_extend: float | None
    iupac: bool
    threads: int | None
    backend: str | None


class PairOptions(Options, total=False):
    """What `align` and `Aligner` take."""

    gap_cost: str | None
    strand: str | None
    circular: bool


class Cutoffs(TypedDict, total=False):
    """What a pair must reach to be reported."""

    min_score: float | None
    max_distance: float | None


class PairOptionsWithCutoffs(PairOptions, Cutoffs, total=False):
    """What `align` takes, if it may give None."""


class PathCuts(Cutoffs, total=False):
    """What collections can be cut by and read with. A share is 0.9, 90 or "90%"."""

    min_identity: float | str | None
    min_query_cover: float | str | None
    min_target_cover: float | str | None
    min_shorter_cover: float | str | None
    identity: str | None
    strand: str | None
    mask: str | Iterable[str] | None


class SearchOptions(Options, PathCuts, total=False):
    """What `search` takes."""

    evalue: float | None
    calibrate: bool
    profile: bool
    profile_row: str | None
    cut_ga: bool
    iterations: int | None
    inclusion_evalue: float | None
    keep_ties: bool
    max_hits: int | Literal["all"] | None
    max_per_target: int | Literal["all"] | None
    max_targets: int | Literal["all"] | None
    may_overlap: str | None
    culling_limit: int | None
    word_size: int | None
    sensitivity: Literal["exact", "high", "medium", "low"] | None
    audit: int | None
    reciprocal: bool
    circular: bool
    db_size: int | None
    taxids: int | str | Iterable[int] | None
    exclude_taxids: int | str | Iterable[int] | None
    translate: str | None
    genetic_code: int | None
    frameshift: float | None
    pam: str | None
    ungapped: bool
    exact_3p: int | None
    ambiguous_targets: bool


class PcrOptions(TypedDict, total=False):
    """What `pcr` takes."""

    max_distance: int | None
    max_length: int | None
    exact_3p: int | None
    ungapped: bool
    ambiguous_targets: bool
    circular: bool
    threads: int | None
    backend: str | None


class AllVsAllOptions(Options, PathCuts, total=False):
    """What `pdist`, `cdist` and `edges` take."""

    nearest: int | None
    keep_ties: bool


class ClusterOptions(Options, PathCuts, total=False):
    """What `cluster` takes."""

    order: Literal["length", "abundance", "input"] | None
    sensitivity: Literal["exact", "high", "medium", "low"] | None


def resolved(options: Mapping[str, object]) -> dict[str, Any]:
    """The options as plain values that can be hashed and pickled, with any matrix file read."""
    plain = dict(options)
    for name in ("matrix", "costs"):
        if plain.get(name) is not None:
            plain[name] = _matrix(name, plain[name])
    for name in ("free_ends", "mask"):
        words = plain.get(name)
        if not isinstance(words, str) and isinstance(words, Iterable):
            plain[name] = ",".join(words)
    for name in ("taxids", "exclude_taxids"):
        if plain.get(name) is not None:
            plain[name] = _taxids(name, plain[name])
    return plain


def _taxids(option: str, taxids: Any) -> str:
    """One taxid or several, as the command line spells them."""
    if isinstance(taxids, str):
        return taxids
    several = isinstance(taxids, Iterable) and not isinstance(taxids, bytes)
    try:
        return ",".join(str(operator.index(one)) for one in (taxids if several else [taxids]))
    except TypeError as error:
        raise TypeError(f"{option}: {error}") from None


def _matrix(option: str, matrix: Any) -> str | tuple[str, str, tuple[float, ...]]:
    """The name of a built-in matrix, or another's name, letters and scores row by row."""
    if isinstance(matrix, str) and matrix.upper() in _BUILT_IN:
        return matrix
    if isinstance(matrix, (str, os.PathLike)):
        name, letters, table = _native.read_matrix(matrix)
        return name if name in _BUILT_IN else (name, letters, tuple(table))
    if not hasattr(matrix, "alphabet") or getattr(matrix, "ndim", None) != 2:
        kind = type(matrix).__name__
        raise TypeError(f"{option} must be a name, a path or a square Biopython Array, not {kind}")
    if any(not isinstance(letter, str) or len(letter) != 1 for letter in matrix.alphabet):
        raise ValueError(f"{option}: each row must stand for a single letter")
    scores = tuple(score for row in matrix.tolist() for score in row)
    return "the given matrix", "".join(matrix.alphabet), scores
