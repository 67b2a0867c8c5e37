"""Runs commands in the data folder, and keeps their times, peak memory and output."""

import hashlib
import resource
import shlex
import subprocess
import time
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path

from .data import Data
from .tools import Failure, Tools


@dataclass(frozen=True)
class Command:
    """A command as the report shows it. Its results go to standard output."""

    label: str = field(compare=False)
    line: str

    def plus(self, flags: str, label: str = "swathe") -> "Command":
        return Command(label, f"{self.line} {flags}")


@dataclass(frozen=True)
class Timing:
    """The least time of a command's runs, the most memory, and the most cores kept busy."""

    seconds: float
    megabytes: float
    #: CPU time over elapsed time.
    cores: float


def cpu_seconds() -> float:
    """Those of all the children that have ended."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


class Runner:
    def __init__(self, tools: Tools, data: Data) -> None:
        self.tools, self.data = tools, data
        self.backends = tools.vector_backends()
        self.timings: dict[Command, Timing] = {}
        self.finished: set[Command] = set()
        self.outputs = data.folder / "outputs"
        self.outputs.mkdir(exist_ok=True)

    def time(self, command: Command) -> Timing:
        """Runs the command once more, and gives that run's figures."""
        now = self.run(command)
        before = self.timings.get(command, now)
        self.timings[command] = Timing(
            min(before.seconds, now.seconds),
            max(before.megabytes, now.megabytes),
            max(before.cores, now.cores),
        )
        return now

    def output(self, command: Command) -> str:
        """What the command printed. It is run now unless it has been already."""
        if command not in self.finished:
            self.run(command)
        return self.output_path(command).read_text()

    def rows(self, command: Command, separator: str = "\t") -> list[list[str]]:
        return [line.split(separator) for line in self.output(command).splitlines()]

    def output_path(self, command: Command) -> Path:
        return self.outputs / hashlib.sha256(command.line.encode()).hexdigest()[:16]

    def arguments(self, command: Command) -> list[str | Path]:
        words = shlex.split(command.line)
        variables = list(takewhile(lambda word: "=" in word, words))
        program, *rest = words[len(variables) :]
        for argument in rest:
            self.data.prepare(argument)
        programs: dict[str, list[str | Path]] = {
            "swathe": [self.tools.swathe],
            "peers.py": [self.tools.python, Path(__file__).with_name("peers.py")],
            # It takes any open standard input for a third file.
            "parasail_aligner": ["sh", "-c", 'exec "$@" <&-', "sh", program],
            # It writes its hits to a file, and would reuse the work in its folder.
            "mmseqs": ["sh", "-c", 'rm -rf tmp && "$@" >&2 && cat hits.m8', "sh", program],
            "sassy": [self.tools.sassy],
        }
        return [*["env", *variables] * bool(variables), *programs.get(program, [program]), *rest]

    def run(self, command: Command) -> Timing:
        # A child of this process would inherit its peak memory, so GNU time stands between.
        memory = self.outputs / "memory"
        arguments = ["/usr/bin/time", "-f", "%M", "-o", memory, *self.arguments(command)]
        with self.output_path(command).open("wb") as output:
            start, spent = time.perf_counter(), cpu_seconds()
            done = subprocess.run(
                list(map(str, arguments)),
                cwd=self.data.folder,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.PIPE,
                check=False,
            )
            seconds, spent = time.perf_counter() - start, cpu_seconds() - spent
        if done.returncode != 0:
            reason = done.stderr.decode(errors="replace").strip()[-500:]
            raise Failure(f"`{command.line}` ended with status {done.returncode}: {reason}")
        self.finished.add(command)
        return Timing(seconds, int(memory.read_text()) * 1024 / 1e6, spent / seconds)
