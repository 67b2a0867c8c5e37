"""`--shard` and `swathe merge`. The property tests are in crates/swathe/tests/shard."""

import gzip
import json
import random
import resource
import shlex
import shutil
import struct
import zlib
from pathlib import Path

import pytest

SAMPLES = Path(__file__).parent / "parts"
PROTEINS = "search queries.fa proteins.fa"
DNA = "search cdna.fa gene.fa rrna.fa"


@pytest.mark.parametrize(
    "command",
    [
        PROTEINS,
        f"{PROTEINS} --max-hits 2 --format blast7",
        f"{PROTEINS} --format pair --matrix PAM70 --db-size 1000000000",
        f"{PROTEINS} --format jsonl --columns qseqid,stitle,qseq,btop,ppos,evalue --evalue 10",
        f"{PROTEINS} --outfmt '6 sseqid score evalue' --max-per-target 3 --evalue inf",
        f"{PROTEINS} --free-ends qstart,send --gap-extend 0.5 --max-hits 3 --format pair",
        f"{PROTEINS} --preset needle --max-hits 3",
        f"{PROTEINS} --min-score 100000 --format blast7",
        f"{DNA} --max-per-target all --format sam",
        f"{DNA} --max-per-target all --format paf --iupac --evalue inf --max-hits 20",
        f"{DNA} --preset edit --max-distance 600 --columns sseqid,distance,sstrand",
        "search cdna.fa proteins.fa --translate query --genetic-code 2 --evalue 10 --format pair",
        "search queries.fa rrna.fa --translate target --evalue 10 --columns std,sframe",
        "allvsall queries.fa",
        "allvsall queries.fa --format blast7 --columns std,qseq,btop --preset needle",
        "allvsall queries.fa proteins.fa --nearest 2 --format jsonl",
        "allvsall queries.fa --format abc --min-identity 10",
        "allvsall queries.fa --format matrix --mode semiglobal",
        "allvsall queries.fa queries.fa --format npy",
        "allvsall queries.fa --format phylip --preset edit",
        "allvsall queries.fa --format svg",
    ],
)
def test_merge_prints_what_one_run_does(swathe, datasets, shards, command):
    whole = swathe.run(*shlex.split(command), cwd=datasets, text=False)
    merged = swathe.run("merge", *reversed(shards(command, 3)), text=False)
    assert merged.stdout == whole.stdout != b""
    assert shards.lost_warnings(whole.stderr.decode(), merged.stderr.decode()) == []


def test_only_the_merge_warns_of_more_hits(swathe, too_many_hits, tmp_path):
    part = tmp_path / "part"
    command = ["search", *too_many_hits, "--shard", "1/1", "-o", part]
    assert swathe.run(*command, "--max-hits", 2).stderr == ""
    assert swathe.run("merge", part, text=False).stderr == b""
    part.unlink()
    assert swathe.run(*command).stderr == ""
    assert "there may be more hits" in swathe.run("merge", part).stderr
    assert swathe.run("merge", "--quiet", part).stderr == ""


def test_sam_has_qualities_and_the_references_of_dealt_runs_in_order(swathe, shards, tmp_path):
    draw = random.Random(1)
    targets = ["".join(draw.choices("ACGT", k=60)) for _ in range(12)]
    text = "".join(f">t{at} {'x' * 400_000}\n{letters}\n" for at, letters in enumerate(targets))
    (tmp_path / "db.fa.gz").write_bytes(gzip.compress(text.encode(), 1))
    quality = "".join(draw.choices("ABCDEFGH", k=60))
    reads = {"found": targets[7], "lost": "A" * 60}
    (tmp_path / "q.fq").write_text("".join(f"@{n}\n{s}\n+\n{quality}\n" for n, s in reads.items()))
    command = "search q.fq db.fa.gz --format sam"
    parts = shards(command, 3, cwd=tmp_path)
    whole = swathe(*command.split(), cwd=tmp_path)
    assert whole.count(quality) == 2
    assert swathe("merge", *parts) == whole
    assert [describe(part)[1]["records"] for part in parts] == [6, 3, 3]


def test_paths_threads_and_back_ends_may_differ_and_the_inputs_may_go(
    swathe, datasets, shards, tmp_path
):
    parts, printed = [], []
    for number, flags in [(1, "--threads 1 --backend portable"), (2, "--threads 3 --evalue 0.001")]:
        node = tmp_path / f"node{number}"
        node.mkdir()
        for name in ["queries.fa", "proteins.fa"]:
            shutil.copy(datasets / name, node)
        (node / "matrix").write_text(swathe("matrix", "show", "BLOSUM62"))
        command = f"search {node}/queries.fa {node}/proteins.fa --matrix {node}/matrix {flags}"
        command += " --format pair"
        printed.append(swathe(*command.split()))
        parts += shards(command, 2, only=[number])
        shutil.rmtree(node)
    assert swathe("merge", *parts) == printed[0]


def test_merge_takes_more_parts_than_it_may_open(swathe, datasets, shards):
    def few_files():
        resource.setrlimit(resource.RLIMIT_NOFILE, (16, 16))

    parts = shards(PROTEINS, 40, only=range(1, 21))
    parts += shards(PROTEINS, 40, name="gz", only=range(21, 41))
    whole = swathe(*PROTEINS.split(), cwd=datasets)
    assert swathe("merge", *parts, preexec_fn=few_files) == whole


def test_parts_may_be_compressed_or_piped(swathe, datasets, shards):
    [first], [second] = shards(PROTEINS, 2, "zst", [1]), shards(PROTEINS, 2, only=[2])
    merged = swathe("merge", "-", first, input=second.read_bytes(), text=False)
    assert merged == swathe(*PROTEINS.split(), cwd=datasets, text=False)


@pytest.mark.parametrize(
    ("command", "piped"),
    [
        ("search queries.fa -", "proteins.fa"),
        ("search - proteins.fa", "queries.fa"),
        ("allvsall -", "queries.fa"),
    ],
)
def test_every_shard_must_be_piped_the_same(swathe, datasets, shards, refusal, command, piped):
    text = (datasets / piped).read_text()
    parts = shards(command, 2, input=text)
    assert swathe("merge", *parts) == swathe(*command.split(), input=text, cwd=datasets)
    shards(command, 2, only=[2], input=text[:-2] + "W\n")
    assert "differs (pipe" in refusal(*parts)
    shards(command.replace("-", piped), 2, only=[2])
    assert "differs (file" in refusal(*parts)


def test_shares_are_even(shards, fasta):
    counts = [describe(part)[1] for part in shards(PROTEINS, 4)]
    assert sum(count["records"] for count in counts) == 400
    letters = [count["letters"] for count in counts]
    assert max(letters) < 1.2 * min(letters)

    files = [fasta(f"{number}.fa", {"a": "MKV"}) for number in range(4)]
    parts = shards(f"search queries.fa {shlex.join(map(str, files))} --alphabet protein", 4)
    assert [describe(part)[1]["records"] for part in parts] == [1, 1, 1, 1]


def test_a_shard_parses_only_its_share(swathe, datasets, shards, tmp_path):
    database = tmp_path / "db.fa"
    database.write_text((datasets / "proteins.fa").read_text() + ">last\nMK#V\n")
    shards(f"search queries.fa {database}", 2, only=[1])
    part = tmp_path / "second"
    arguments = ["search", datasets / "queries.fa", database]
    error = swathe.run(*arguments, "--shard", "2/2", "-o", part, status=1).stderr
    assert error == swathe.run(*arguments, status=1).stderr
    assert not part.exists()


def test_an_empty_database_is_refused(swathe, datasets, fasta, tmp_path):
    for database, shard in [(fasta("empty.fa", {}), "2/2"), ("-", "1/2")]:
        arguments = ["search", datasets / "queries.fa", database]
        error = swathe.run(*arguments, "--shard", shard, "-o", tmp_path / "part", status=1).stderr
        assert error == swathe.run(*arguments, status=1).stderr


@pytest.mark.parametrize("flags", ["0/2 -o p", "3/2 -o p", "1/0 -o p", "1 -o p", "a/b -o p", "1/2"])
@pytest.mark.parametrize("command", ["search a.fa b.fa", "allvsall a.fa"])
def test_bad_usage(swathe, command, flags):
    assert "--shard" in swathe.run(*command.split(), "--shard", *flags.split(), status=2).stderr


def test_missing_and_repeated_parts_are_named(shards, refusal, tmp_path):
    first, second, third = shards(PROTEINS, 3)
    assert "shard 2/3 is missing" in refusal(first, third)
    assert "shards 1/3, 3/3 are missing" in refusal(second)
    assert f"{tmp_path / 'none'}: " in refusal(first, tmp_path / "none", third)
    copy = shutil.copy(second, tmp_path / "copy")
    assert f"{copy}: shard 2/3 is repeated: {second}" in refusal(first, copy, second, third)
    [one] = shards(PROTEINS, 4_000_000_000, only=[1])
    assert "and 3999999979 more are missing" in refusal(one)


@pytest.mark.parametrize(
    ("command", "count", "cause"),
    [
        (f"{PROTEINS} --max-hits 7", 3, "its max_hits is 7, against 500"),
        (f"{PROTEINS} --matrix BLOSUM80 --gap-open 11", 3, "it differs in matrix_scores"),
        (f"{PROTEINS} --columns sseqid", 3, "layout"),
        (f"{PROTEINS} --db-size 9", 3, "its db_size is 9, against not set"),
        (PROTEINS, 4, "it is one of 4 shards, not of 3"),
        (f"{PROTEINS} proteins.fa", 3, "it has 3 inputs, not 2"),
        ("search queries.fa queries.fa", 3, "its input 2 differs"),
        ("allvsall queries.fa", 3, "its command is allvsall, against search"),
    ],
)
def test_a_foreign_part_is_named(shards, refusal, command, count, cause):
    [foreign] = shards(command, count, "foreign", [1])
    error = refusal(foreign, *shards(PROTEINS, 3, only=[2, 3]))
    assert f"{foreign}: the part is from another job" in error
    assert cause in error


def test_the_fingerprint_sees_both_ends_of_a_large_file(datasets, shards, refusal, tmp_path):
    text = f">a {'x' * 2_000_000}\nMKV\n"
    database, command = tmp_path / "db.fa", f"search queries.fa {tmp_path}/db.fa"
    database.write_text(text)
    [first] = shards(command, 2, only=[1])
    for changed in [text.replace(">a", ">b"), text.replace("MKV", "MKI")]:
        database.write_text(changed)
        assert "its input 2 differs" in refusal(first, *shards(command, 2, only=[2]))


def test_a_truncated_or_damaged_part_is_named(shards, refusal, datasets):
    first, last = shards(PROTEINS, 2)
    whole = last.read_bytes()
    body = whole.index(b"}\n") + 2
    for length in [0, 5, 14, 100, body, body + 50, len(whole) - 16, len(whole) - 1]:
        last.write_bytes(whole[:length])
        assert f"{last}: the part is truncated" in refusal(first, last)
    for at in [20, body + 5, len(whole) - 30, len(whole) - 16, len(whole) - 9, len(whole) - 5]:
        last.write_bytes(whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :])
        assert f"{last}: the part is damaged" in refusal(first, last)
    for content, cause in [
        (whole + whole, "is damaged"),
        (gzip.compress(whole)[:-20], "is truncated"),
        (whole.replace(b"part 1", b"part 9"), "format version 9"),
        ((datasets / "queries.fa").read_bytes(), "not a part file"),
    ]:
        last.write_bytes(content)
        assert cause in refusal(first, last)


def test_shards_that_divided_the_work_differently_are_refused(shards, refusal):
    first, last = shards(PROTEINS, 2)
    last.write_bytes(resealed(last.read_bytes().replace(b'"mapped"', b'"streamed"')))
    assert 'divided the work as "streamed"' in refusal(first, last)


def test_merge_does_not_overwrite_a_part(swathe, shards):
    [part] = shards(PROTEINS, 1)
    assert "overwrite an input" in swathe.run("merge", part, "-o", part, status=1).stderr


@pytest.mark.parametrize(
    "job",
    [
        "search-pair",
        "search-sam",
        "search-frames",
        "allvsall-rows",
        "allvsall-matrix",
        "search-learnt",
        "search-selected",
        "search-calibrated",
        "search-profile",
        "search-blastdb",
        "search-words",
        "search-seeds",
        "search-round",
        "search-ties",
        "search-calibrated-learnt",
        "search-models",
        "search-frameshifts",
    ],
)
def test_stored_parts_still_merge(swathe, job):
    version = swathe("--version").split()[-1]
    expected = (SAMPLES / f"{job}.out").read_text().replace("VN:0.1.0", f"VN:{version}")
    expected = expected.replace("swathe 0.2.0", f"swathe {version}")
    assert swathe("merge", *SAMPLES.glob(f"{job}.*.part")) == expected


def describe(part):
    """The head and the tail of a part, read as docs/internals/parts.md says."""
    content = part.read_bytes()
    first_line, head, _ = content.split(b"\n", 2)
    assert first_line == b"swathe part 1"
    assert content == resealed(content)
    [tail_start] = struct.unpack("<Q", content[-16:-8])
    return json.loads(head), json.loads(content[tail_start:-16])


def resealed(content):
    """The same part with the checksum that is right for it."""
    return content[:-8] + struct.pack("<I", zlib.crc32(content[:-8])) + b"end\n"
