"""Pairs of sequences."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, TypeAlias, overload

from swathe import _native
from swathe._native import Alignment
from swathe._options import Cutoffs, PairOptions, PairOptionsWithCutoffs, resolved
from swathe._sequences import Letters

if TYPE_CHECKING:
    from typing_extensions import Unpack

Pairs: TypeAlias = Iterable[tuple[Letters, Letters]]
_PAST_ANY_LENGTH = 2**32

# Tabulating a scoring takes longer than aligning a short pair, so recent ones are kept.
_shared_aligner: Callable[..., _native.Aligner] = functools.lru_cache(maxsize=32, typed=True)(
    lambda **options: _native.Aligner(options)
)


class Aligner:
    """Aligns pairs under options that are checked once. Threads may share it.

    The options are the command line's: `preset`, `mode` (global by default), `free_ends`,
    `alphabet`, `matrix`, `costs`, `match`, `mismatch`, `gap_open`, `gap_first`, `gap_extend`,
    `gap_cost`, `iupac`, `circular`, `strand`, `threads` and `backend`. Unless they settle the
    alphabet, each call guesses it from its own sequences.

    A pair that fails `min_score` or `max_distance` gives None, and may be given up early.
    """

    __slots__ = ("_engine", "_options")

    def __init__(self, **options: Unpack[PairOptions]) -> None:
        self.__setstate__((resolved(options),))

    @overload
    def score(self, query: Letters, target: Letters) -> float: ...
    @overload
    def score(self, query: Letters, target: Letters, **cuts: Unpack[Cutoffs]) -> float | None: ...
    def score(
        self,
        query: Letters,
        target: Letters,
        *,
        min_score: float | None = None,
        max_distance: float | None = None,
    ) -> float | None:
        """The optimal score, which is faster to find than the alignment."""
        return self._engine.score((query, target), (min_score, max_distance))

    @overload
    def align(self, query: Letters, target: Letters) -> Alignment: ...
    @overload
    def align(
        self, query: Letters, target: Letters, **cuts: Unpack[Cutoffs]
    ) -> Alignment | None: ...
    def align(
        self,
        query: Letters,
        target: Letters,
        *,
        min_score: float | None = None,
        max_distance: float | None = None,
    ) -> Alignment | None:
        """An optimal alignment."""
        return self._engine.align((query, target), (min_score, max_distance))

    @overload
    def score_pairs(self, pairs: Pairs, *, threads: int | None = None) -> list[float]: ...
    @overload
    def score_pairs(
        self, pairs: Pairs, *, threads: int | None = None, **cuts: Unpack[Cutoffs]
    ) -> list[float | None]: ...
    def score_pairs(
        self,
        pairs: Pairs,
        *,
        threads: int | None = None,
        min_score: float | None = None,
        max_distance: float | None = None,
    ) -> list[Any]:
        """The score of each (query, target), in order, computed in parallel."""
        return self._on(threads).score_pairs(_listed(pairs), (min_score, max_distance))

    @overload
    def align_pairs(self, pairs: Pairs, *, threads: int | None = None) -> list[Alignment]: ...
    @overload
    def align_pairs(
        self, pairs: Pairs, *, threads: int | None = None, **cuts: Unpack[Cutoffs]
    ) -> list[Alignment | None]: ...
    def align_pairs(
        self,
        pairs: Pairs,
        *,
        threads: int | None = None,
        min_score: float | None = None,
        max_distance: float | None = None,
    ) -> list[Any]:
        """An alignment of each (query, target), in order, computed in parallel."""
        return self._on(threads).align_pairs(_listed(pairs), (min_score, max_distance))

    def count_optimal(self, query: Letters, target: Letters, *, distinct: str = "paths") -> int:
        """The exact number of optimal alignments that differ in their "paths" or their "pairs"."""
        return int(self._engine.count_optimal((query, target), distinct), 16)

    def all_optimal(
        self, query: Letters, target: Letters, *, distinct: str = "paths"
    ) -> Iterator[Alignment]:
        """The alignments that `count_optimal` counts, each made only when it is asked for."""
        return self._engine.all_optimal((query, target), distinct)

    def _on(self, threads: int | None) -> _native.Aligner:
        if threads is None:
            return self._engine
        return _shared_aligner(**{**self._options, "threads": threads})

    def __repr__(self) -> str:
        shown = (
            f"{name}=<{value[0]}>" if isinstance(value, tuple) else f"{name}={value!r}"
            for name, value in self._options.items()
        )
        return f"Aligner({', '.join(shown)})"

    def __getstate__(self) -> tuple[dict[str, Any]]:
        return (self._options,)

    def __setstate__(self, state: tuple[dict[str, Any]]) -> None:
        (self._options,) = state
        self._engine = _shared_aligner(**self._options)


@overload
def align(query: Letters, target: Letters, **options: Unpack[PairOptions]) -> Alignment: ...
@overload
def align(
    query: Letters, target: Letters, **options: Unpack[PairOptionsWithCutoffs]
) -> Alignment | None: ...
def align(
    query: Letters,
    target: Letters,
    *,
    min_score: float | None = None,
    max_distance: float | None = None,
    **options: Any,
) -> Alignment | None:
    """An optimal alignment of two sequences, or None if it fails a cut-off.

    A sequence is a str, bytes, or Biopython's Seq or SeqRecord, and never the name of a file. The
    options are those of `Aligner`.
    """
    return _shared_aligner(**resolved(options)).align((query, target), (min_score, max_distance))


@overload
def edit_distance(a: Letters, b: Letters, *, threads: int | None = None) -> int: ...
@overload
def edit_distance(
    a: Letters, b: Letters, max_distance: int | None, *, threads: int | None = None
) -> int | None: ...
def edit_distance(
    a: Letters, b: Letters, max_distance: int | None = None, *, threads: int | None = None
) -> int | None:
    """The Levenshtein distance, or None if it is above `max_distance`.

    Characters are compared as they are, so case matters.
    """
    if max_distance is not None and max_distance > _PAST_ANY_LENGTH:
        max_distance = None
    score = _shared_aligner(preset="edit", threads=threads).score((a, b), (None, max_distance))
    return None if score is None else -int(score)


def _listed(pairs: Iterable[Any]) -> list[tuple[Letters, Letters]]:
    return [pair if type(pair) is tuple else _as_tuple(pair) for pair in pairs]


def _as_tuple(pair: Any) -> tuple[Letters, Letters]:
    if isinstance(pair, (str, bytes)):
        raise TypeError("each pair must be a query and a target, as zip(queries, targets) gives")
    query, target = pair
    return query, target
