"""The work that each stage does, as `--verbose` counts it."""

import re

import pytest


@pytest.fixture
def counts(swathe, datasets):
    def run(*arguments):
        done = swathe.run(*arguments, "--verbose", cwd=datasets)
        (line,) = re.findall(r"note: pairs: (.*)", done.stderr)
        found = {stage: int(count) for count, stage in re.findall(r"(\d+) (\w+)", line)}
        return {**found, "rows": len(done.stdout.splitlines())}

    return run


def records(path):
    return path.read_text().count("\n>") + 1


def test_the_upper_bound_rejects_most_pairs_of_a_real_search(counts, datasets, back_ends):
    pairs = records(datasets / "queries.fa") * records(datasets / "proteins.fa")
    for back_end in back_ends:
        work = counts(
            "search", "queries.fa", "proteins.fa", "--db-size", 10**8, "--backend", back_end
        )
        assert work["filtered"] + work["bounded"] + work["scored"] == pairs
        assert work["bounded"] > 0.85 * pairs
        assert work["traced"] == work["rows"] > 0


def test_only_the_pairs_that_pass_a_cut_are_traced(counts):
    for command in ["align", "allvsall"]:
        work = counts(command, "queries.fa", "proteins.fa", "--min-score", 50, "--format", "tsv")
        assert work["filtered"] > 0
        assert work["scored"] > work["traced"] == work["rows"] > 0


def test_scores_alone_need_no_traceback(counts):
    # A search traces each of the five queries' best hit, to see whether it hides a further copy.
    for command, traced in [("search", 5), ("align", 0), ("allvsall", 0)]:
        work = counts(command, "queries.fa", "proteins.fa", "--columns", "score")
        assert work["scored"] > work["traced"] == traced
