"""Fixtures that hold the installed package against the binary."""

import subprocess

import pytest


@pytest.fixture(scope="session")
def flags():
    """Spells keyword options as the command's flags."""

    def spell(options):
        for name, value in options.items():
            flag = "--" + name.replace("_", "-")
            yield flag if value is True else f"{flag}={value}"

    return spell


@pytest.fixture(scope="session")
def complaint(swathe):
    """The error that the command prints, without its label."""

    def run(*arguments):
        done = subprocess.run([swathe.path, *arguments], capture_output=True, text=True)
        assert done.stderr.startswith("error: ")
        return done.stderr.removeprefix("error: ").rstrip("\n")

    return run
