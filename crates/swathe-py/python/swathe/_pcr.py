"""The products of pairs of primers."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from swathe import _native
from swathe._options import PcrOptions
from swathe._sequences import Sequences, inputs, one_input

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, slots=True)
class Product:
    """What lies between two primers that face each other, with those.

    Positions count from 0, are half-open, and ascend on the target. `strand` is the one that the
    forward primer reads along, and `primers`, `distances` and `sequence` follow it.
    """

    assay: str
    target_id: str
    start: int
    end: int
    strand: str
    primers: tuple[str, str]
    distances: tuple[int, int]
    sequence: str = field(repr=False)

    @property
    def length(self) -> int:
        return self.end - self.start


def pcr(
    primers: Sequences,
    targets: Sequences,
    *,
    input_format: str | None = None,
    **options: Unpack[PcrOptions],
) -> list[Product]:
    """The products of each pair of primers, by assay, target and position.

    Both collections are as `search` takes them. Primers whose names end in `_F` and `_R` are a
    pair, as are those of one row of a sheet, and the others pair up in order.
    """
    own = one_input("primers", primers, input_format)
    found = _native.find_products(own, inputs("targets", targets, input_format), dict(options))
    return [Product(*row) for row in found]
