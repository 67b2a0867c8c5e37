"""Exact sequence alignment at the speed of heuristics.

>>> import swathe
>>> swathe.align("MKTAYIAKQR", "MKTAWIAKQR", mode="local").cigar
'4=1X5='

`align`, `edit_distance` and `Aligner` take sequences themselves. The other functions and `Database`
take collections of them, and there a str is the name of a file. Options are keywords with
the names, meanings and defaults of the `swathe` command's flags.
"""

from swathe._allvsall import cdist, edges, pdist
from swathe._cluster import Cluster, cluster
from swathe._native import VERSION as _VERSION
from swathe._native import Alignment, SwatheWarning, map_files
from swathe._pairs import Aligner, align, edit_distance
from swathe._pcr import Product, pcr
from swathe._search import Domain, Hit, SearchResults, search
from swathe._sequences import Database

__version__ = _VERSION
__all__ = [
    "Aligner",
    "Alignment",
    "Cluster",
    "Database",
    "Domain",
    "Hit",
    "Product",
    "SearchResults",
    "SwatheWarning",
    "align",
    "cdist",
    "cluster",
    "edges",
    "edit_distance",
    "map_files",
    "pcr",
    "pdist",
    "search",
]

# Pickles name a class by its module, and only this one is public.
for _class in (Aligner, Cluster, Database, Domain, Hit, Product, SearchResults):
    _class.__module__ = __name__
del _class
