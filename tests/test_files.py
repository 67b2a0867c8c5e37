"""What the command does with real files on the way in, and on the way out."""

import bz2
import gzip
import lzma
import os
import subprocess
import threading

import pytest


@pytest.fixture
def queries(datasets):
    return datasets / "queries.fa"


@pytest.fixture
def database(datasets):
    return datasets / "proteins.fa"


@pytest.fixture
def expected(swathe, queries, database):
    text = swathe("search", queries, database)
    assert text.count("\n") > 20
    return text


def shell(swathe, script, *arguments):
    command = ["bash", "-o", "pipefail", "-c", script, str(swathe.path), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@pytest.mark.parametrize(
    "change",
    [
        lambda data: gzip.compress(data[:5000]) + gzip.compress(data[5000:]),
        bz2.compress,
        lzma.compress,
        lambda data: data.replace(b"\n", b"\r"),
        lambda data: data.decode().replace("\n", "\r\n").encode("utf-16"),
    ],
    ids=["gzip members", "bzip2", "xz", "CR", "UTF-16"],
)
def test_a_database_on_stdin_in_any_form(swathe, queries, database, expected, change):
    data = change(database.read_bytes())
    assert swathe("search", queries, "-", input=data, text=False).decode() == expected


def test_process_substitution_on_both_sides(swathe, queries, database, expected):
    assert (
        shell(swathe, '"$0" search <(cat "$1") <(gzip <"$2")', queries, database).stdout == expected
    )


def test_several_files_are_one_database(swathe, queries, database, expected, tmp_path):
    text = database.read_text()
    middle = text.index("\n>", len(text) // 2) + 1
    (tmp_path / "a.fa").write_text(text[:middle])
    (tmp_path / "b").write_bytes(gzip.compress(text[middle:].encode()))
    assert swathe("search", queries, tmp_path / "a.fa", tmp_path / "b") == expected


def test_verbose_says_that_a_short_peptide_is_a_protein(swathe, database, fasta):
    done = swathe.run("search", fasta("q.fa", {"q": "GATTACA"}), database, "--verbose")
    assert "alphabet protein" in done.stderr


def test_duplicate_ids_and_gaps_get_one_warning_each(swathe, database, tmp_path):
    (tmp_path / "q.fa").write_text(">q\nMK-TAYW\n>q\nMKT.AYW\n>q\nMKTA-YW\n")
    done = swathe.run("search", tmp_path / "q.fa", database, "--evalue", 10)
    assert [line.split(":")[0] for line in done.stderr.splitlines()] == ["warning"] * 2
    assert "duplicate" in done.stderr and "gap" in done.stderr


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, "bad.fa"),
        (b"", "no sequences"),
        (b">a\nMKTAYIAKQR\n>b\nMKT!YIAKQR\n", "bad.fa, line 4, record \"b\": '!'"),
        (gzip.compress(b">a\n" + b"MKTAYIAKQR\n" * 500)[:-12], "bad.fa"),
        (b"@a\nMKTAYIAKQR\n+\nIII", "bad.fa, line"),
        (bytes(range(256)) * 4, "binary"),
        (b">a\n" + b"ACGTTGCA" * 30 + b"\n", "--translate"),
    ],
    ids=["missing", "empty", "letter", "truncated gzip", "truncated FASTQ", "binary", "DNA"],
)
@pytest.mark.parametrize("side", [0, 1])
def test_a_bad_file_gets_one_error_and_status_1(swathe, queries, tmp_path, content, words, side):
    files = [queries, queries]
    files[side] = tmp_path / "bad.fa"
    if content is not None:
        files[side].write_bytes(content)
    done = swathe.run("search", *files, status=1)
    error, hint = done.stderr.splitlines()
    assert error.startswith("error: ") and hint.startswith("  hint: ")
    assert words in done.stderr and done.stdout == ""


def test_an_output_is_compressed_by_its_name(swathe, queries, database, expected, tmp_path):
    swathe("search", queries, database, "-o", tmp_path / "hits.gz")
    assert gzip.decompress((tmp_path / "hits.gz").read_bytes()).decode() == expected


def test_dev_stdout_and_named_pipes_take_output(swathe, queries, database, expected, tmp_path):
    assert swathe("search", queries, database, "-o", "/dev/stdout") == expected
    os.mkfifo(tmp_path / "pipe")
    heard = []
    listener = threading.Thread(target=lambda: heard.append((tmp_path / "pipe").read_text()))
    listener.start()
    swathe("search", queries, database, "-o", tmp_path / "pipe")
    listener.join()
    assert heard == [expected]


def test_an_input_is_never_overwritten(swathe, queries, tmp_path):
    copy = tmp_path / "copy.fa"
    copy.write_bytes(queries.read_bytes())
    for script in ['"$0" search "$1" "$2" -o "$2"', '"$0" search "$1" "$2" >>"$2"']:
        assert shell(swathe, script, queries, copy).returncode != 0
        assert copy.read_bytes() == queries.read_bytes()


def test_a_full_disk_keeps_the_older_file(swathe, queries, database, tmp_path):
    (tmp_path / "hits").write_text("older")
    script = 'trap "" XFSZ; ulimit -f 1; "$0" search "$1" "$2" -o "$3"'
    done = shell(swathe, script, queries, database, tmp_path / "hits")
    assert done.returncode == 1 and "hits" in done.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["older"]


def test_head_ends_it_quietly(swathe, queries, database):
    script = '"$0" search "$1" "$2" --evalue inf --format pair | head -1'
    done = shell(swathe, script, queries, database)
    assert (done.returncode, done.stderr, done.stdout.count("\n")) == (0, "", 1)


def test_completions_and_manual_pages_know_the_flags(swathe):
    assert "--max-per-target" in swathe("completions", "bash")
    assert r"\-\-max\-per\-target" in swathe("man", "search")
    assert "allvsall" in swathe("man")


@pytest.mark.parametrize("command", ["align", "allvsall", "search"])
def test_standard_input_is_refused_for_two_files(swathe, command):
    error = swathe.run(command, "-", "-", status=2).stderr
    assert "standard input can be read only once" in error
