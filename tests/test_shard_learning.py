"""`search --shard --learn-from`. The property tests are in crates/swathe/tests/shard."""

import gzip
import os
import subprocess

import pytest

PROTEIN = "MKTAYIAKQRQISFVKSHFSRQLEERLGLIEVQ"
PROTEINS = "search queries.fa proteins.fa --max-hits 2"


@pytest.fixture
def copies(fasta):
    """A search for the best 3 of 8 equal targets. Each of four shards has two."""
    query = fasta("query.fa", {"q": PROTEIN})
    database = fasta("copies.fa", {f"target{number}": PROTEIN for number in range(8)})
    return f"search {query} {database} --max-hits 3"


@pytest.fixture
def learner(swathe, datasets, tmp_path):
    """Runs one shard that learns from the test's folder, and gives its messages."""

    def run(command, shard, **options):
        part = tmp_path / f"{shard.split('/')[0]}.part"
        flags = ["--shard", shard, "--learn-from", tmp_path, "-o", part, "--verbose"]
        return swathe.run(*command.split(), *flags, cwd=datasets, **options).stderr

    return run


def targets_in(part):
    return [number for number in range(8) if f"target{number}".encode() in part.read_bytes()]


def version(part):
    return int(part.read_bytes().split()[2])


@pytest.mark.parametrize(
    ("order", "kept"),
    [([1, 2, 3, 4], [[0, 1], [2], [], []]), ([4, 3, 2, 1], [[6, 7], [4, 5], [2, 3], [0, 1]])],
)
def test_only_earlier_targets_beat_a_tie(swathe, shards, copies, tmp_path, order, kept):
    parts = shards(f"{copies} --learn-from {tmp_path}", 4, only=order)
    assert list(map(targets_in, parts)) == kept
    assert list(map(version, parts)) == [1, 2, 2, 2]
    assert swathe("merge", *parts) == swathe(*copies.split())


@pytest.mark.parametrize("name", ["part", "part.gz", "part.zst"])
@pytest.mark.parametrize(
    "command",
    [
        f"{PROTEINS} --format pair",
        "search cdna.fa gene.fa rrna.fa --max-per-target all --max-hits 3 --format sam",
        "search queries.fa rrna.fa --translate target --evalue 10 --max-hits 1",
    ],
)
def test_the_merged_output_stays_the_same(swathe, datasets, shards, tmp_path, command, name):
    parts = shards(f"{command} --learn-from {tmp_path}", 5, name, only=[2, 1, 5, 3, 4, 2])
    whole, merged = swathe.run(*command.split(), cwd=datasets), swathe.run("merge", *parts)
    assert merged.stdout == whole.stdout
    assert shards.lost_warnings(whole.stderr, merged.stderr) == []
    assert sum(map(os.path.getsize, parts)) < sum(map(os.path.getsize, shards(command, 5, name)))


def test_neither_a_copy_nor_the_shards_own_part_counts(shards, learner, copies, tmp_path):
    first, second = shards(copies, 4, only=[1, 2])
    (tmp_path / "copy.part.gz").write_bytes(gzip.compress(first.read_bytes()))
    messages = learner(copies, "2/4")
    assert "learning from 1 of the other shards" in messages
    assert "warning" not in messages
    assert targets_in(second) == [2]


def test_damaged_and_foreign_parts_are_passed_over(shards, learner, copies, tmp_path):
    [cut] = shards(copies, 4, only=[1])
    cut.write_bytes(cut.read_bytes()[:-1])
    shards(f"{copies} --gap-open 10", 4, only=[2])
    shards(copies, 5, only=[3])
    shards(copies.replace("copies.fa", "query.fa"), 4, "other.part", only=[1])
    shards(copies, 4, "unrelated-name", only=[1, 2])
    (tmp_path / "folder.part").mkdir()
    messages = learner(copies, "4/4")
    assert "passes over 4 of the files" in messages
    assert "1.other.part: the part is from another job: its input 2 differs" in messages
    assert (targets_in(tmp_path / "4.part"), version(tmp_path / "4.part")) == ([6, 7], 1)


def test_the_merge_refuses_a_shard_that_learnt_from_other_data(swathe, shards, refusal, fasta):
    def write_database(first):
        # The first record's letters lie between the blocks that the fingerprint samples.
        records = {f"a {'x' * 20_000}": first, f"b {'x' * 2_000_000}": "WWW", "c": PROTEIN[:-3]}
        return fasta("database.fa", records)

    query, database = fasta("query.fa", {"q": PROTEIN}), write_database(PROTEIN)
    command = f"search {query} {database} --max-hits 1"
    shards(command, 2, only=[1])
    write_database("P" * len(PROTEIN))
    misled, first = shards(f"{command} --learn-from {database.parent}", 2, only=[2, 1])
    assert f'{misled}: the part leaves out hits of query "q"' in refusal(first, misled)

    first.unlink()
    misled.unlink()
    parts = shards(f"{command} --learn-from {database.parent}", 2)
    assert [row[1] for row in swathe.rows("merge", *parts)] == ["c"]


def test_a_shard_goes_on_when_a_part_is_deleted_under_it(swathe, shards, fasta, tmp_path):
    # Many blocks of queries, and a part that overflows any pipe's buffer after the first of them.
    queries = fasta("queries.fa", {f"q{number}": PROTEIN for number in range(30_000)})
    database = fasta("database.fa", {"worse": PROTEIN[:-3], "best": PROTEIN})
    command = f"search {queries} {database} --max-hits 1"
    [first] = shards(command, 2, only=[1])
    kept = first.read_bytes()
    flags = ["--shard", "2/2", "--learn-from", tmp_path, "-o", "-"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen([swathe.path, *command.split(), *flags], **pipes) as shard:
        start = shard.stdout.read(1)
        first.unlink()
        rest, messages = shard.communicate()
    assert shard.returncode == 0
    assert f"--learn-from goes on without {first}" in messages.decode()
    first.write_bytes(kept)
    (tmp_path / "2.part").write_bytes(start + rest)
    assert swathe("merge", first, tmp_path / "2.part") == swathe(*command.split())


def test_nothing_is_learnt_for_a_pipe_or_without_a_limit(datasets, shards, learner, tmp_path):
    piped, text = PROTEINS.replace("queries.fa", "-"), (datasets / "queries.fa").read_text()
    shards(piped, 2, only=[1], input=text)
    assert "--learn-from has no effect" in learner(piped, "2/2", input=text)
    assert version(tmp_path / "2.part") == 1

    unlimited = PROTEINS.replace("2", "all")
    shards(unlimited, 2, only=[1])
    assert "nothing to learn" in learner(unlimited, "2/2")
    assert version(tmp_path / "2.part") == 1


def test_it_needs_a_shard_and_a_folder(swathe, copies, tmp_path):
    command = [*copies.split(), "-o", tmp_path / "1.part", "--learn-from"]
    assert "--shard" in swathe.run(*command, tmp_path, status=2).stderr
    for wrong in [tmp_path / "missing", tmp_path / "query.fa"]:
        error = swathe.run(*command, wrong, "--shard", "1/2", status=1).stderr
        assert f"{wrong}: " in error
        assert "name the folder" in error
    assert not (tmp_path / "1.part").exists()
