"""`search --sensitivity`, `--audit` and `--reciprocal`, against the exact search."""

import os
import random
import re
import subprocess

import pytest
from Bio import SeqIO
from Bio.Data.CodonTable import standard_dna_table
from Bio.Seq import reverse_complement

LEVELS = ["high", "medium", "low"]
ACIDS = "ARNDCQEGHILKMFPSTWYV"
CODONS = {acid: codon for codon, acid in standard_dna_table.forward_table.items()}
COLUMNS = "--columns", "std,score,cigar,positive"
ALL = "--max-hits", "all"


def letters(seed, length, alphabet=ACIDS):
    return "".join(random.Random(seed).choices(alphabet, k=length))


def gene(protein):
    return "".join(CODONS.get(acid, "NNN") for acid in protein)


def count(word, stderr):
    return int(re.search(rf"(\d+) {word}", stderr)[1])


@pytest.fixture(scope="module")
def proteins(datasets):
    return {one.id: str(one.seq) for one in SeqIO.parse(datasets / "proteins.fa", "fasta")}


@pytest.fixture
def some(proteins, fasta):
    return fasta("some.fa", dict(list(proteins.items())[::6]))


def test_each_level_gives_rows_of_the_exact_search_and_the_lower_fewer(swathe, datasets, some):
    search = "search", some, datasets / "proteins.fa", *COLUMNS, *ALL
    found = [exact := swathe(*search, "--calibrate").splitlines()]
    for level in LEVELS:
        done = swathe.run(*search, "--sensitivity", level)
        assert f"--sensitivity {level} may miss hits" in done.stderr
        found.append(rows := done.stdout.splitlines())
        kept = set(rows)
        assert rows == [row for row in exact if row in kept]
        assert all(row in kept for row in exact if float(row.split("\t")[10]) < 1e-100)
    assert len(exact) >= len(found[1]) > len(found[2]) > len(found[3])
    assert len(found[1]) > 0.95 * len(exact)
    assert swathe(*search, "--sensitivity", "exact") == swathe(*search)


@pytest.mark.parametrize(
    "flags",
    [
        "--max-per-target all --evalue 10",
        "--may-overlap either",
        "--may-overlap both --evalue 1e-5",
        "--min-identity 40 --min-query-cover 30",
        "--mask repeats",
        "--mask seg",
        "--preset ssearch",
        "--matrix PAM30",
    ],
)
def test_a_pair_that_is_found_has_all_its_rows(swathe, datasets, flags):
    fusions = datasets.parent / "tests" / "release" / "inputs" / "fusions.fa"
    for files in [(fusions, datasets / "proteins.fa"), (datasets / "proteins.fa", fusions)]:
        search = "search", *files, *COLUMNS, *ALL, *flags.split()
        rows = swathe.rows(*search, "--sensitivity", "medium")
        pairs = {tuple(row[:2]) for row in rows}
        exact = swathe.rows(*search, "--calibrate")
        assert rows == [row for row in exact if tuple(row[:2]) in pairs] != []


@pytest.mark.parametrize("limit", ["--max-hits 1", "--max-targets 2", "--culling-limit 1"])
def test_limits_choose_the_best_of_what_is_found(swathe, datasets, limit):
    search = "search", datasets / "queries.fa", datasets / "proteins.fa", *limit.split()
    assert swathe(*search, "--sensitivity", "high") == swathe(*search, "--calibrate") != ""


@pytest.mark.parametrize("flags", ["--sensitivity low", "--iterations 1"])
def test_implied_calibration_gives_a_report_its_evalues(swathe, datasets, flags):
    search = "search", datasets / "queries.fa", datasets / "proteins.fa", "--gap-open", 20
    assert "Expect = " in swathe(*search, "--outfmt", 0, *flags.split())


def test_a_pair_is_found_whatever_else_is_searched(swathe, datasets, proteins, fasta, some, shards):
    flags = "--sensitivity", "medium", "--db-size", 100_000, *ALL
    whole = swathe("search", some, datasets / "proteins.fa", *flags)
    backwards = list(proteins.items())[::-1]
    rows = []
    for part in range(3):
        rows += swathe("search", some, fasta("t.fa", dict(backwards[part::3])), *flags).splitlines()
    assert sorted(rows) == sorted(whole.splitlines())
    command = " ".join(map(str, ["search", some, "proteins.fa", *flags]))
    assert swathe("merge", *shards(command, 3)) == whole


def test_threads_and_back_ends_give_the_same_bytes(swathe, datasets, back_ends):
    search = "search", datasets / "queries.fa", datasets / "proteins.fa", "--sensitivity", "high"
    expected = swathe(*search, *COLUMNS, "--threads", 1, "--backend", "scalar")
    for name in back_ends:
        assert swathe(*search, *COLUMNS, "--threads", 3, "--backend", name) == expected != ""


def test_a_query_too_short_for_seeds_is_searched_exactly(swathe, datasets, proteins, fasta):
    pieces = {f"p{n}": one[40 : 50 + n % 15] for n, one in enumerate(list(proteins.values())[:45])}
    search = "search", fasta("p.fa", pieces), datasets / "proteins.fa", "--evalue", 10
    assert swathe(*search, "--sensitivity", "low") == swathe(*search, "--calibrate") != ""


def test_repeats_give_no_seeds_but_an_alignment_runs_through_them(swathe, fasta):
    core = letters(1, 60)
    repeats = {unit: unit * 300 for unit in ["Q", "GPP", "KEEKA"]}
    both = fasta("both.fa", {**repeats, "joined": core + "Q" * 200 + core[::-1]})
    done = swathe.run("search", both, both, "--sensitivity", "high", "--verbose", "--evalue", "inf")
    rows = [line.split("\t")[:4] for line in done.stdout.splitlines()]
    assert ["joined", "joined", "100.000", "320"] in rows
    assert count("scored", done.stderr) == 1


@pytest.mark.parametrize("side", ["query", "target"])
def test_short_dna_gets_the_best_of_all_its_frames(swathe, fasta, side):
    protein = letters(2, 200)
    # Every third letter is kept, which leaves a good alignment and no seed.
    distant = "".join(
        acid if at % 3 == 0 else "G" if acid != "G" else "P" for at, acid in enumerate(protein)
    )
    read = fasta("read.fa", {"read": gene(protein[:25]) + "A" + gene(distant[25:])})
    files = read, fasta("protein.fa", {"protein": protein})
    search = "search", *files[:: 1 if side == "query" else -1], "--translate", side
    search = *search, "--match", 5, "--mismatch", 1, "--gap-open", 20, "--alphabet", "protein"
    [row] = swathe.rows(*search, "--sensitivity", "low")
    assert [row] == swathe.rows(*search, "--calibrate") and int(row[3]) > 150


@pytest.fixture
def genome(proteins, fasta):
    """Some proteins, and 100 kb that hold each on both strands, once with 15 codons more."""
    chosen = dict(list(proteins.items())[::25])
    pieces = []
    for number, protein in enumerate(chosen.values()):
        longer = protein[:70] + letters(number, 15) + protein[70:]
        between = letters(number, 5000 + number, "ACGT")
        pieces += [between, gene(protein), between[:100], reverse_complement(gene(longer))]
    return fasta("chosen.fa", chosen), fasta("genome.fa", {"genome": "".join(pieces)})


@pytest.mark.parametrize("side", ["query", "target"])
def test_long_dna_is_aligned_around_its_seeds(swathe, genome, side):
    files = genome[:: -1 if side == "query" else 1]
    search = "search", *files, "--translate", side, "--may-overlap", "either", "--evalue", 1e-20
    exact = swathe(*search, "--calibrate")
    assert swathe(*search, "--sensitivity", "high") == exact
    assert exact.count("\n") >= 2 * genome[0].read_text().count(">")


@pytest.mark.parametrize("program", ["blastp", "blastx", "tblastn"])
def test_the_blast_commands_take_a_level_from_the_environment(swathe, datasets, genome, program):
    chosen, dna = genome
    query, subject = {
        "blastp": (chosen, datasets / "proteins.fa"),
        "blastx": (dna, chosen),
        "tblastn": (chosen, dna),
    }[program]

    def run(level, status=0):
        command = program, "-query", query, "-subject", subject, "-outfmt", 6
        return swathe.run(*command, env={**os.environ, "SWATHE_SENSITIVITY": level}, status=status)

    exact, seeded = run("").stdout.splitlines(), run("high")
    rows = seeded.stdout.splitlines()
    strong = [row for row in exact if float(row.split("\t")[10]) < 1e-20]
    assert set(strong) <= set(rows) < set(exact) and strong and seeded.stderr == ""
    assert 'SWATHE_SENSITIVITY: unknown sensitivity "fast"' in run("fast", status=1).stderr


def test_a_set_against_itself_scores_each_pair_once(swathe, proteins, fasta):
    # Enough to put relatives in different blocks of queries, and in different chunks of the file.
    filler = {f"{n} {'x' * 20_000}": letters(n, 30) for n in range(60)}
    real = list(proteins.items())
    records = dict([*real[::2], *filler.items(), *real[1::2]])
    own, copy = fasta("own.fa", records), fasta("copy.fa", records)
    flags = "--sensitivity", "medium", *COLUMNS, "--verbose", "--threads", 1
    once, twice = (swathe.run("search", own, targets, *flags) for targets in (own, copy))
    assert once.stdout == twice.stdout
    once, twice = (count("scored", done.stderr) - len(records) for done in (once, twice))
    assert twice > 200 and once < 0.55 * twice


def test_an_audit_of_all_queries_gives_the_true_shares(swathe, datasets, some):
    search = "search", some, datasets / "proteins.fa", *ALL
    exact, found = swathe.rows(*search, "--calibrate"), swathe.rows(*search, "--sensitivity", "low")
    done = swathe.run(*search, "--sensitivity", "low", "--audit", 1000)
    assert done.stdout == swathe(*search, "--sensitivity", "low")
    share, queries = 100 * len(found) / len(exact), len({row[0] for row in exact})
    assert f"{share:.1f}% of {len(exact)} hits, and 100.0% of {queries} best hits" in done.stderr

    done = swathe.run(*search, "--sensitivity", "low", "--audit", 12)
    low, high = re.search(r"audit of 12 .*?% \((\S+) to (\S+)\)", done.stderr).groups()
    assert 0 < float(low) < share < float(high) < 100


def test_an_audit_takes_evenly_spaced_queries_and_works_with_words(swathe, fasta):
    target = letters(3, 3000, "ACGT")

    def query(number):
        """One of the second half has no 12 equal bases in a row."""
        piece = list(target[10 * number :][:200])
        for at in range(0, 200 * (number >= 128), 10):
            piece[at] = "A" if piece[at] != "A" else "C"
        return "".join(piece)

    files = fasta("q.fa", {n: query(n) for n in range(256)}), fasta("t.fa", {"t": target})
    done = swathe.run("search", *files, "--word-size", 12, "--audit", 4)
    assert "audit of 4 of the 256 queries: the seeds found 50.0% (" in done.stderr


@pytest.mark.parametrize("flags", ["", "--sensitivity high"])
def test_reciprocal_best_hits_are_those_of_two_searches(swathe, proteins, fasta, flags):
    real = list(proteins.items())
    files = [fasta(f"{half}.fa", dict(real[half::4])) for half in (0, 1)]
    there = swathe.rows("search", *files, "--max-hits", 1, *flags.split())
    back = swathe.rows("search", *files[::-1], "--max-hits", 1, *flags.split())
    expected = [row for row in there if row[1::-1] in [other[:2] for other in back]]
    assert swathe.rows("search", *files, "--reciprocal", *flags.split()) == expected
    assert 5 < len(expected) < len(there)


def test_a_reciprocal_best_hit_may_not_be_second_best_and_ties_go_to_the_earlier(swathe, fasta):
    one, other = letters(4, 100), letters(5, 100)
    queries = fasta("q.fa", {"part": other[:50], "fusion": one + other[:80], "twin": one})
    search = "search", queries, fasta("t.fa", {"one": one, "other": other}), "--reciprocal"
    columns = "--columns", "qseqid,sseqid", "--max-hits", 1
    assert swathe.rows(*search, *columns) == [["fusion", "one"]]
    assert swathe.rows(*search, *columns, "--keep-ties") == [["fusion", "one"], ["twin", "one"]]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("cdna.fa gene.fa --sensitivity low", "for DNA, use --word-size"),
        ("queries.fa proteins.fa --sensitivity low --mode global", "only in local mode"),
        ("queries.fa proteins.fa --sensitivity low --circular", "across its origin"),
        ("queries.fa proteins.fa --sensitivity low --iterations 2", "no seeds for profiles"),
        ("queries.fa proteins.fa --sensitivity low --word-size 11", "DNA with DNA"),
        ("queries.fa proteins.fa --sensitivity fast", "exact, high, medium, low"),
        ("queries.fa proteins.fa --audit 5", "give --sensitivity or --word-size"),
        ("queries.fa - --sensitivity low --audit 5", "a pipe can be read only once"),
        ("queries.fa proteins.fa --sensitivity low --audit 5 --shard 1/2 -o {}", "no shards"),
        ("queries.fa proteins.fa --reciprocal --shard 1/2 -o {}", "no shards"),
    ],
)
def test_refusals(swathe, datasets, tmp_path, line, message):
    arguments, piped = line.format(tmp_path / "part").split(), f">a\n{ACIDS}\n"
    done = swathe.run("search", *arguments, cwd=datasets, input=piped, status=2)
    assert message in done.stderr and not list(tmp_path.iterdir())


@pytest.mark.peers
@pytest.mark.parametrize(
    ("level", "mode"), [("low", []), ("medium", ["--sensitive"]), ("high", ["--very-sensitive"])]
)
def test_each_level_finds_as_much_as_its_mode_of_diamond(swathe, datasets, level, mode):
    some = database = datasets / "proteins.fa"
    diamond = "diamond", "blastp", "-q", some, "-d", database, "-k", "0", "--algo", "1", *mode
    printed = subprocess.run(diamond, capture_output=True, text=True, check=True).stdout
    exact, ours = (
        {tuple(row[:2]) for row in swathe.rows("search", some, database, *ALL, *flags)}
        for flags in (["--calibrate"], ["--sensitivity", level])
    )
    theirs = {tuple(line.split("\t")[:2]) for line in printed.splitlines()} & exact
    # Against so few targets, hits pass that are too weak for any seed, and chance decides them.
    assert len(ours) >= 0.99 * len(theirs) > 400
