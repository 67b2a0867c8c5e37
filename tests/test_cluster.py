"""`swathe cluster`, its files, and the presets that stand in for CD-HIT and vsearch."""

import random
import re
import subprocess

import pytest
from Bio import SeqIO

DRAW = random.Random(3)
GENE, OTHER = ("".join(DRAW.choices("ACGT", k=200)) for _ in range(2))


def changed(letters, *places):
    letters = list(letters)
    for at in places:
        letters[at] = "ACGT"["CGTA".index(letters[at])]
    return "".join(letters)


def turned(letters):
    return letters[::-1].translate(str.maketrans("ACGT", "TGCA"))


def peer(line, folder):
    done = subprocess.run(line.split(), cwd=folder, capture_output=True, text=True, check=True)
    return done.stdout


@pytest.fixture
def reads(fasta):
    return fasta(
        "reads.fa",
        {
            "piece;size=7": changed(GENE[20:170], 60),
            "whole;size=2; a gene": GENE.lower(),
            "other": OTHER[:190],
            "gapped;size=3": GENE[:100] + GENE[103:],
            "copy": GENE,
        },
    )


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("rrna.fa", "--min-identity 0.85"),
        ("rrna.fa", "--min-identity 0.85 --preset vsearch"),
        ("proteins.fa", "--min-identity 0.5 --preset cd-hit"),
        ("proteins.fa", "--min-identity 0.6 --identity shorter"),
    ],
)
def test_members_pass_and_representatives_do_not(swathe, datasets, tmp_path, name, flags):
    source, chosen, flags = datasets / name, tmp_path / "chosen.fa", flags.split()
    done = swathe.run("cluster", source, *flags, "--representatives", chosen, "--threads", 1)
    rows = [tuple(line.split("\t")) for line in done.stdout.splitlines()]
    records = {record.id: str(record.seq) for record in SeqIO.parse(source, "fasta")}
    assert sorted(member for _, member in rows) == sorted(records)
    firsts = [first for first, member in rows if first == member]
    assert 1 < len(firsts) < len(records)
    assert f"{len(records)} sequences in {len(firsts)} clusters, with " in done.stderr
    written = {record.id: str(record.seq) for record in SeqIO.parse(chosen, "fasta")}
    assert list(written.items()) == [(first, records[first]) for first in firsts]

    passing = {frozenset(row[:2]) for row in swathe.rows("allvsall", source, *flags)}
    assert all(first == member or {first, member} in passing for first, member in rows)
    assert not any(pair <= set(firsts) for pair in passing)
    assert swathe("cluster", source, *flags, "--threads", 3) == done.stdout


def test_the_three_formats(swathe, reads):
    cluster = ("cluster", reads, "--min-identity", 97, "--preset", "vsearch")
    assert swathe.rows(*cluster, "--columns", "pident,qlen") == [
        ["whole;size=2;", "whole;size=2;", "100.000", "200"],
        ["whole;size=2;", "copy", "100.000", "200"],
        ["whole;size=2;", "gapped;size=3", "98.500", "197"],
        ["whole;size=2;", "piece;size=7", "99.333", "150"],
        ["other", "other", "100.000", "190"],
    ]
    assert swathe(*cluster, "--format", "clstr").splitlines() == [
        ">Cluster 0",
        "0\t150nt, >piece;size=7... at +/99.33%",
        "1\t200nt, >whole;size=2;... *",
        "2\t197nt, >gapped;size=3... at +/98.50%",
        "3\t200nt, >copy... at +/100.00%",
        ">Cluster 1",
        "0\t190nt, >other... *",
    ]
    rows = swathe.rows(*cluster, "--format", "uc")
    assert [row[0] + row[1] for row in rows] == ["S0", "H0", "H0", "S1", "H0", "C0", "C1"]
    assert rows[4][2:9] == ["150", "99.3", "+", "0", "0", "20I150M30I", "piece;size=7"]
    assert rows[1][7] == "=" and rows[5][2] == "13"


def test_abundances_order_the_sequences_and_are_summed(swathe, reads):
    flags = ("--min-identity", 97, "--preset", "vsearch", "-o", reads.with_suffix(".tsv"))
    by_length = swathe("cluster", reads, *flags, "--representatives", "-")
    assert by_length == f">whole;size=13; a gene\n{GENE.lower()}\n>other;size=1\n{OTHER[:190]}\n"
    by_size = swathe("cluster", reads, *flags, "--representatives", "-", "--order", "abundance")
    assert re.findall(">(.*)", by_size) == ["piece;size=13", "other;size=1"]


def test_a_given_representative_goes_before_a_better_new_one(swathe, fasta, tmp_path):
    known = fasta("known.fa", {"old": changed(GENE, 9, 50, 90), "unused": turned(OTHER)})
    new = {"far": changed(GENE, 120, 150), "near": changed(GENE, 120), "other": OTHER}
    chosen = tmp_path / "chosen.fa"
    flags = ("--min-identity", 98, "--against", known, "--representatives", chosen)
    done = swathe.run("cluster", fasta("new.fa", new), *flags)
    assert done.stdout == "old\tnear\nfar\tfar\nother\tother\n"
    assert "1 joined a given representative" in done.stderr
    assert re.findall(">(.*)", chosen.read_text()) == ["far", "other"]


def test_full_identity_groups_the_copies_of_several_files(swathe, fasta):
    first = fasta("a.fa", {"a": GENE, "b": GENE[1:], "c": GENE})
    second = f">d\n{GENE[1:]}\n>e\n{turned(GENE)}\n"
    cluster = ("cluster", first, "-", "--min-identity", 100)
    assert swathe(*cluster, input=second) == "a\ta\na\tc\ne\te\nb\tb\nb\td\n"
    assert swathe(*cluster, "--strand", "both", input=second) == "a\ta\na\tc\na\te\nb\tb\nb\td\n"


def test_seeds_keep_the_members_passing(swathe, datasets, fasta):
    short = fasta("short.fa", {"s": "MKTAYIAKQRQISF", "t": "MKTAYIAKQRQISW"})
    cluster = ("cluster", datasets / "proteins.fa", short, "--min-identity", 0.6)
    exact = swathe.rows(*cluster, "--columns", "pident")
    done = swathe.run(*cluster, "--columns", "pident", "--sensitivity", "medium")
    rows = [line.split("\t") for line in done.stdout.splitlines()]
    assert "may leave representatives that pass" in done.stderr
    assert rows == exact and ["s", "t", "92.857"] in rows


@pytest.mark.parametrize(
    ("records", "message"),
    [
        (f">a\n{GENE}\n>a\n{OTHER}\n", 'record "a": an earlier record has this ID'),
        (f">a\n{GENE}\n>b\n", 'record "b": it has no letters'),
        (f">a\n{'MKTWYEFLIQ' * 90}\n>b\n{GENE}\n", 'record "b": it looks like DNA'),
    ],
)
def test_odd_records_are_named_and_kept(swathe, records, message):
    done = swathe.run("cluster", "-", "--min-identity", 90, input=records)
    assert message in done.stderr and len(done.stdout.splitlines()) == 2


def test_refusals(swathe, reads, datasets, fasta, tmp_path):
    def refusal(*arguments, status=2):
        return swathe.run("cluster", *arguments, status=status).stderr

    cut, same = ("--min-identity", 90), tmp_path / "same"
    assert "needs a cut" in refusal(reads)
    assert "is for proteins" in refusal(reads, *cut, "--sensitivity", "low")
    assert "no columns" in refusal(reads, *cut, "--format", "uc", "--columns", "score")
    assert "two outputs" in refusal(reads, *cut, "-o", same, "--representatives", same)
    assert "looks like" in refusal(reads, datasets / "proteins.fa", *cut, status=1)
    odd = fasta("odd.fa", {"a;size=x": GENE})
    assert 'record "a;size=x": what follows ;size=' in refusal(odd, *cut, status=1)


def test_a_search_and_its_shards_take_the_identity(swathe, fasta, shards):
    query = fasta("query.fa", {"q": GENE[20:100] + GENE[105:170]})
    targets = fasta("targets.fa", {"gene": GENE, "half": GENE[:95], "other": OTHER})
    search = f"search {query} {targets} --columns sseqid,pident"
    assert swathe(*search.split()) == "gene\t96.667\nhalf\t100.000\n"
    by_shorter = f"{search} --identity shorter --min-identity 70"
    assert swathe(*by_shorter.split()) == "gene\t100.000\nhalf\t78.947\n"
    assert swathe("merge", *shards(by_shorter, 2)) == swathe(*by_shorter.split())
    assert swathe(*search.split(), "--min-shorter-cover", 80) == "gene\t96.667\n"
    assert "allvsall" in swathe.run(*search.split(), "--identity", "known", status=2).stderr


@pytest.mark.peers
def test_the_uc_file_is_that_of_vsearch(swathe, fasta, tmp_path):
    records = {
        "whole": GENE,
        "other": OTHER[:190],
        "staggered": changed(GENE[50:], 70) + OTHER[:20],
        "turned": turned(changed(GENE[10:170], 80, 90)),
        "piece": GENE[20:170],
    }
    reads = fasta("reads.fa", records)
    theirs = peer(f"vsearch --cluster_fast {reads} --id 0.97 --strand both --uc -", tmp_path)
    flags = ("--preset", "vsearch", "--min-identity", 97, "--strand", "both", "--format", "uc")
    assert swathe("cluster", reads, *flags) == theirs


@pytest.mark.peers
def test_the_preset_has_the_identities_of_vsearch(swathe, datasets, tmp_path):
    genes = tmp_path / "genes.fa"
    SeqIO.write(list(SeqIO.parse(datasets / "rrna.fa", "fasta"))[:16], genes, "fasta")
    flags = "--acceptall --userout - --userfields query+target+id"
    rows = peer(f"vsearch --allpairs_global {genes} {flags}", tmp_path).splitlines()
    theirs = {frozenset(row[:2]): float(row[2]) for row in map(str.split, rows)}
    rows = swathe.rows("allvsall", genes, "--preset", "vsearch")
    ours = {frozenset(row[:2]): float(row[3]) for row in rows}
    differences = sorted(abs(ours[pair] - identity) for pair, identity in theirs.items())
    assert len(differences) == len(ours) > 50
    assert differences[len(differences) // 2] < 0.1 and differences[-1] < 1


@pytest.mark.peers
def test_the_clstr_file_is_that_of_cd_hit(swathe, datasets, tmp_path):
    def clusters(text):
        return {frozenset(re.findall(r">(\S+)\.\.\. (\*?)", one)) for one in text.split(">Cluster")}

    def table(name):
        lines = peer(f"perl /usr/lib/cd-hit/clstr2txt.pl {name}", tmp_path).splitlines()
        return {row[0]: row[2:5] for row in (line.split("\t") for line in lines)}

    proteins = datasets / "proteins.fa"
    peer(f"cd-hit -i {proteins} -o theirs -c 0.9 -g 1 -d 0", tmp_path)
    ours = swathe("cluster", proteins, "--preset", "cd-hit", "--min-identity", 90, "--format=clstr")
    (tmp_path / "ours.clstr").write_text(ours)
    assert "at " in ours and clusters(ours) == clusters((tmp_path / "theirs.clstr").read_text())
    assert table("ours.clstr") == table("theirs.clstr")
