"""The examples in the documents run, and the stubs match the module."""

import doctest
import re
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
import swathe as sw
from swathe import _native, _options

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^ *```(?:python|pycon|py)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("name", ["README.md", "docs/python.md"])
def test_the_examples_run_and_sessions_print_what_they_show(name, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = Path(name).read_text(encoding="utf-8")
    blocks = list(BLOCK.finditer(text))
    assert blocks
    names, runner = {}, doctest.DocTestRunner(verbose=False)
    for block in blocks:
        code, line = textwrap.dedent(block[1]), text.count("\n", 0, block.start(1))
        if not code.startswith(">>>"):
            exec(compile("\n" * line + code, name, "exec"), names)
            continue
        # Documents show an empty line of output as it is, where doctest wants a marker.
        code = re.sub(r"^\n(?!>>>)", "<BLANKLINE>\n", code, flags=re.MULTILINE)
        session = doctest.DocTestParser().get_doctest(code, names, name, name, line)
        runner.run(session, clear_globs=False)
        names = session.globs
    assert runner.failures == 0


def test_the_packages_own_example_runs():
    assert doctest.testmod(sw, verbose=False) == (0, 2)


def test_the_stubs_match_the_module(tmp_path):
    config = ["--mypy-config-file", ROOT / "pyproject.toml"]
    command = [sys.executable, "-m", "mypy.stubtest", "swathe", *config]
    done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize(
    ("command", "types"),
    [
        ("search", _options.SearchOptions),
        ("allvsall", _options.AllVsAllOptions),
        ("cluster", _options.ClusterOptions),
        ("align", _options.PairOptionsWithCutoffs),
    ],
)
def test_the_keyword_types_name_every_setting(command, types):
    keywords = types.__annotations__.keys() - _options.Options.__annotations__.keys()
    assert keywords == set(_native.setting_names(command))
