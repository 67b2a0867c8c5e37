"""Holds the command and the Python package to what the release printed. See README.md."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
RELEASED_VERSION = "0.1.0"


def samples():
    """Each command line of the transcripts, with what it printed."""
    for path in sorted((HERE / "commands").glob("*.txt")):
        _, *entries = re.split(r"^\$ ", path.read_text(encoding="utf-8"), flags=re.MULTILINE)
        assert entries, f"{path} has no command"
        for number, entry in enumerate(entries, 1):
            yield pytest.param(*entry.split("\n", 1), id=f"{path.stem}-{number}")


@pytest.fixture
def folder(datasets, tmp_path):
    """A folder to write in that has every input."""
    for path in [*datasets.glob("*.fa"), *(HERE / "inputs").iterdir()]:
        (tmp_path / path.name).symlink_to(path)
    return tmp_path


@pytest.fixture(scope="module")
def version(swathe):
    return swathe("--version").split()[-1]


@pytest.mark.parametrize(("line", "expected"), list(samples()))
def test_a_command_line_prints_what_the_release_printed(swathe, folder, version, line, expected):
    done = subprocess.run(
        ["bash", "-o", "pipefail", "-c", f'swathe() {{ "$SWATHE" "$@"; }}; {line}'],
        cwd=folder,
        env={**os.environ, "SWATHE": str(swathe.path)},
        stdin=subprocess.DEVNULL,
        capture_output=True,
    )
    printed = done.stdout.decode().replace(version, RELEASED_VERSION)
    status = f"[exit status {done.returncode}]\n" if done.returncode else ""
    assert printed + status == expected, f"{line}\n{done.stderr.decode()}"


def test_the_python_package_prints_what_the_release_printed(folder):
    command = [sys.executable, "-X", "utf8", HERE / "python_api.py"]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    assert done.stdout == (HERE / "python_api.txt").read_text(encoding="utf-8")
