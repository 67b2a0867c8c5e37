"""Products, the rules for sites, and frameshifts give what the command does."""

import pickle
from pathlib import Path

import pytest
import swathe as sw

CASES = Path(__file__).parent.parent / "cases"


def test_products(swathe):
    files = [CASES / "primers/primer-pairs" / name for name in ("primers.csv", "t.fa")]
    found = sw.pcr(*files, max_distance=1, exact_3p=3)
    rows = [
        [p.assay, p.target_id, p.start + 1, p.end, p.strand, p.length, *p.distances] for p in found
    ]
    assert [list(map(str, row)) for row in rows] == swathe.rows("pcr", *files)
    assert [one.sequence for one in found] == swathe("pcr", *files, "--format", "fasta").split(
        "\n"
    )[1::2]
    assert pickle.loads(pickle.dumps(found)) == found == sw.pcr(files[0], sw.Database(files[1]))
    with pytest.raises(TypeError, match="matrix"):
        sw.pcr(*files, matrix="BLOSUM62")


def test_a_guide_in_a_vendors_notation_with_its_pam():
    guide = {"g": "mG*mC*mA*rCrGrArCrArCrArArArCrArUrUrArCrUrA"}
    with pytest.warns(sw.SwatheWarning, match="without \\* m r"):
        hits = sw.search(
            guide,
            CASES / "primers/pam/t.fa",
            preset="primer",
            pam="NGG",
            max_distance=2,
            ungapped=True,
        )
    assert [(hit.target_start, hit.strand) for hit in hits] == [(50, "plus"), (199, "minus")]


def test_frameshifts_are_counted_drawn_and_pickled():
    files = [CASES / "hits/frameshift" / name for name in ("read.fa", "protein.fa")]
    [hit] = sw.search(*files, translate="query", frameshift=15)
    assert (hit.frameshifts, hit.score, "DNR/PMQ" in str(hit)) == (2, 1051, True)
    assert pickle.loads(pickle.dumps(hit)).alignment == hit.alignment
