"""`search --word-size`: its warning, its refusals, shards, and BLAST's hits."""

import re
import subprocess

import pytest
from Bio import SeqIO

HSP = "6 qseqid sseqid sstrand score"


def test_it_says_that_it_may_miss_hits(swathe, datasets):
    files = datasets / "cdna.fa", datasets / "gene.fa"
    flags = "--max-per-target", "all", "--evalue", 1e-10
    done = swathe.run("search", *files, *flags, "--word-size", 11)
    assert "--word-size may miss hits, such as those without 11 matches in a row" in done.stderr
    found, exact = done.stdout.splitlines(), swathe("search", *files, *flags).splitlines()
    # Only the exact search joins two exons, across an intron that costs more than 105 bits.
    differing = [
        line.split("\t")[6:8] for line in found + exact if (line in found) != (line in exact)
    ]
    assert differing == [["470", "583"], ["376", "471"], ["376", "583"]] and len(found) > 5


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--word-size 3", "give 4 or more"),
        ("--word-size 11 --mode semiglobal", "a local search of DNA with DNA"),
        ("--word-size 11 --translate both", "a local search of DNA with DNA"),
        ("--word-size 11 --circular", "across its origin"),
        ("--word-size 11 --match 7 --mismatch 11", "add --calibrate"),
        ("--word-size 11 --match 7 --mismatch 11 --gap-open 20 --gap-extend 8 --calibrate", None),
    ],
)
def test_where_it_is_refused(swathe, datasets, flags, message):
    files = datasets / "cdna.fa", datasets / "gene.fa"
    done = swathe.run("search", *files, *flags.split(), status=2 if message else 0)
    assert message in done.stderr if message else done.stdout


def test_shards_merge_to_the_same_bytes(swathe, datasets, tmp_path):
    rrna = datasets / "rrna.fa"
    search = "search", rrna, rrna, "--word-size", 28, "--max-targets", 3, "--evalue", 1e-20
    parts = [tmp_path / f"{number}.part" for number in (1, 2, 3)]
    for number, part in enumerate(parts, 1):
        swathe(*search, "--shard", f"{number}/3", "-o", part)
    assert swathe("merge", *parts) == swathe(*search) != ""


@pytest.mark.peers
@pytest.mark.parametrize(("task", "word"), [("blastn", 11), ("megablast", 28)])
def test_each_pair_of_blastn_scores_at_least_as_much(swathe, datasets, fasta, task, word):
    def best(text):
        rows = sorted((line.split("\t") for line in text.splitlines()), key=lambda r: int(r[3]))
        return {tuple(row[:3]): int(row[3]) for row in rows}

    # blastn gives ambiguity codes other scores.
    genes = list(SeqIO.parse(datasets / "rrna.fa", "fasta"))[:10]
    rrna = fasta("rrna.fa", {gene.id: re.sub("[^ACGT]", "", str(gene.seq)) for gene in genes})
    costs = "-reward 2 -penalty -3 -gapopen 5 -gapextend 2"
    flags = ["-task", task, "-dust", "no", "-evalue", "1e-20", "-outfmt", HSP, *costs.split()]
    blastn = ["blastn", "-query", rrna, "-subject", rrna, *flags]
    theirs = best(subprocess.run(blastn, capture_output=True, text=True, check=True).stdout)
    flags = "--word-size", word, "--outfmt", HSP
    ours = best(swathe("search", rrna, rrna, *flags))
    assert len(theirs) > 50
    assert {pair: score for pair, score in theirs.items() if ours.get(pair, 0) < score} == {}
