"""BLAST databases as input: those of tests/blastdb and, with --peers, NCBI's and fresh ones."""

import itertools
import random
import shutil
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).parent / "blastdb"
NCBI_DATA = Path("/usr/share/ncbi/data")
NAMES = "slen,sseqid,sacc,saccver,stitle"


def names(table):
    """The rows of a table of NAMES. BLAST ends the ID of a PDB entry with no chain in a blank."""
    return sorted(table.replace("| \t", "|\t").splitlines())


@pytest.fixture
def kinase(fasta):
    return fasta("kinase.fa", {"q": (HERE / "ids.fa").read_text().splitlines()[1]})


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(HERE, tmp_path / "copy")


@pytest.mark.parametrize("command", ["search", "align", "allvsall"])
@pytest.mark.parametrize("columns", [NAMES, NAMES + ",qcovs"])
def test_parsed_ids_are_printed_as_blastp_printed_them(swathe, kinase, command, columns):
    rows = swathe.rows(command, kinase, HERE / "ids", "--columns", columns)
    table = "\n".join("\t".join(row[:5]) for row in rows)
    assert names(table) == names((HERE / "ids.tsv").read_text())


def test_a_query_has_the_names_that_it_has_as_a_target(swathe, kinase):
    table = swathe("search", HERE / "ids", kinase, "--columns=qlen,qseqid,qacc,qaccver,qtitle")
    assert names(table) == names((HERE / "ids.tsv").read_text())


def test_a_header_has_every_defline(swathe, kinase):
    text = swathe("search", kinase, HERE / "ids", "--format", "pair")
    assert "Target: AAC12345.1 first P54321.1 second (" in text


@pytest.mark.parametrize("command", ["search {0} {0}", "align {0} {0}", "allvsall {0}"])
@pytest.mark.parametrize("name", ["volumes", "dna4", "dna5.nsq"])
def test_a_database_gives_what_its_fasta_gives(swathe, datasets, command, name):
    source = datasets / "queries.fa" if name == "volumes" else HERE / "dna.fa"
    ours, expected = (
        swathe(*(word.format(path) for word in command.split())) for path in (HERE / name, source)
    )
    assert ours and ours == expected


@pytest.mark.parametrize("command", ["search both both", "allvsall both"])
def test_shards_merge_to_the_whole_run(swathe, shards, copy, command):
    (copy / "both.pal").write_text("DBLIST ids volumes\n")
    command += " --columns qseqid,qacc,qtitle,score," + NAMES
    assert swathe("merge", *shards(command, 3, cwd=copy)) == swathe(*command.split(), cwd=copy)


def test_shards_of_different_databases_do_not_merge(swathe, shards, refusal, copy):
    command = "search ids.fa volumes"
    first = shards(command, 2, only=[1], cwd=copy)
    moved = shutil.copytree(copy, copy.with_name("moved"))
    assert swathe("merge", *first, *shards(command, 2, only=[2], cwd=moved))
    letters = moved / "volumes.01.psq"
    letters.write_bytes(letters.read_bytes().replace(b"\x01", b"\x03", 1))
    assert "blast " in refusal(*first, *shards(command, 2, only=[2], cwd=moved))


@pytest.mark.parametrize("name", ["volumes.pal", "volumes.01.psq"])
def test_no_output_replaces_a_file_of_the_database(swathe, copy, name):
    swathe.run("search", "ids.fa", "volumes", "-o", name, cwd=copy, status=1)
    assert (copy / name).read_bytes() == (HERE / name).read_bytes()


def test_an_alias_finds_its_volumes_in_blastdb(swathe, kinase, tmp_path):
    (tmp_path / "alias.pal").write_text("DBLIST ids\n")
    command = ["search", kinase, tmp_path / "alias"]
    assert "no protein BLAST database" in swathe.run(*command, env={}, status=1).stderr
    assert len(swathe.rows(*command, env={"BLASTDB": f"{tmp_path}/none:{HERE}"})) == 35


def tool(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture
def agrees_with_blastdbcmd(swathe, fasta):
    """Checks the header and the letters of every record, in order, and gives their number."""

    def check(database):
        exported = tool("blastdbcmd", "-db", database, "-entry", "all")
        records = (record.split("\n", 1) for record in ("\n" + exported).split("\n>")[1:])
        expected = [(header.strip(), letters.replace("\n", "")) for header, letters in records]
        options = ["--alphabet=text", "--mode=global", "--format=fasta"]
        lines = swathe("align", database, fasta("one.fa", {"one": "A"}), *options)
        ours = (record.split("\n", 1) for record in ("\n" + lines).split("\n>")[1::2])
        assert [(header.strip(), letters.replace("\n", "")) for header, letters in ours] == expected
        return len(expected)

    return check


@pytest.mark.peers
def test_every_database_of_ncbi_data(agrees_with_blastdbcmd):
    indexes = list(NCBI_DATA.glob("*.[np]in"))
    assert sum(agrees_with_blastdbcmd(index.with_suffix("")) for index in indexes) > 10_000


@pytest.mark.peers
@pytest.mark.parametrize("parses", [[], ["-parse_seqids"]], ids=["plain", "parsed"])
@pytest.mark.parametrize("version", [4, 5])
@pytest.mark.parametrize("kind", ["prot", "nucl"])
def test_fresh_volumes(agrees_with_blastdbcmd, datasets, tmp_path, kind, version, parses):
    rng = random.Random(version)
    codes = "ACGTRYSWKMBDHVN" if kind == "nucl" else "ABCDEFGHIJKLMNOPQRSTUVWXYZ*"
    text = (datasets / ("rrna.fa" if kind == "nucl" else "proteins.fa")).read_text()
    for number in range(60):
        longest = rng.choice([1, 16, 17, 5000])
        runs = (rng.choice(codes) * rng.randint(1, longest) for _ in range(rng.randint(1, 9)))
        text += f">runs_{number} of one letter\n{''.join(runs)}\n"
    options = ["-dbtype", kind, "-blastdb_version", version, "-max_file_sz", "30KB", *parses]
    tool("makeblastdb", "-title", "t", "-out", "db", *options, input=text, cwd=tmp_path)
    assert (tmp_path / f"db.01.{kind[0]}in").exists()
    assert agrees_with_blastdbcmd(tmp_path / "db") == text.count("\n>") + 1


@pytest.mark.peers
def test_the_order_of_nested_aliases(agrees_with_blastdbcmd, fasta, tmp_path):
    for name in ["a/z", "b/y", "a/y", "b/x.1", "b/x"]:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        source = fasta("in.fa", {name: "MKTAYIAKQR"})
        tool("makeblastdb", "-in", source, "-dbtype", "prot", "-out", tmp_path / name)
    (tmp_path / "b/inner.pal").write_text("DBLIST y x.1 x\n")
    (tmp_path / "outer.pal").write_text("DBLIST a/z b/inner a/y b/y\n")
    assert agrees_with_blastdbcmd(tmp_path / "outer") == 5


@pytest.mark.peers
def test_the_stored_names_are_what_blastp_prints(tmp_path):
    tool(HERE / "build", cwd=tmp_path)
    assert (tmp_path / "ids.tsv").read_text() == (HERE / "ids.tsv").read_text()


@pytest.mark.peers
def test_of_any_two_ids_the_same_is_chosen_as_by_blastp(swathe, fasta, kinase, tmp_path):
    kinds = "lcl|x{0} gnl|db|t{0} gi|{0} pat|US|{0}|1 pdb|{0}|A pir||S{0} prf||{0}A"
    kinds += " gb|AAA1{0}.1| gb|AAB1{0}|L{0} emb|CAA1{0}.2|E{0} ref|NP_00{0}.1| sp|P1{0}|N_{0}"
    pairs = enumerate(itertools.permutations(kinds.split(), 2), 1000)
    letters = kinase.read_text().split()[1]
    source = fasta("two.fa", {"|".join(pair).format(n) + " title": letters for n, pair in pairs})
    database = tmp_path / "two"
    options = ["-dbtype", "prot", "-blastdb_version", 4, "-parse_seqids"]
    tool("makeblastdb", "-in", source, "-out", database, *options)
    columns = "6 " + NAMES.replace(",", " ")
    expected = names(tool("blastp", "-query", kinase, "-db", database, "-outfmt", columns))
    assert len(expected) == 132
    assert names(swathe("search", kinase, database, "--columns", NAMES)) == expected
