"""`swathe bench`, and `scripts/benchmark`: that its checks can fail, and what it writes."""

import json
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

SCRIPTS = Path(__file__).resolve().parent.parent / "scripts"
sys.path.insert(0, str(SCRIPTS))

from benchmarks import chart, checks, page, plot, results, seeds, versus  # noqa: E402
from benchmarks.goals import Faster, Figure  # noqa: E402
from benchmarks.runner import Command, Timing  # noqa: E402
from benchmarks.tools import Failure  # noqa: E402
from benchmarks.workload import Workload  # noqa: E402

BRIEF = ["--milliseconds=0", "--threads=1"]


def figures(swathe, *flags):
    return json.loads(swathe("bench", "--milliseconds=0", "--format=json", *flags))


def test_every_kernel_runs_on_every_back_end(swathe):
    found = figures(swathe, "--length=200", "--threads=1")
    listed = re.findall(r"- ([a-z-]+): ", swathe("bench", "--help").split("--backend")[0])
    backends = {figure["backend"] for figure in found}
    assert len(listed) >= 10 and backends >= {"scalar", "portable"}
    assert {(figure["kernel"], figure["backend"]) for figure in found} == {
        (kernel, backend) for kernel in listed for backend in backends
    }
    assert all(figure["gcups"] > 0 and figure["length"] == 200 for figure in found)


def test_flags_select_the_cases(swathe):
    flags = "--kernel=local,edit --backend=portable --width=16 --length=20,40 --threads=1,2"
    keys = ["kernel", "backend", "width", "length", "threads"]
    assert [[figure[key] for key in keys] for figure in figures(swathe, *flags.split())] == [
        ["local", "portable", 16, length, threads] for length in (20, 40) for threads in (1, 2)
    ]


def test_saturated_lanes_are_counted(swathe, fasta):
    # Against the first, these score 330, 253 and 0.
    queries = fasta("queries.fa", {"q": "W" * 30})
    targets = fasta("targets.fa", {"a": "W" * 30, "b": "W" * 23, "c": "P" * 7, "empty": ""})
    flags = ["--kernel=local,striped", "--width=8,16", "--backend=portable", "--threads=1"]
    found = figures(swathe, queries, targets, *flags)
    assert [(figure["width"], figure["saturated"]) for figure in found] == [(8, 1), (16, 0)] * 2
    assert {(figure["pairs"], figure["length"]) for figure in found} == {(3, 20)}


def test_a_kernel_that_cannot_take_the_scoring_says_so(swathe):
    flags = "--kernel=local --length=20 --backend=portable --match=300 --mismatch=1"
    done = swathe.run("bench", *BRIEF, *flags.split())
    assert "local in 8 bits at length 20 does not take" in done.stderr
    assert [line.split()[1] for line in done.stdout.splitlines()[:3]] == ["width", "16", "32"]


def test_the_plot_has_a_bar_for_each_figure(swathe, tmp_path):
    flags = ["--kernel=local", "--length=20,40", "--backend=portable", "--format=svg"]
    assert swathe("bench", *BRIEF, *flags, "-o", tmp_path / "plot.svg") == ""
    panels = ElementTree.parse(tmp_path / "plot.svg").findall("{*}g")
    assert [len(panel.findall("{*}rect")) for panel in panels] == [2, 2, 2]


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("--kernel=bound --width=16", 2, "none of the chosen kernels"),
        ("--kernel=local --length=50000", 2, "lengths up to 5000"),
        ("--length=0", 2, "--length"),
        ("--mode=local", 2, "its own mode"),
        ("missing.fa", 1, "missing.fa"),
    ],
)
def test_refusals(swathe, flags, status, message):
    assert message in swathe.run("bench", *flags.split(), status=status).stderr


class Canned:
    """Stands in for the runner. Each command's line is its output, with `;` between rows."""

    def output(self, command):
        return command.line

    def rows(self, command):
        return [row.split() for row in command.line.split(";")]


def check(function, ours, theirs):
    return function(Command("swathe", ours), Command("peer", theirs), Canned())


BLAST = "q a 50 1.00e-10 23.9; q b 40 0.001 20.0"
EXHAUSTIVE = "q a 50 1.00e-10 23.9; q b 40 0.001 20.0; q c 30 0.5 16.2"


def hit(target, evalue, bits):
    return f"q {target} {'0 ' * 8} {evalue} {bits}"


@pytest.mark.parametrize(
    ("function", "theirs", "right", "wrong"),
    [
        (checks.equal_scores, "q a 5", "q a 5", ["q a 6", "q b 5", "q a 5; q b 1"]),
        (
            checks.covers_blast,
            BLAST,
            "q a 50 1.01e-10 23.9; q b 44 1e-4 21.6; q c 9 0.01 9.0",
            [
                "q a 50 1.00e-10 23.9",
                BLAST.replace("1.00e-10", "1.05e-10"),
                BLAST.replace("23.9", "23.8"),
                BLAST.replace("40", "39"),
            ],
        ),
        (
            checks.nothing_missed,
            EXHAUSTIVE,
            hit("a", "1.00e-10", 23.9),
            [hit("b", "0.001", 20.0), f"{hit('a', '1.00e-10', 23.9)}; {hit('c', 0.5, 16.2)}"],
        ),
    ],
)
def test_checks_pass_right_answers_only(function, theirs, right, wrong):
    assert check(function, right, theirs)
    for ours in wrong:
        with pytest.raises(Failure):
            check(function, ours, theirs)


def test_hits_are_counted_and_a_strong_one_may_not_be_missing():
    ours = f"{hit('sp|a|A', '1e-30', 99)}; {hit('b', '1e-4', 30)}"

    def found(theirs):
        return checks.hits_found(Command("swathe", ours), [Command("peer", theirs)], Canned())

    said = found(f"{hit('a', '1e-20', 80)}; {hit('c', '1e-4', 30)}")
    assert said == "swathe has 2 hits. peer has 2, of which 1 are among those."
    with pytest.raises(Failure):
        found(hit("c", "1e-20", 80))


def test_recall_is_counted_and_a_seeded_row_must_be_an_exact_one():
    class Lines(Canned):
        def output(self, command):
            return command.line.replace(";", "\n")

    def said(ours):
        levels = {Command("swathe", ours): [Command("peer", "q a 7;q z 1")]}
        return seeds.recalls(Command("exact", "q a 9;q b 8;q c 7;q d 6"), levels, Lines())

    assert said("q a 9;q c 7") == "Recall is 0.50 against 0.25."
    with pytest.raises(Failure):
        said("q a 9;q c 6")


def test_a_site_of_sassy_may_not_be_missing():
    ours, header = "p genome 100 20 0 0 1 20 120 101", "pat_id text_id cost strand start end"
    assert check(checks.meets_sites, ours, f"{header}; p genome 0 - 100 120")
    for other in ["p genome 0 + 120 140", "q genome 0 - 100 120"]:
        with pytest.raises(Failure):
            check(checks.meets_sites, ours, f"{header}; {other}")


def test_paths_are_rescored_from_the_letters():
    costs = checks.Costs(match=2, mismatch=3, gap_open=5, gap_extend=2)
    assert costs.rescore("4=2I1=", "ACGTTTA", "ACCTA") == 4 * 2 - 3 - 9
    with pytest.raises(Failure):
        costs.rescore("4=2D1=", "ACGTTTA", "ACCTA")


def result(name, ratio, started="1", processor="a CPU"):
    run = results.Run(started, processor, "avx2", "swathe", is_quick=False)
    figures = [Figure("", ratio, "×", 2, "peer"), Figure("peak memory", 76.2, " MB", 100)]
    timed = [results.Timed(f"swathe {name}", 1, 76.2), results.Timed("shared", 2, 5)]
    return results.Result(name, "", run, 3, figures, timed, [])


def test_a_partial_run_keeps_the_other_figures_and_labels_another_setup(tmp_path):
    record, path = tmp_path / "speed.json", tmp_path / "speed.md"
    path.write_text(f"before\n{page.START}\nstale\n{page.END}\nafter\n")
    results.save(record, [result("search", 1.999), result("long-edit", 7)])
    new = [result("long-edit", 0.5, "2", "another CPU")]
    merged = results.merge(results.load(record), new, ["search", "long-edit"])
    page.rewrite(path, page.markdown(merged))
    text = path.read_text(encoding="utf-8")
    assert text.startswith("before\n") and text.endswith("\nafter\n") and "stale" not in text
    assert re.search(r"`search`: +\| 1\.99× peer; 77 MB \|", text)
    assert re.search(r"`long-edit`.*\(setup 2\).* 0\.50× peer \(\*\*slower\*\*\)", text)
    assert "Setup 2: another CPU" in text
    bars = ElementTree.fromstring(chart.svg(merged)).findall("{*}rect")
    assert [bar.get("fill") for bar in bars] == [chart.WIN, chart.LOSS]


def test_the_page_gives_each_figure_once_and_no_history():
    text = page.markdown([result("search", 3, "Monday"), result("long-edit", 7, "Tuesday")])
    assert text.count("| ---") == 3 and text.count("a CPU") == 1 and "shared" not in text
    assert re.findall(r"\b7[67]\b", text) == ["77", "77"]
    assert not re.search("day|[Ss]etup|Goal", text)


def test_a_near_miss_of_a_goal_is_reported_as_a_miss():
    text = page.verdicts([result("search", 1.999), result("long-edit", 2)])
    assert "| 1.99× | 2× | MISSED |" in text and "| 2.00× | 2× | met |" in text


def test_the_published_figures_are_those_of_the_record():
    root = SCRIPTS.parent
    recorded = results.load(root / "docs" / "speed.json")
    for name, draw in [
        ("docs/speed.md", page.markdown),
        ("docs/speed.svg", chart.svg),
        ("docs/recall.svg", lambda every: "".join(plot.svg(one) for one in every if one.points)),
        ("README.md", page.headlines),
    ]:
        is_current = draw(recorded) in (root / name).read_text(encoding="utf-8")
        assert is_current, f"{name} is stale: run scripts/benchmark --redraw"


@pytest.mark.peers
def test_the_script_records_right_answers_only(swathe, tmp_path):
    def run(binary):
        flags = ["--quick", "--rounds=1", "--only=allvsall-protein", f"--data={tmp_path}"]
        flags.append(f"--python={sys.executable}")
        command = [sys.executable, SCRIPTS / "benchmark", *flags, f"--binary={binary}"]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    wrong = tmp_path / "wrong"
    wrong.write_text(f"#!/bin/sh\n'{swathe.path}' \"$@\" | sed '/^tr|/s/7$/8/'\n")
    wrong.chmod(0o755)
    done, record = run(wrong), tmp_path / "quick" / "speed.json"
    assert done.returncode == 1 and "differ from parasail" in done.stderr and not record.exists()
    done = run(swathe.path)
    assert done.returncode == 0, done.stderr
    assert results.load(record)[0].checks[0] == "All 780 scores equal parasail's."


class Scripted:
    """Stands in for the runner of one build, whose runs take the given times."""

    def __init__(self, seconds, output="hits"):
        self.seconds, self.printed, self.timings = iter(seconds), output, {}

    def time(self, command):
        now = Timing(next(self.seconds), 10, 1)
        self.timings[command] = min(now, self.timings.get(command, now), key=lambda t: t.seconds)
        return now

    def output(self, command):
        return self.printed


def race(ours, other):
    goal = Faster("", Command("swathe", "swathe job"), [Command("peer", "peer job")], 1)
    versus.compare(ours, other, [Workload("job", "", [goal], [])], retries=2)


@pytest.mark.parametrize(
    ("ours", "other", "row"),
    [
        ([10.4], [10], "| 1 | 10.400 | 10.000 | 1.040 | met |"),
        ([12, 10.2], [10, 11], "| 2 | 10.200 | 10.000 | 1.020 | met |"),
        ([12, 10.6, 11], [10, 11, 11], "| 3 | 10.600 | 10.000 | 1.060 | MISSED |"),
        ([1, 0.5, 1], [1, 1, 1], "| 3 | 0.500 | 1.000 | 0.500 | met |"),
    ],
)
def test_two_builds_take_more_turns_at_a_short_or_a_slower_command(capsys, ours, other, row):
    race(Scripted(ours), Scripted(other))
    [printed] = capsys.readouterr().out.splitlines()[2:]
    assert row in printed


@pytest.mark.parametrize("outputs", [("hits", "other hits"), ("", "")])
def test_two_builds_must_print_the_same_answers(outputs):
    with pytest.raises(Failure, match="job"):
        race(*(Scripted([5], output) for output in outputs))
