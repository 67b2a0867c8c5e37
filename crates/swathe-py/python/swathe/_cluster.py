"""Sequences grouped around representatives."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from swathe import _native
from swathe._options import ClusterOptions, resolved
from swathe._sequences import Sequences, inputs

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, slots=True)
class Cluster:
    """A representative and the sequences that joined it, by their IDs.

    `members` starts with the representative, and `identities` has None there. `size` is the sum of
    their `;size=N` abundances, which are 1 where they are not stated. `is_given` says whether the
    representative is from `against`.
    """

    members: tuple[str, ...]
    identities: tuple[float | None, ...]
    size: int
    is_given: bool

    @property
    def representative(self) -> str:
        return self.members[0]


def cluster(
    sequences: Sequences,
    *,
    against: Sequences | None = None,
    input_format: str | None = None,
    **options: Unpack[ClusterOptions],
) -> list[Cluster]:
    """Groups sequences: each passes the cuts with its representative, and no two of those do.

    `sequences` and `input_format` are as for the database of `search`. Give a cut such as
    `min_identity`. The other options are those of `pdist`, with `order` and `sensitivity`. The
    records of `against` are representatives from the start, and a sequence joins one if it can.
    """
    own = inputs("sequences", sequences, input_format)
    given = [] if against is None else inputs("against", against, input_format)
    return [
        Cluster(
            tuple(name for name, _ in members), tuple(share for _, share in members), size, is_given
        )
        for members, size, is_given in _native.find_clusters(own, given, resolved(options))
    ]
