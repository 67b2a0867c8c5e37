"""Clusters, sparse pairs and the columns of hits are those of the command."""

import pytest
import swathe as sw


def test_clusters_are_the_commands(swathe, datasets):
    queries, known = datasets / "queries.fa", datasets / "proteins.fa"
    clusters = sw.cluster(queries, against=known, preset="cd-hit", min_identity=0.9)
    flags = ("--against", known, "--preset", "cd-hit", "--min-identity", 0.9, "--columns", "pident")
    found = [
        [one.representative, member, f"{100 * (identity or 1):.3f}"]
        for one in clusters
        for member, identity in list(zip(one.members, one.identities, strict=True))[one.is_given :]
    ]
    assert found == swathe.rows("cluster", queries, *flags)
    assert {one.is_given for one in clusters} == {False, True}


def test_sizes_are_summed_and_a_cut_is_needed():
    reads = {"a;size=2": "ACGTACGTAA", "b;size=5": "ACGTACGTAC"}
    [only] = sw.cluster(reads, min_identity=90, order="abundance")
    assert only == sw.Cluster(("b;size=5", "a;size=2"), (None, 0.9), 7, is_given=False)
    with pytest.raises(ValueError, match="needs a cut"):
        sw.cluster(reads)


@pytest.mark.parametrize("most", [0, 2])
def test_edges_are_the_values_that_are_not_cut(most):
    words = ["kitten", "mitten", "sitting", "fitting"]
    options = {"value": "distance", "preset": "edit", "max_distance": most}
    values, (rows, columns) = sw.edges(words, **options)
    found = list(zip(rows.tolist(), columns.tolist(), values.tolist(), strict=True))
    assert found == [(0, 1, 1.0), (2, 3, 1.0)][:most]
    values, places = sw.edges(words[:2], words, **options)
    table = sw.cdist(words[:2], words, **options)
    assert table[places].tolist() == values.tolist() == table[table <= most].tolist()


def test_a_table_of_hits_has_the_commands_columns(swathe, datasets):
    files = datasets / "queries.fa", datasets / "proteins.fa"
    table = sw.search(*files, identity="longer").to_pandas()
    columns = "length,nident,mismatch,positive,gaps,gapopen,distance,pident,qcovhsp,scovhsp"
    rows = swathe.rows("search", *files, "--identity", "longer", "--columns", columns)
    counts = ["length", "matches", "mismatches", "positives", "gaps", "gap_opens", "distance"]
    assert table[counts].to_numpy().tolist() == [list(map(int, row[:7])) for row in rows]
    for at, name in enumerate(["identity", "query_cover", "target_cover"], 7):
        printed = [float(row[at]) for row in rows]
        assert (100 * table[name]).tolist() == pytest.approx(printed, abs=1e-3 if at == 7 else 1)
