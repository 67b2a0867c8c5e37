"""Sequences as people keep them: tables, pasted text, alignments, folders and changing files."""

import gzip
import shlex
from pathlib import Path

import pytest

FILES = Path(__file__).parent / "cases" / "files"
FORWARD, REVERSE, INNER = "AGAGTTTGATCCTGGCTCAG", "GGTTACCTTGTTACGACTT", "GTGCCAGCAGCCGCGGTAA"
LISTED = ["AGAGTTTGATCATGGCTCAG", REVERSE, INNER]
PRIMERS = {"27F": FORWARD, "1492R": REVERSE}
GENE = "ATGGCTAGCAAAGGAGAAGAACTTTTCACTGGAGTTGTCCCAATTCTTGTTGAATTAGAT"
ONE, TWO = "MKTAYIAKQRQISFVKSHFSRQLEERLGLIEVQ", "MSDNGPQNQRNAPRITFGGPSDSTGSNQNGERS"

# For each file its records, or None if it is refused, and the words of each message.
CASES = {
    "entry.pir": ({"CRAB_ANAPL": ONE}, []),
    "first-mark-lost.fa": (None, ["line 2: there is a sequence above the first header", "'>'"]),
    "gene-and-protein.fa": ({"gene": GENE * 2, "prot": ONE}, ['record "gene" looks like DNA']),
    "header-space.fa": (PRIMERS, []),
    "header-tab.fa": (PRIMERS, []),
    "ids.txt": ({"ids": "BRCAEGFRKRAS"}, ["--input-format lines"]),
    "marks.fa": ({"27F": FORWARD}, []),
    "muscle.aln": ({"human": ONE, "mouse": TWO}, []),
    "nul-separated.a3m": ({"a": ONE, "b": TWO}, []),
    "numbered.tsv": ({"1": REVERSE, "2": INNER}, []),
    "one-a-line.txt": ({"one-a-line": "".join(LISTED)}, ["--input-format lines"]),
    "primers.csv": (PRIMERS, []),
    "question-marks.fa": ({"a": "NNN" + GENE}, ["gap", "'?'"]),
    "quoted.fa": ({"27F,": FORWARD, "1492R,": REVERSE}, []),
    "ruler.txt": ({"ruler": ONE[:20]}, []),
    "three-letter.fa": (None, ["line 2: the amino acids are in three-letter code", "one letter"]),
    "titled.tsv": (PRIMERS, []),
    "unavailable.fa": ({"a": ONE, "b": ""}, ["Sequence unavailable"]),
    "x-masked.fa": ({"m": GENE + "N" * 10 + GENE}, ["X in DNA is read as N"]),
}


@pytest.mark.parametrize("name", sorted({*CASES, *(path.name for path in FILES.iterdir())}))
def test_each_case_gives_its_records_and_messages(swathe, fasta, name):
    records, messages = CASES[name]
    partner = fasta("t.fa", {"t": "A"})
    command = ["align", FILES / name, partner, "--columns", "qseqid,qseq"]
    done = swathe.run(*command, status=0 if records else 1)
    rows = [line.split("\t") for line in done.stdout.splitlines()]
    assert [(id_, letters.replace("-", "")) for id_, letters in rows] == [*(records or {}).items()]
    for line, words in zip(done.stderr.splitlines(), messages, strict=True):
        assert words in line


@pytest.mark.parametrize("command", ["search --preset edit", "align", "allvsall"])
def test_a_list_gives_what_its_fasta_gives(swathe, fasta, command):
    genome = fasta("genome.fa", {"g": GENE.join(LISTED)})
    clean = swathe(*shlex.split(command), fasta("q.fa", dict(enumerate(LISTED, 1))), genome)
    listed = [FILES / "one-a-line.txt", genome, "--input-format", "lines"]
    done = swathe.run(*shlex.split(command), *listed)
    assert clean and (done.stdout, done.stderr) == (clean, "")


def test_the_input_format_is_a_setting_of_a_shard(swathe, shards, refusal):
    path = FILES / "one-a-line.txt"
    for command in [f"allvsall {path} {path}", f"search {path} {path}"]:
        listed = f"{command} --input-format lines"
        parts = shards(listed, 2)
        assert swathe("merge", *parts) == swathe(*shlex.split(listed))
        (other,) = shards(command, 2, name="other", only=[2])
        assert b"input_format" not in other.read_bytes()
        assert "input" in refusal(parts[0], other)


def test_a_dot_in_a_protein_may_be_gffreads_stop(swathe, fasta):
    target = fasta("t.fa", {"t": ONE + "N" + TWO})

    def search(stop):
        return swathe.run(
            "search", fasta("q.fa", {"q": ONE + stop + TWO}), target, "--columns=qend"
        )

    dropped, kept = search("."), search("*")
    assert dropped.stdout == "66\n" and "gffread" in dropped.stderr and "'*'" in dropped.stderr
    assert (kept.stdout, kept.stderr) == ("67\n", "")


def test_a_mixed_file_is_explained_before_its_alphabet_is_refused(swathe):
    done = swathe.run("search", FILES / "marks.fa", FILES / "gene-and-protein.fa", status=1)
    assert 'record "prot" like protein' in done.stderr.splitlines()[0]


def test_strings_are_not_dna_if_their_partner_cannot_be(swathe):
    pair = ["--strings", "A" * 16 + "IL" + "E" * 10, "A" * 16 + "FF" + "C" * 10]
    assert swathe("align", *pair) == swathe("align", *pair, "--alphabet", "protein")


@pytest.mark.parametrize(
    ("pair", "alphabet"), [(["AABB", "AABBC"], "DNA"), (["ATG GCT AGC", "ATG GCA AGC"], "text")]
)
def test_a_thin_guess_gets_a_warning_until_the_alphabet_is_named(swathe, pair, alphabet):
    guessed = swathe.run("align", "--strings", *pair)
    named = swathe.run("align", "--strings", *pair, "--alphabet", alphabet.lower())
    assert f"read as {alphabet}" in guessed.stderr
    assert (named.stdout, named.stderr) == (guessed.stdout, "")


@pytest.fixture
def folder(datasets, tmp_path):
    """The proteins of the data sets, in three files."""
    records = (datasets / "proteins.fa").read_bytes().replace(b"\n>", b"\n\0>").split(b"\0")
    third = len(records) // 3
    path = tmp_path / "proteins"
    path.mkdir()
    (path / "c.txt").write_bytes(b"".join(records[2 * third :]))
    (path / "b.faa.gz").write_bytes(gzip.compress(b"".join(records[third : 2 * third])))
    (path / "a.fa").write_bytes(b"".join(records[:third]))
    return path


def test_a_folder_is_one_input_for_every_command_and_its_shards(swathe, datasets, folder, shards):
    queries, proteins = datasets / "queries.fa", datasets / "proteins.fa"
    expected = swathe("search", queries, proteins)
    assert swathe("search", queries, folder) == expected
    assert swathe("merge", *shards(f"search {queries} {folder}", 2)) == expected
    one = {"input": f">one\n{ONE}\n"}
    for command in [["align", "--columns=qseqid,score"], ["allvsall"], ["search", "--evalue=10"]]:
        assert swathe(*command, folder, "-", **one) == swathe(*command, proteins, "-", **one)


def test_no_output_replaces_a_file_of_a_folder(swathe, datasets, folder):
    before = (folder / "a.fa").read_bytes()
    done = swathe.run("search", datasets / "queries.fa", folder, "-o", folder / "a.fa", status=1)
    assert "input" in done.stderr and (folder / "a.fa").read_bytes() == before


def test_an_empty_file_among_several_gets_a_warning(swathe, datasets, fasta, shards):
    queries, proteins, empty = datasets / "queries.fa", datasets / "proteins.fa", fasta("e.fa", {})
    done = swathe.run("search", queries, empty, proteins)
    assert done.stdout == swathe("search", queries, proteins)
    assert done.stderr == f"warning: {empty}: there are no sequences in it, so it is skipped\n"
    assert swathe("merge", *shards(f"search {queries} {proteins} {empty}", 2)) == done.stdout
    assert "no sequences" in swathe.run("search", queries, empty, empty, status=1).stderr


@pytest.mark.parametrize("size", [0, None], ids=["truncated", "overwritten"])
def test_a_database_that_changes_during_a_search_is_named(swathe, datasets, changing, size):
    database, pipe = changing(size)
    done = swathe.run("search", datasets / "queries.fa", database, pipe, status=1)
    assert done.stderr.startswith(f"error: {database}: the file was ") and done.stdout == ""
