"""The formats, as the programs that they are meant for read them."""

import csv
import io
import subprocess

import pytest
from Bio import AlignIO, SearchIO, SeqIO
from Bio.Seq import reverse_complement


def tool(*command, **options):
    command = [str(part) for part in command]
    return subprocess.run(command, capture_output=True, text=True, check=True, **options).stdout


@pytest.fixture
def pieces(datasets, fasta):
    """A query, and targets whose hits alternate when they are ranked by score."""
    gene = str(SeqIO.read(datasets / "gene.fa", "fasta").seq)
    query, spacer = gene[:1000], "N" * 150
    targets = {
        "NM_5.3 two pieces": query[:300] + spacer + reverse_complement(query[250:350]),
        "sp|P12345.2|X_Y": query[400:600] + spacer + query[900:950],
    }
    return fasta("q.fa", {"NC_1.2 a query": query}), fasta("t.fa", targets)


@pytest.mark.parametrize("number", ["6", "7"])
def test_searchio_reads_several_hits_on_each_target(swathe, pieces, shards, number):
    command = ["search", *pieces, "--max-per-target", "all", "--evalue", "1e-15"]
    assert [row[1][:2] for row in swathe.rows(*command)] == ["NM", "sp", "NM", "sp"]
    table = swathe(*command, "--outfmt", number)
    result = SearchIO.read(io.StringIO(table), "blast-tab", comments=number == "7")
    assert [[hsp.aln_span for hsp in hit] for hit in result] == [[300, 100], [200, 50]]
    parts = shards(f"{' '.join(map(str, command))} --outfmt {number}", 2)
    assert swathe("merge", *parts) == table


@pytest.mark.peers
def test_accessions_and_coverage_are_blasts(swathe, pieces):
    outfmt = "6 qacc sacc qstart qend qcovhsp qcovs"
    options = ["-task", "blastn", "-dust", "no", "-evalue", "1e-15", "-outfmt", outfmt]
    expected = tool("blastn", "-query", pieces[0], "-subject", pieces[1], *options)
    options = ["--max-per-target", "all", "--evalue", "1e-15", "--outfmt", outfmt]
    assert swathe("search", *pieces, *options) == expected
    assert [line.split()[-1] for line in expected.splitlines()] == ["35", "35", "25", "25"]


@pytest.mark.peers
def test_samtools_sees_every_exon_of_a_spliced_cdna(swathe, datasets):
    command = ["search", datasets / "cdna.fa", datasets / "gene.fa", "--max-per-target", "all"]
    *exons, repeat = swathe.rows(*command, "--columns", "qstart,qend,sstart,send,qseq")
    # The last hit is a second place for a piece of one exon.
    assert repeat[:2] == ["68", "95"]
    in_query = {at for row in exons for at in range(int(row[0]), int(row[1]) + 1)}
    assert in_query == set(range(1, 1118))
    bases = sum(int(row[3]) - int(row[2]) + 1 - row[4].count("-") for row in exons)

    sam = tool("samtools", "sort", "-O", "sam", input=swathe(*command, "--format", "sam"))
    [_, summary] = tool("samtools", "coverage", "-", input=sam).splitlines()
    assert summary.split("\t")[3:5] == [str(len(exons)), str(bases)]
    assert swathe(*command, "--format", "paf").count("tp:A:P") == len(exons)


@pytest.fixture
def odd(fasta):
    """IDs that some reader cannot take, of which the first and the last are one header."""
    path = fasta("odd.fa", {"=1+1 a, b": "ACGTACGTTGCA", "chr1:5(long_name)": "TTGTACGTTGCC"})
    path.write_text(path.read_text() + ">=1+1 a, b\nGGGGGGGTTGCA\n")
    return path


def commands(path):
    """Each command, set to find local alignments of a file with itself."""
    cut = ["--mode", "local", "--min-score", 10]
    yield ["search", path, path, "--evalue", "inf", "--strand", "plus", *cut]
    yield ["align", path, path, *cut]
    yield ["allvsall", path, path, *cut]


def test_every_command_tells_targets_of_one_header_apart(swathe, odd):
    for command in commands(odd):
        rows = swathe.rows(*command, "--outfmt", "6 qacc sacc qtitle qcovs qcovhsp scovhsp")
        assert rows[0] == ["=1+1", "=1+1", "=1+1 a, b", "100", "100", "100"]
        assert [row[1] for row in rows[:3]] == ["=1+1", "chr1:5(long_name)", "=1+1"]
        assert [row[3] for row in rows] == [row[4] for row in rows]


def test_csv_is_the_table_with_a_header_and_no_formula(swathe, odd, shards):
    columns = ["--columns", "qseqid,stitle,score,pident"]
    for command in commands(odd):
        text = swathe(*command, *columns, "--format", "csv")
        header, *rows = csv.reader(io.StringIO(text))
        assert header == columns[1].split(",")
        table = swathe(*command, *columns).replace("=1+1", "'=1+1")
        assert rows == [line.split("\t") for line in table.splitlines()]
        if command[0] != "align":
            parts = shards(" ".join(map(str, [*command, *columns, "--format", "csv"])), 2)
            assert swathe("merge", *parts) == text


@pytest.mark.parametrize(
    ("command", "causes"),
    [
        ("search odd.fa odd.fa --mode global --outfmt 6", ["are NA"]),
        ("align odd.fa odd.fa --outfmt 6", ["are NA"]),
        ("allvsall odd.fa --format blast7 --columns std", ["are NA"]),
        ("allvsall odd.fa --columns std", []),
        ("search odd.fa one.fa --format sam", ["t%281%29"]),
        ("align odd.fa one.fa --format sam", ["t%281%29"]),
        ("allvsall odd.fa --format phylip", ["ten characters", "Newick"]),
        ("allvsall odd.fa --format phylip-strict", ["IDs are changed"]),
        ("allvsall odd.fa --format abc --value score --preset edit", ["above zero"]),
        ("allvsall odd.fa --format abc --value distance", ["distances"]),
        ("allvsall odd.fa --format abc", []),
    ],
)
def test_output_that_will_not_suit_its_reader_warns_once(
    swathe, odd, fasta, shards, command, causes
):
    folder = fasta("one.fa", {"t(1)": "ACGTACGTTGCA"}).parent
    runs = [command.split()]
    if not command.startswith("align"):
        runs.append(["merge", *shards(command, 2, cwd=folder)])
    for arguments in runs:
        done = swathe.run(*arguments, cwd=folder)
        lines = [line for line in done.stderr.splitlines() if "duplicate" not in line]
        assert all(sum(cause in line for line in lines) == 1 for cause in causes), lines
        assert causes or not lines
        assert swathe.run(*arguments, "--quiet", cwd=folder).stderr == ""


def test_strict_phylip_differs_only_in_its_names(swathe, odd):
    strict, relaxed = (
        swathe("allvsall", odd, "--format", name).splitlines()[1:]
        for name in ("phylip-strict", "phylip")
    )
    assert [line[:10] for line in strict] == ["=1+1_1    ", "chr1_5_lon", "=1+1_3    "]
    assert [line[10:].split() for line in strict] == [line.split()[1:] for line in relaxed]
    assert "one file" in swathe.run("allvsall", odd, odd, "--format=phylip-strict", status=2).stderr


@pytest.mark.peers
def test_loops_keep_every_sequence_in_mcls_clusters(swathe, datasets):
    path = datasets / "queries.fa"
    options = ["--mode", "local", "--min-score", 80, "--format", "abc", "--value", "score"]
    edges = swathe("allvsall", path, *options)
    loops = swathe("align", "--paired", path, path, "--columns", "qseqid,sseqid,qlen")
    ids = sorted(record.id for record in SeqIO.parse(path, "fasta"))
    assert len(set(edges.split()) & set(ids)) < len(ids)
    assert sorted(tool("mcl", "-", "--abc", "-o", "-", input=edges + loops).split()) == ids


@pytest.mark.parametrize("mode", ["local", "semiglobal", "overlap", "global"])
@pytest.mark.parametrize("translation", [[], ["--translate", "both"]])
def test_biopython_reads_a_searchs_hits_as_alignments(swathe, pieces, mode, translation):
    command = ["search", *pieces, "--mode", mode, *translation, "--max-per-target", 3]
    rows = swathe.rows(*command, "--columns", "qseq,sseq,sframe")
    assert {row[2].startswith("-") for row in rows} == {True, False}
    for name in ("fasta", "emboss"):
        alignments = AlignIO.parse(io.StringIO(swathe(*command, "--format", name)), name, 2)
        assert [[record.seq for record in pair] for pair in alignments] == [row[:2] for row in rows]
