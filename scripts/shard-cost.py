#!/usr/bin/env python3
"""Compares the CPU time of a search in shards with that of one run, and checks that they agree.

All the ways to run it take turns on one core, a fifth of a second at a time, so that a machine
whose speed wanders slows them alike. It needs Linux.
"""

import argparse
import os
import shlex
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TURN_SECONDS = 0.2


class Way:
    """A shell command that writes `hits` in a folder of its own, and runs only during its turns."""

    def __init__(self, name: str, command: str, home: str) -> None:
        self.name, self.folder = name, Path(tempfile.mkdtemp(dir=home))
        self.seconds: float | None = None
        self.process = subprocess.Popen(
            ["sh", "-c", command], env={**os.environ, "OUT": str(self.folder)}, process_group=0
        )
        os.killpg(self.process.pid, signal.SIGSTOP)

    def take_turn(self) -> None:
        os.killpg(self.process.pid, signal.SIGCONT)
        time.sleep(TURN_SECONDS)
        pid, status, usage = os.wait4(self.process.pid, os.WNOHANG)
        if not pid:
            os.killpg(self.process.pid, signal.SIGSTOP)
            return
        self.seconds = usage.ru_utime + usage.ru_stime
        if status:
            sys.exit(f"error: {self.name} failed")

    def stop(self) -> None:
        if self.seconds is None:
            os.killpg(self.process.pid, signal.SIGKILL)

    def hits(self) -> bytes:
        return (self.folder / "hits").read_bytes()

    def kilobytes(self) -> float:
        return sum(part.stat().st_size for part in self.folder.glob("*.part")) / 1e3


def commands(options: argparse.Namespace) -> dict[str, str]:
    swathe, count = shlex.quote(options.binary), options.shards
    search = f"{swathe} search {shlex.join(options.search)} --threads 1 --quiet"

    def shards(at_once: int, flags: str = "") -> str:
        shard = f'{search} --shard @@/{count} -o "$OUT/@@.part" {flags}'
        merge = f'{swathe} merge --quiet "$OUT"/*.part -o "$OUT/hits"'
        return f"seq {count} | xargs -P {at_once} -I @@ {shard} && {merge}"

    ways = {"one run": f'{search} -o "$OUT/hits"', f"{count} shards, each alone": shards(1)}
    for at_once in options.at_once or [1, 2, 4]:
        ways[f"{count} that learn, {at_once} at once"] = shards(at_once, '--learn-from "$OUT"')
    return ways


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--binary", default="swathe", metavar="FILE", help="time this swathe")
    add("--shards", type=int, default=16, metavar="N", help="default: 16")
    add("--at-once", type=int, action="append", metavar="N", help="default: 1, 2 and 4")
    add("search", nargs=argparse.REMAINDER, help="the files and then the flags of `swathe search`")
    options = parser.parse_args()

    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    with tempfile.TemporaryDirectory() as home:
        ways = [Way(name, command, home) for name, command in commands(options).items()]
        try:
            while running := [way for way in ways if way.seconds is None]:
                for way in running:
                    way.take_turn()
        finally:
            for way in ways:
                way.stop()
        print(f"{'':32} {'CPU s':>8} {'ratio':>6} {'parts, kB':>10}")
        for way in ways:
            if way.hits() != ways[0].hits():
                sys.exit(f"error: the output of {way.name} differs from that of one run")
            seconds, base = way.seconds or 0, ways[0].seconds or 1
            print(f"{way.name:32} {seconds:8.1f} {seconds / base:6.3f} {way.kilobytes():10.0f}")


if __name__ == "__main__":
    main()
