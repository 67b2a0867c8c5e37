"""`scripts/sensitivity`, on a few made-up domains."""

import random
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

SCRIPTS = Path(__file__).resolve().parent.parent / "scripts"
sys.path.insert(0, str(SCRIPTS))

from scop.rating import rate, read_domains  # noqa: E402
from scop.searches import SEARCHES  # noqa: E402


def test_pairs_are_judged_by_superfamily_and_fold(fasta):
    classes = {"q": "c.2.1.1", "kin": "c.2.1.2", "tied": "c.2.1.3", "fold": "c.2.2.1"}
    classes |= {"rossmann": "c.3.1.1", "other": "a.1.1.1"}
    domains = read_domains(fasta("scop.fa", {f"{n}/{code}": "A" for n, code in classes.items()}))
    evalues = [("q", 0), ("fold", 0), ("rossmann", 0), ("kin", 5), ("kin", 0.1)]
    evalues += [("tied", 1), ("other", 1)]
    rating = rate(domains, ["q"], [("q", target, evalue) for target, evalue in evalues])
    assert (rating.true, rating.false, rating.before_first_false) == ([0.1, 1], [1], 0.5)
    assert [rating.true_pairs(errors) for errors in (0.1, 1)] == [1, 2]
    assert [rating.errors_per_query(cut) for cut in (0.9, 1)] == [0, 1]


def test_only_the_last_round_of_psiblast_counts(tmp_path):
    rounds = [f"# Query: q\nq {target} {'0 ' * 8}0.5 9\n" for target in ("lost", "kept")]
    (tmp_path / "psiblast.tsv").write_text("".join(rounds) + "\nSearch has CONVERGED!\n")
    (psiblast,) = (search for search in SEARCHES if search.name == "psiblast")
    assert list(psiblast.hits(tmp_path)) == [("q", "kept", 0.5)]


def test_the_script_rates_a_search_and_draws_it(swathe, fasta, tmp_path):
    draw = random.Random(40)
    folds = ["".join(draw.choices("ARNDCQEGHILKMFPSTWYV", k=80)) for _ in range(10)]
    scop = fasta("scop.fa", {f"d{at} a.{at // 3}.1.1": folds[at // 3] for at in range(30)})
    options = ["--binary", swathe.path, "--data", tmp_path, "--plot", tmp_path / "plot.svg"]
    command = [sys.executable, SCRIPTS / "sensitivity", scop, *options, "--only", "swathe-ssearch"]
    table = subprocess.check_output(command, text=True)
    assert "| `swathe --calibrate --preset ssearch` | 1.000 | 6 |" in table
    assert len(ElementTree.parse(tmp_path / "plot.svg").findall("{*}polyline")) == 1
