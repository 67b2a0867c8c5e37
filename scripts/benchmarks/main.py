"""Times swathe and its peers in turns, checks that their answers agree, and writes the figures."""

import argparse
import shutil
import sys
from datetime import datetime, timezone
from fnmatch import fnmatch
from pathlib import Path

from . import chart, page, plot, results, tools, versus
from .data import Data
from .results import Point, Result, Run, Timed
from .runner import Command, Runner
from .tools import ROOT, Failure, Tools, say
from .workload import Workload
from .workloads import workloads

NAMES = [workload.name for workload in workloads([])]


def folder(text: str) -> Path:
    return Path(text).absolute()


def program(text: str) -> Path:
    if found := shutil.which(text):
        return Path(found).absolute()
    raise argparse.ArgumentTypeError(f"there is no program {text}")


def count(text: str) -> int:
    if text.isdecimal() and int(text) > 0:
        return int(text)
    raise argparse.ArgumentTypeError("give a whole number from 1 up")


def matching(patterns: str) -> list[str]:
    names = []
    for pattern in patterns.split(","):
        if not (found := [name for name in NAMES if fnmatch(name, pattern)]):
            raise argparse.ArgumentTypeError(f"no workload matches {pattern!r}; see --help")
        names += found
    return names


def parse_arguments() -> argparse.Namespace:
    listing = [f"  {each.name:23} {each.about}{' (slow)' * each.is_slow}" for each in workloads([])]
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="\n".join(["workloads:", *listing]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("--only", type=matching, metavar="A,B", help="these workloads; * stands for any letters")
    add("--slow", action="store_true", help="add the slow workloads, which run once")
    add("--rounds", type=count, default=3, metavar="N", help="take the best of N runs (default: 3)")
    add("--quick", action="store_true", help="shrink the inputs, to try the script and its checks")
    add("--redraw", action="store_true", help="measure nothing; rewrite the pages from speed.json")
    add("--data", type=folder, metavar="DIR", help="keep inputs here (default: target/benchmark)")
    add("--report", type=folder, metavar="DIR", help="write here (default: docs, unless --quick)")
    add("--binary", type=program, metavar="FILE", help="time this swathe (default: build one)")
    add("--against", type=program, metavar="FILE", help="race this other swathe, and no peers")
    add("--python", type=program, metavar="FILE", help="one with the peers (default: make a venv)")
    return parser.parse_args()


def rounds_of(workload: Workload, rounds: int) -> int:
    return 1 if workload.is_slow else rounds


def measure(runner: Runner, chosen: list[Workload], rounds: int) -> set[Command]:
    """Runs every command in turn, round after round. Gives those that failed."""
    failed = set()
    for number in range(1, rounds + 1):
        due = [each for each in chosen if number <= rounds_of(each, rounds)]
        for command in dict.fromkeys(command for each in due for command in each.commands()):
            try:
                if command not in failed:
                    say(f"round {number} {runner.time(command).seconds:8.2f} s  {command.line}")
            except Failure as failure:
                say(f"error: {failure}")
                failed.add(command)
    return failed


def conclude(runner: Runner, workload: Workload, run: Run, rounds: int) -> Result | None:
    """The workload's figures, unless a check fails."""
    say(f"checking {workload.name}")
    try:
        checks = [check(runner) for check in workload.checks]
    except Failure as failure:
        say(f"error: {workload.name}: {failure}")
        return None
    except (LookupError, ValueError) as error:
        say(f"error: {workload.name}: an output in {runner.outputs} is malformed: {error!r}")
        return None
    timings = {command.line: runner.timings[command] for command in workload.commands()}
    timed = [Timed(line, timing.seconds, timing.megabytes) for line, timing in timings.items()]
    figures = [goal.figure(runner) for goal in workload.goals]
    rounds = rounds_of(workload, rounds)
    points = [
        Point(command.label, runner.timings[command].seconds, recall(runner))
        for command, recall in workload.plotted.items()
    ]
    return Result(workload.name, workload.about, run, rounds, figures, timed, checks, points)


def publish(report: Path, latest: list[Result]) -> None:
    results.save(report / "speed.json", latest)
    page.rewrite(report / "speed.md", page.markdown(latest))
    (report / "speed.svg").write_text(chart.svg(latest), encoding="utf-8")
    for result in filter(lambda result: result.points, latest):
        (report / "recall.svg").write_text(plot.svg(result), encoding="utf-8")
    say(f"wrote speed.md, its charts and speed.json in {report}")
    if report == ROOT / "docs":
        page.rewrite(ROOT / "README.md", page.headlines(latest))
        say("wrote the figures of README.md")


def choose(options: argparse.Namespace, backends: list[str]) -> list[Workload]:
    def is_chosen(workload: Workload) -> bool:
        usual = options.slow if workload.is_slow else not options.only
        return bool(usual or workload.name in (options.only or []))

    return list(filter(is_chosen, workloads(backends)))


def compare_builds(options: argparse.Namespace, home: Path, data: Data) -> None:
    tools.debian_versions()
    data.folder.mkdir(parents=True, exist_ok=True)
    python, sassy = Path(sys.executable), tools.find_sassy(home / "sassy", is_needed=False)
    builds = options.binary or tools.build(), options.against
    ours, other = (Runner(Tools(build, python, sassy), data) for build in builds)
    versus.compare(ours, other, choose(options, ours.backends), options.rounds)


def benchmark(options: argparse.Namespace, home: Path, data: Data) -> None:
    report = options.report or (data.folder if options.quick else ROOT / "docs")
    # Whatever is wrong with the setup should come out before the long wait.
    page.surroundings(report / "speed.md")
    page.surroundings(ROOT / "README.md")
    earlier = results.load(report / "speed.json")
    if options.redraw:
        if not earlier:
            raise Failure(f"{report} has no speed.json to draw from; run without --redraw first")
        publish(report, earlier)
        return
    tools.debian_versions()
    for needed in (data.folder, report):
        needed.mkdir(parents=True, exist_ok=True)

    due = choose(options, [])
    labels = {command.label for each in due for command in each.commands()}
    python = tools.find_python(options.python, home / "venv", with_wfa="BiWFA" in labels)
    sassy = tools.find_sassy(home / "sassy", is_needed="Sassy" in labels)
    found = Tools(options.binary or tools.build(), python, sassy)
    runner = Runner(found, data)
    started = datetime.now(timezone.utc).strftime("%Y-%m-%d %H:%M:%S UTC")
    versions = ", ".join(found.versions())
    run = Run(started, tools.processor(), runner.backends[-1], versions, options.quick)
    chosen = choose(options, runner.backends)
    failed = measure(runner, chosen, options.rounds)
    finished = [workload for workload in chosen if failed.isdisjoint(workload.commands())]
    new = list(filter(None, (conclude(runner, each, run, options.rounds) for each in finished)))
    if new:
        print(page.verdicts(new))
        publish(report, results.merge(earlier, new, NAMES))
    if lost := {workload.name for workload in chosen} - {result.name for result in new}:
        raise Failure(f"these failed, and were not recorded: {', '.join(sorted(lost))}")


def main() -> int:
    options = parse_arguments()
    home = options.data or ROOT / "target" / "benchmark"
    data = Data(home / ("quick" if options.quick else "full"), quick=options.quick)
    try:
        (compare_builds if options.against else benchmark)(options, home, data)
    except (Failure, OSError) as failure:
        say(f"error: {failure}")
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
