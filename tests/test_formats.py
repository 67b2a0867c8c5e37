"""The formats, as the programs that they are meant for read them."""

import io
import subprocess

import pytest
from Bio import SearchIO, SeqIO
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
