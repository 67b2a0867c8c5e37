"""`search`, `Database`, `pdist` and `cdist`, against the command."""

import gc
import io
import json
import sys

import numpy
import pytest
import swathe as sw
from Bio import SeqIO
from scipy.spatial.distance import squareform

PRIMER = {"806R": "GGACTACCAGGGTATCTAAT"}


def records(path):
    with open(path) as file:
        return list(SeqIO.parse(file, "fasta"))


@pytest.mark.filterwarnings("ignore:.* reached max_hits")
@pytest.mark.parametrize(
    ("files", "options"),
    [
        (("queries.fa", "proteins.fa"), {}),
        (("queries.fa", "proteins.fa"), {"evalue": 5, "max_hits": "all", "db_size": 10**6}),
        (("queries.fa", "proteins.fa"), {"mode": "overlap", "max_hits": 3, "min_score": 300}),
        (("cdna.fa", "gene.fa"), {"max_per_target": "all"}),
        (("cdna.fa", "gene.fa"), {"strand": "minus", "evalue": "inf", "max_per_target": 2}),
        (("cdna.fa", "proteins.fa"), {"translate": "query", "genetic_code": 2, "evalue": 10}),
        (("queries.fa", "gene.fa"), {"translate": "target", "evalue": 10}),
    ],
)
def test_hits_are_the_commands(swathe, datasets, flags, files, options):
    paths = [datasets / name for name in files]
    command = ["search", *paths, *flags(options)]
    if "evalue" in options:
        options = {**options, "evalue": float(options["evalue"])}
    hits = sw.search(*paths, **options)
    assert hits
    assert "".join(f"{hit}\n\n" for hit in hits) == swathe(*command, "--format", "pair")
    lines = swathe(*command, "--format=jsonl", "--columns=std,score,cigar,qlen,slen,stitle")
    for hit, row in zip(hits, map(json.loads, lines.splitlines()), strict=True):
        assert (hit.query_id, hit.target_id) == (row["qseqid"], row["sseqid"])
        assert (hit.score, hit.cigar) == (row["score"], row["cigar"])
        assert (hit.query_length, hit.target_length) == (row["qlen"], row["slen"])
        assert hit.target_header == row["stitle"]
        assert [hit.query_start + 1, hit.query_end] == sorted([row["qstart"], row["qend"]])
        assert [hit.target_start + 1, hit.target_end] == sorted([row["sstart"], row["send"]])
        is_reversed = (row["qstart"] > row["qend"]) != (row["sstart"] > row["send"])
        assert hit.strand == ("minus" if is_reversed else "plus")
        assert (hit.query_frame is not None) == (options.get("translate") == "query")
        assert 100 * hit.identity == pytest.approx(row["pident"], abs=1e-3)
        if "mode" in options:
            assert hit.evalue is hit.bit_score is row["evalue"] is None
        else:
            assert hit.evalue == pytest.approx(row["evalue"], rel=0.1, abs=1e-179)
            assert hit.bit_score == pytest.approx(row["bitscore"], abs=1)


def test_every_kind_of_collection_gives_the_same_hits(datasets, fasta):
    queries, path = datasets / "queries.fa", datasets / "proteins.fa"
    expected, targets = sw.search(queries, path), records(path)
    named = {record.description: str(record.seq) for record in targets}
    halves = [fasta(f"{at}.fa", dict(list(named.items())[at : at + 200])) for at in (0, 200)]
    for database in (str(path), targets, named, iter(named.items()), halves):
        assert sw.search(records(queries), database) == expected
    for source in (path, targets, halves, sw.Database(named)):
        assert sw.search(sw.Database(queries), sw.Database(source)) == expected
    first = records(queries)[0]
    assert sw.search(first, path) == expected[:6]
    for unnamed in (first.seq, bytes(first.seq), [str(first.seq)]):
        assert [hit.query_id for hit in sw.search(unnamed, path)] == ["0"] * 6


def test_a_database_outlives_its_file(fasta):
    path = fasta("one.fa", {"t": "MKTAYIAKQRQISFVKSHFSRQ"})
    database = sw.Database(path)
    path.unlink()
    assert sw.search({"q": "MKTAYIAKQRQISFVKSHFSRQ"}, database)[0].cigar == "22="


def test_an_edit_search_of_strings_keeps_the_minus_strand(datasets):
    path, options = datasets / "rrna.fa", {"preset": "edit", "max_distance": 1}
    hits = sw.search(PRIMER, records(path), **options)
    assert hits == sw.search(PRIMER, path, **options)
    assert {hit.strand for hit in hits} == {"minus"}
    assert sw.search(["wOrld"], ["hello, world"], **options)[0].target_start == 7


def test_a_str_is_a_file_and_a_list_holds_sequences(datasets):
    path = str(datasets / "proteins.fa")
    with pytest.raises(FileNotFoundError, match="put a sequence itself in a list"):
        sw.search("MKTAYIAKQR", path)
    with pytest.raises(ValueError, match="database, record \"0\": position 1: '/' is not a"):
        sw.search(["MKTAYIAKQR"], [path])
    with pytest.raises(ValueError, match="record \"b\": position 3: '-' is not a DNA letter"):
        sw.pdist({"a": "ACGT", "b": "AC-T"})


def test_refusals_have_the_commands_words(complaint, datasets, fasta, tmp_path):
    queries = datasets / "queries.fa"
    for database, error in [
        (tmp_path / "missing.fa", FileNotFoundError),
        (datasets / "rrna.fa", ValueError),
        (fasta("bad.fa", {"t": "MKTAY#IAKQR"}), ValueError),
        (fasta("empty.fa", {}), ValueError),
    ]:
        with pytest.raises(error) as refusal:
            sw.search(queries, database)
        assert str(refusal.value) == complaint("search", queries, database)


@pytest.mark.parametrize(
    "options",
    [{"max_hits": 0}, {"max_hits": "some"}, {"db_size": -1}, {"genetic_code": 2}, {"evalue": -1}],
)
def test_a_bad_limit_is_refused(options):
    with pytest.raises(ValueError):
        sw.search(["MKTAYIAKQR"], ["MKTAYIAKQR"], **options)


def test_warnings_point_at_the_caller(too_many_hits, fasta):
    with pytest.warns(
        sw.SwatheWarning, match="2 queries reached the default of max_hits"
    ) as caught:
        sw.search(*too_many_hits)
    with pytest.warns(sw.SwatheWarning, match="does not look like protein") as more:
        sw.pdist(fasta("dna.fa", {"a": "ACGT" * 9, "b": "ACGT" * 9}), matrix="BLOSUM62")
    assert [warning.filename for warning in (*caught, *more)] == [__file__] * 2


def test_a_table_has_each_attribute_and_its_types_even_when_empty(datasets, monkeypatch):
    hits = sw.search(datasets / "cdna.fa", datasets / "proteins.fa", translate="query", evalue=10)
    table = hits.to_pandas()
    attributes = {name for name in dir(sw.Hit) if name[0] != "_"}
    assert set(table) == attributes - {"alignment", "target_taxids", "domain"}
    for name in set(table) - {"target_frame"}:
        assert table[name].tolist() == [getattr(hit, name) for hit in hits]
    assert table.target_frame.isna().all()
    assert hits[:0].to_pandas().dtypes.equals(table.dtypes)
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        hits.to_pandas()


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"value": "distance", "preset": "edit", "max_distance": 300},
        {"value": "identity", "preset": "needle"},
        {"value": "identity", "identity": "shorter", "min_identity": 80, "strand": "both"},
    ],
)
def test_arrays_are_the_commands(swathe, datasets, fasta, flags, options):
    genes = {record.id: record.seq for record in records(datasets / "rrna.fa")[:7]}
    path, others = fasta("genes.fa", genes), datasets / "cdna.fa"

    def table(*paths):
        npy = swathe("allvsall", *paths, *flags(options), "--format=npy", text=False)
        return numpy.load(io.BytesIO(npy))

    condensed = squareform(table(path), checks=False)
    assert not numpy.isnan(condensed).all()
    for sequences in (path, genes):
        numpy.testing.assert_allclose(sw.pdist(sequences, **options), condensed, rtol=1e-6)
    numpy.testing.assert_allclose(sw.cdist(genes, others, **options), table(path, others), 1e-6)


def test_an_array_owns_its_numbers():
    values = sw.cdist(["ACGT", "AC"], ["ACGT", "A", "AC"])
    gc.collect()
    sw.cdist(["TT", "T"], ["G", "GG", "GGG"])
    values += 1
    assert values.tolist() == [[9, -8, -4], [-4, -4, 5]]


def test_too_few_sequences_give_empty_results():
    assert [sw.pdist(few).shape for few in ([], ["ACGT"])] == [(0,), (0,)]
    assert (sw.cdist([], ["A"]).shape, sw.cdist(["A"], []).shape) == ((0, 1), (1, 0))
    assert list(sw.search([], ["MKTAY"])) == list(sw.search(["MKTAY"], [])) == []


def test_pdist_refuses_settings_with_two_values_a_pair():
    with pytest.raises(ValueError, match="two orders may differ"):
        sw.pdist(["ACGT", "AC"], mode="semiglobal")
