"""Every pair of one collection, or of two, as NumPy arrays."""

from __future__ import annotations

from typing import TYPE_CHECKING

from swathe import _native
from swathe._options import AllVsAllOptions, resolved
from swathe._sequences import Sequences, one_input

if TYPE_CHECKING:
    import numpy
    from numpy.typing import NDArray
    from typing_extensions import Unpack


def pdist(
    sequences: Sequences,
    *,
    value: str = "score",
    input_format: str | None = None,
    **options: Unpack[AllVsAllOptions],
) -> NDArray[numpy.float64]:
    """The "score", "identity" or "distance" of every pair, in SciPy's condensed order.

    `sequences` and `input_format` are as for `search`. The options are the command's: `strand`,
    `identity`, `min_score`, `min_identity`, `max_distance`, `mask`, and those of `Aligner` but
    `gap_cost` and `circular`. A pair that is cut is NaN. Settings under which the two orders of a
    pair may differ are refused; use `cdist` for those.
    """
    plain = resolved(options)
    only = one_input("sequences", sequences, input_format)
    return _array(_native.compare(only, None, value, plain, is_sparse=False))


def cdist(
    queries: Sequences,
    targets: Sequences,
    *,
    value: str = "score",
    input_format: str | None = None,
    **options: Unpack[AllVsAllOptions],
) -> NDArray[numpy.float64]:
    """The same values as `pdist`, with a row for each query and a column for each target."""
    sides = one_input("queries", queries, input_format), one_input("targets", targets, input_format)
    return _array(_native.compare(*sides, value, resolved(options), is_sparse=False))


def edges(
    queries: Sequences,
    targets: Sequences | None = None,
    *,
    value: str = "score",
    input_format: str | None = None,
    **options: Unpack[AllVsAllOptions],
) -> tuple[NDArray[numpy.float64], tuple[NDArray[numpy.intp], NDArray[numpy.intp]]]:
    """Only the pairs that pass the cuts, as `values, (rows, columns)`.

    `scipy.sparse.coo_array` takes that as it is. The pairs are those of `swathe allvsall`, so
    one collection has each once. Memory follows their number. The rest is as for `pdist`.
    """
    first = one_input("queries", queries, input_format)
    second = None if targets is None else one_input("targets", targets, input_format)
    table = _array(_native.compare(first, second, value, resolved(options), is_sparse=True))
    return table[:, 2].copy(), (table[:, 0].astype("intp"), table[:, 1].astype("intp"))


def _array(values: _native.Values) -> NDArray[numpy.float64]:
    # Importing NumPy takes longer than most commands and alignments, so it waits until now.
    import numpy

    return numpy.asarray(values)
