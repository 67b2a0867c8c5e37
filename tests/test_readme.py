"""The README's commands run, and the links between the documents lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
COMMAND = re.compile(r"^(?:swathe|cargo run --release --) (\w+ .*(?:\.fa|--).*)$", re.MULTILINE)
DOCUMENTS = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("command", COMMAND.findall(DOCUMENTS[0].read_text(encoding="utf-8")))
def test_a_command_gives_results(swathe, datasets, tmp_path, command):
    (tmp_path / "datasets").symlink_to(datasets)
    printed = swathe(*shlex.split(command), cwd=tmp_path)
    assert printed or (tmp_path / command.split(" -o ")[1]).stat().st_size


def test_every_link_leads_to_a_file():
    links = [
        document.parent / link
        for document in DOCUMENTS
        for link in re.findall(r"\]\((?!http)([^)#]+)", document.read_text(encoding="utf-8"))
    ]
    assert links
    assert [link for link in links if not link.exists()] == []
