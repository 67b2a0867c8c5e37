"""`search --profile` with HMMER's models, and with Stockholm files of many families."""

import gzip
import random
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from Bio import SearchIO, SeqIO

CASES = Path(__file__).parent / "cases" / "profiles"
DOMAINS = ["--columns", "qseqid,sseqid,sstart,send,envstart,envend,bitscore,fullbitscore"]
CALCIUM = "tr|M0TYF8|M0TYF8_MUSAM"


@pytest.fixture
def job(datasets):
    return ["search", "--profile", datasets / "families.hmm", datasets / "proteins.fa"]


def hits(path, kind):
    return {(one.id, hit.id): hit for one in SearchIO.parse(path, kind) for hit in one}


def test_each_domain_is_a_row_with_the_scores_of_hmmsearch(swathe, job):
    rows = [row[2:] for row in swathe.rows(*job, *DOMAINS) if row[:2] == ["EF_hand", CALCIUM]]
    assert rows == [
        ["77", "101", "77", "101", "45.6", "123"],
        ["107", "116", "107", "117", "-1.4", "123"],
        ["121", "134", "118", "136", "6.9", "123"],
        ["150", "174", "150", "174", "48.8", "123"],
        ["196", "212", "194", "212", "26.2", "123"],
    ]
    first = swathe.rows(*job, "--columns", "qacc,qtitle,qlen,fullevalue")[0]
    assert first == ["SW00001.1", "Calcium-binding loop with its two helices", "25", "3.03e-38"]


def test_weak_domains_add_up(swathe, job, fasta):
    weak = "FDTNGNGYL" + "PSTKWH" * 2
    targets = fasta("t.fa", {"one": weak, "four": weak * 4})
    found = swathe.rows(*job[:3], targets, "--db-size", 10**7, "--columns", "sseqid,evalue")
    assert [name for name, _ in found] == ["four"] * 4
    assert all(float(evalue) > 1e-3 for _, evalue in found)


def test_gathering_cut_offs_hold_for_the_target_and_for_each_domain(swathe, job, tmp_path):
    cuts = {"EF_hand": (25, 12), "ADK_start": (25, 25)}
    scores = ["--columns", "qseqid,fullbitscore,score"]
    everything = swathe.rows(*job, "--evalue", 10, *scores)
    wanted = [
        row for row in everything if all(map(float.__ge__, map(float, row[1:]), cuts[row[0]]))
    ]
    assert swathe.rows(*job, "--cut-ga", *scores) == wanted != everything
    (tmp_path / "none.hmm").write_text(re.sub(r"GA .*\n", "", job[2].read_text()))
    done = swathe.run(*job[:2], tmp_path / "none.hmm", job[3], "--cut-ga", status=1)
    assert '"EF_hand" has no GA line' in done.stderr


def test_filters_only_drop_targets_and_the_audit_counts_them(swathe, job):
    found = [
        set(
            swathe(
                *job,
                "--evalue",
                10,
                "--sensitivity",
                level,
                "--columns",
                "qseqid,sseqid,fullbitscore",
            ).splitlines()
        )
        for level in ("low", "medium", "high", "exact")
    ]
    assert set() < found[0] <= found[1] <= found[2] < found[3]
    done = swathe.run(*job, "--evalue", 10, "--audit", 2)
    assert done.stdout == swathe(*job, "--evalue", 10, "--sensitivity", "high")
    assert re.search(r"the filters found \d\d\.\d% of", done.stderr)


def test_reversed_proteins_have_no_hits(swathe, job, fasta):
    backwards = {one.id: one.seq[::-1] for one in SeqIO.parse(job[3], "fasta")}
    assert swathe(*job[:3], fasta("reversed.fa", backwards), "--sensitivity", "exact") == ""


def test_bytes_do_not_depend_on_how_it_is_run(swathe, job, back_ends, tmp_path):
    wanted = swathe(*job, "--format", "domtblout", "--evalue", 10)
    for name in [*back_ends, "scalar"]:
        options = ["--backend", name, "--threads", 3]
        assert swathe(*job, "--format", "domtblout", "--evalue", 10, *options) == wanted
    packed = gzip.compress(job[2].read_bytes().replace(b"\n", b"\r\n"))
    command = [*job[:2], "-", job[3], "--format", "domtblout", "--evalue", 10]
    assert swathe(*command, input=packed, text=False).decode() == wanted


@pytest.mark.parametrize("flags", ["--format tblout", "--cut-ga --format pair", "--max-hits 4"])
def test_shards_give_the_bytes_of_one_run(swathe, shards, datasets, flags):
    command = f"search --profile families.hmm proteins.fa {flags}"
    assert swathe("merge", *shards(command, 3)) == swathe(*command.split(), cwd=datasets) != ""


def test_a_large_library_comes_in_its_order_and_a_late_fault_has_its_line(swathe, job, tmp_path):
    text, library = job[2].read_text(), tmp_path / "many.hmm"
    many = "".join(text.replace("NAME  ", f"NAME  {number}_") for number in range(300))
    library.write_text(many)
    command = [*job[:2], library, job[3].with_name("queries.fa"), "--max-hits", 1]
    names = [f"{number}_{name}" for number in range(300) for name in ("EF_hand", "ADK_start")]
    assert [row[0] for row in swathe.rows(*command)] == names
    library.write_text(many + text.replace("LENG  25", "LENG  x"))
    assert f"line {many.count(chr(10)) + 5}: " in swathe.run(*command, status=1).stderr


def test_biopython_reads_both_tables(swathe, job, tmp_path):
    for name in ("tblout", "domtblout"):
        swathe(*job, "--format", name, "-o", tmp_path / name)
    targets = hits(tmp_path / "tblout", "hmmer3-tab")
    domains = hits(tmp_path / "domtblout", "hmmsearch3-domtab")
    assert targets.keys() == domains.keys()
    whole, parts = (found["EF_hand", CALCIUM] for found in (targets, domains))
    assert (whole.bitscore, whole.bias, whole.domain_obs_num) == (123.5, 10.7, 5)
    assert whole.description.startswith("Uncharacterized protein")
    assert (parts[4].env_start, parts[4].hit_start, parts[4].query_start) == (193, 195, 8)


def test_the_drawing_has_each_domain(swathe, job):
    drawing = ElementTree.fromstring(swathe(*job, "--cut-ga", "--format", "svg"))
    titles = [one.text for one in drawing.iterfind("{*}rect/{*}title")]
    assert len(titles) == len(swathe.rows(*job, "--cut-ga"))
    assert "EF_hand 150-174, 48.8 bits" in titles


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("ALPH  amino", "ALPH  DNA", "line 6: the model is of DNA"),
        ("HMMER3/f", "HMMER2.0", "line 1: "),
        ("LENG  25", "LENG  26", "line 99: "),
        ("LENG  25", "LENG  24", "line 96: "),
        ("STATS LOCAL MSV", "XSTAT LOCAL MSV", "no STATS lines"),
        ("2.78522", "two", 'line 21: "two" is not'),
        ("\n//\n", "\n", "line 99: "),
    ],
)
def test_faults_of_a_model_are_placed(swathe, job, tmp_path, old, new, message):
    (tmp_path / "bad.hmm").write_text(job[2].read_text().replace(old, new, 1))
    done = swathe.run(*job[:2], tmp_path / "bad.hmm", job[3], status=1)
    assert message in done.stderr
    assert "hint: " in done.stderr


def test_what_does_not_suit_models_is_refused(swathe, job):
    for flags in (["--iterations", 2], ["--mask", "repeats"], ["--cut-ga", "--evalue", 1]):
        assert str(flags[0]) in swathe.run(*job, *flags, status=2).stderr
    assert "--profile" in swathe.run("search", *job[2:], status=1).stderr
    for flags in (["--cut-ga"], ["--format", "tblout"]):
        assert "models" in swathe.run("search", job[3], job[3], *flags, status=2).stderr


def test_a_stockholm_file_gives_a_profile_for_each_family(swathe):
    files = [CASES / "two-families" / name for name in ("families.sto", "db.fa")]
    found = swathe.rows("search", "--profile", *files)
    assert [row[:2] for row in found] == [["alpha", "both"], ["beta", "both"]]


def test_a_fragment_as_the_first_row_draws_a_warning_and_can_be_passed_over(swathe):
    command = ["search", "--profile", "family.afa", "db.fa"]
    done = swathe.run(*command, cwd=CASES / "fragment-first")
    assert (done.stdout, "--profile-row" in done.stderr) == ("", True)
    for row in ("consensus", "member1"):
        done = swathe.run(*command, "--profile-row", row, cwd=CASES / "fragment-first")
        assert (done.stdout.split("\t")[1], done.stderr) == ("relative", "")
    done = swathe.run(*command, "--profile-row", "nobody", cwd=CASES / "fragment-first", status=2)
    assert 'no row "nobody"' in done.stderr


@pytest.mark.peers
def test_hits_scores_and_domains_are_those_of_hmmsearch(swathe, job, tmp_path):
    proteins = list(SeqIO.parse(job[3], "fasta"))
    SeqIO.write(random.Random(1).sample(proteins, 40), tmp_path / "seeds.fa", "fasta")
    lines = [
        f"phmmer -A all.sto seeds.fa {job[3]}",
        "hmmbuild built.hmm all.sto",
        f"cat built.hmm {job[2]} > all.hmm",
        f"hmmsearch --domtblout theirs all.hmm {job[3]}",
    ]
    subprocess.run(" && ".join(lines), shell=True, cwd=tmp_path, check=True, capture_output=True)
    swathe(*job[:2], "all.hmm", job[3], "--format", "domtblout", "-o", "ours", cwd=tmp_path)
    ours, theirs = (hits(tmp_path / name, "hmmsearch3-domtab") for name in ("ours", "theirs"))
    strong = [pair for pair, hit in theirs.items() if hit.evalue <= 1e-5]
    shared = [(ours[pair], theirs[pair]) for pair in strong if pair in ours]
    assert len(shared) >= 0.97 * len(strong) > 70
    assert sum(abs(a.bitscore - b.bitscore) <= 1 for a, b in shared) >= 0.95 * len(shared)
    same = [
        any(abs(own.env_start - one.env_start) + abs(own.env_end - one.env_end) < 20 for own in a)
        for a, b in shared
        for one in b
    ]
    assert sum(same) >= 0.95 * len(same)
