"""`search --frameshift`."""

import random
import re
import subprocess
from pathlib import Path

import pytest
from Bio import SeqIO
from Bio.Align import substitution_matrices
from Bio.Data.CodonTable import standard_dna_table
from Bio.Seq import reverse_complement, translate

CASE = [
    Path(__file__).parent / "cases/hits/frameshift" / name for name in ("read.fa", "protein.fa")
]
SHIFTS = ["--translate", "query", "--frameshift", 15]
OF_TARGET = ["--translate", "target", "--frameshift", 15]
BLOSUM62 = substitution_matrices.load("BLOSUM62")


def bases(draw, length):
    return "".join(draw.choices("ACGT", k=length))


def gene(draw, protein):
    table = standard_dna_table.forward_table
    return "".join(
        draw.choice([codon for codon in table if table[codon] == acid]) for acid in protein
    )


def noisy(draw, letters, share):
    def edit(base):
        return draw.choice([bases(draw, 1), "", base + bases(draw, 1)])

    return "".join(edit(base) if draw.random() < share else base for base in letters)


@pytest.fixture
def proteins(datasets):
    return {one.id: str(one.seq) for one in SeqIO.parse(datasets / "queries.fa", "fasta")}


@pytest.fixture
def reads(fasta, proteins):
    """A read for each protein, and one of 40 kb with all of them twice. They have 5% errors."""
    draw = random.Random(30)
    genes = [bases(draw, 40) + gene(draw, protein) for protein in proteins.values()]
    pieces = [
        noisy(draw, own if at % 2 else reverse_complement(own), 0.05)
        for at, own in enumerate(genes * 3)
    ]
    long = "".join(bases(draw, 3200) + own for own in pieces[5:])
    return fasta("reads.fa", {**{f"r{at}": pieces[at] for at in range(5)}, "long": long})


def test_two_shifts_are_one_row_marked_as_diamond_marks_them(swathe):
    columns = ["--columns", "pident,length,qstart,qend,sstart,send,score,frameshifts,btop"]
    assert swathe.rows("search", *CASE, *SHIFTS, *columns) == [
        ["99.500", "200", "61", "660", "1", "200", "1051", "2", r"67/-66\-IV66"]
    ]
    assert swathe.rows("search", *CASE[::-1], *OF_TARGET, *columns) == [
        ["99.500", "200", "1", "200", "61", "660", "1051", "2", r"67-/66-\VI66"]
    ]
    for name in ("pair", "blast0"):
        view = swathe("search", *CASE, *SHIFTS, "--format", name)
        assert re.search(r"Query +241 +LNKFDNR/PMQ\w+ +416\n.*\n\w+ +61 +LNKFDNR-PMQ\w+ +119", view)
        assert re.search(r"Query +417 +PSLVIKNFGAFSLC\\IMS\w+ +594", view)


def test_a_search_without_the_flag_names_it(swathe, fasta, proteins):
    for files, side in ((CASE, "query"), (CASE[::-1], "target")):
        for more in ([], ["--sensitivity", "high"], ["--columns", "score"]):
            assert (
                "--frameshift 15" in swathe.run("search", *files, "--translate", side, *more).stderr
            )
    draw = random.Random(1)
    whole = fasta(
        "whole.fa", {name: gene(draw, own) + bases(draw, 500) for name, own in proteins.items()}
    )
    done = swathe.run("search", whole, fasta("p.fa", proteins), "--translate", "query")
    assert (len(done.stdout.splitlines()), done.stderr) == (5, "")


def test_a_gene_is_found_whose_pieces_are_each_too_weak(swathe, fasta, proteins, datasets):
    name, protein = next(iter(proteins.items()))
    letters = gene(random.Random(2), protein[100:136])
    read = fasta("r.fa", {"r": "A".join(letters[at : at + 36] for at in (0, 36, 72))})
    files = read, fasta("p.fa", {name: protein}), datasets / "proteins.fa"
    assert swathe("search", *files, "--translate", "query", "--calibrate", "--evalue", 1e-5) == ""
    best = swathe.rows("search", *files, *SHIFTS, "--columns", "sseqid,evalue,frameshifts")[0]
    assert (best[0], float(best[1]) < 1e-10, best[2]) == (name, True, "2")


def replayed(read, protein, start, end, first, btop):
    """The score of a row, from its letters and its BTOP alone."""
    strand = read[start - 1 : end] if start < end else reverse_complement(read[end - 1 : start])
    at, letter, score, last = 0, first - 1, 0, ""
    for run, own, other in re.findall(r"(\d+)|(.)(.)", btop):
        if own in ("/", "\\"):
            at, score = at + (1 if own == "\\" else -1), score - 15
        elif "-" in (own, other):
            score -= 1 if last == (own == "-") else 12
            at, letter = at + 3 * (other == "-"), letter + (own == "-")
        else:
            for _ in range(int(run or 1)):
                score += BLOSUM62[translate(strand[at : at + 3])][protein[letter]]
                at, letter = at + 3, letter + 1
        last = own == "-" if "-" in (own, other) and own not in "/\\" else ""
    assert at == len(strand)
    return score


def test_every_copy_comes_whole_on_both_strands_and_adds_up(swathe, reads, proteins, datasets):
    columns = ["--columns", "qseqid,sseqid,qstart,qend,sstart,send,score,btop"]
    command = ["search", reads, datasets / "queries.fa", *SHIFTS, "--may-overlap", "either"]
    rows = swathe.rows(*command, *columns, "--evalue", 1e-20)
    letters = {one.id: str(one.seq) for one in SeqIO.parse(reads, "fasta")}
    assert sorted(row[1] for row in rows) == sorted([*proteins] * 3)
    for read, name, *numbers, btop in rows:
        start, end, first, last, score = map(int, numbers)
        assert last - first > 0.9 * len(proteins[name])
        assert replayed(letters[read], proteins[name], start, end, first, btop) == score
    assert swathe.rows(*command, *columns, "--evalue", 1e-20, "--sensitivity", "low") == rows

    swapped = [
        "--columns",
        "sseqid,qseqid,sstart,send,qstart,qend,score",
        "--max-per-target",
        "all",
    ]
    turned = swathe.rows("search", command[2], reads, *OF_TARGET, *swapped, "--evalue", 1e-20)
    assert sorted(turned) == sorted(row[:-1] for row in rows)


def test_limits_and_cuts_take_from_the_whole_list(swathe, reads, datasets):
    command = ["search", reads, datasets / "proteins.fa", *SHIFTS, "--sensitivity", "high"]
    rows = swathe.rows(*command, "--strand", "plus")
    assert all(int(row[6]) < int(row[7]) for row in rows)
    best = [row for at, row in enumerate(rows) if at == 0 or rows[at - 1][0] != row[0]]
    assert swathe.rows(*command, "--strand", "plus", "--max-hits", 1) == best != rows
    assert all(float(row[2]) >= 70 for row in swathe.rows(*command, "--min-identity", 70))


@pytest.mark.parametrize("side", ["query", "target"])
def test_e_values_hold_on_reversed_sequence(swathe, fasta, datasets, side):
    letters = str(SeqIO.read(datasets / "mt-human.fa", "fasta").seq)[::-1]
    backwards = fasta("r.fa", {at: letters[at : at + 200] for at in range(0, 16_000, 200)})
    files = (backwards, datasets / "proteins.fa")[:: 1 if side == "query" else -1]
    flags = ["--translate", side, "--frameshift", 15, "--evalue", 1, "--columns", "evalue"]
    queries = 80 if side == "query" else 400
    found = list(map(float, swathe("search", *files, *flags).split()))
    assert queries / 40 < len(found) < queries
    assert min(found) > 0.1 / queries


@pytest.mark.parametrize(
    "more", ["--format pair", "--sensitivity medium --max-hits 2 --mask repeats"]
)
def test_bytes_do_not_depend_on_how_it_is_run(swathe, shards, back_ends, datasets, reads, more):
    command = f"search {reads} queries.fa {CASE[1]} --translate query --frameshift 15 {more}"
    wanted = swathe(*command.split(), cwd=datasets)
    assert swathe("merge", *shards(command, 2)) == wanted != ""
    assert (
        swathe(*command.split(), "--backend", back_ends[0], "--threads", 3, cwd=datasets) == wanted
    )


@pytest.mark.parametrize(
    "flags",
    [
        "--translate both --frameshift 15",
        "--translate query --frameshift 0",
        "--translate query --frameshift 14.5",
        "--translate query --frameshift 15 --mode global",
        "--translate query --frameshift 15 --circular",
        "--translate query --frameshift 15 --may-overlap both",
    ],
)
def test_what_it_cannot_do_is_refused(swathe, flags):
    assert "error: --frameshift" in swathe.run("search", *CASE, *flags.split(), status=2).stderr


@pytest.mark.peers
def test_scores_are_those_of_diamond_or_better(swathe, reads, datasets, tmp_path):
    lines = [
        f"diamond makedb --in {datasets}/queries.fa -d db --quiet",
        f"diamond blastx -q {reads} -d db -F 15 --masking 0 --quiet -f 6 qseqid sseqid score",
    ]
    report = subprocess.check_output(" && ".join(lines), shell=True, cwd=tmp_path, text=True)
    theirs = {tuple(row[:2]): int(row[2]) for row in map(str.split, report.splitlines())}
    rows = swathe.rows(
        "search", reads, datasets / "queries.fa", *SHIFTS, "--columns", "qseqid,sseqid,score"
    )
    gains = [int(row[2]) - theirs[row[0], row[1]] for row in rows if tuple(row[:2]) in theirs]
    assert (len(gains), min(gains)) == (10, 0)
    assert gains.count(0) >= 5
