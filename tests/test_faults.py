"""Signals and resource limits, each provoked for real."""

import os
import signal
import subprocess
import sys
import time

import pytest

FATAL = ["INT", "TERM", "HUP", "QUIT", "USR1", "USR2", "ALRM", "XCPU"]


@pytest.fixture(params=["program", "python"])
def command(request, swathe):
    """The command itself, and the one that the Python package installs."""
    return [swathe.path] if request.param == "program" else [sys.executable, "-m", "swathe"]


@pytest.fixture
def hits(tmp_path):
    """An older output, alone in its folder."""
    (tmp_path / "hits").write_text("older")
    return tmp_path / "hits"


def contents(hits):
    return [path.read_text() for path in hits.parent.iterdir()]


def in_shell(script, *command):
    return ["bash", "-c", f'ulimit -c 0; {script}; exec "$@"', "bash", *command]


@pytest.fixture
def waiting(command, datasets, hits):
    """Starts a search that ignores some signals, and leaves it waiting for more of its database."""

    def start(*ignored):
        def set_signals():
            for name in FATAL:
                action = signal.SIG_IGN if name in ignored else signal.SIG_DFL
                signal.signal(signal.Signals[f"SIG{name}"], action)

        search = [*command, "search", datasets / "queries.fa", "-", "-o", hits]
        process = subprocess.Popen(
            in_shell("true", *search), stdin=subprocess.PIPE, preexec_fn=set_signals
        )
        process.stdin.write((datasets / "proteins.fa").read_bytes() * 12)
        process.stdin.flush()
        while len(os.listdir(hits.parent)) == 1:
            assert process.poll() is None
            time.sleep(0.01)
        return process

    return start


@pytest.mark.parametrize("name", FATAL)
def test_a_signal_leaves_only_the_older_file(waiting, hits, name):
    number = signal.Signals[f"SIG{name}"]
    with waiting() as process:
        process.send_signal(number)
        assert process.wait() == (130 if name in ("INT", "TERM", "HUP") else -number)
    assert contents(hits) == ["older"]


@pytest.mark.parametrize("ignored", [["HUP"], ["INT", "QUIT"]], ids=["nohup", "background"])
def test_sigterm_cleans_up_while_other_signals_are_ignored(waiting, hits, ignored):
    with waiting(*ignored) as process:
        process.terminate()
        assert process.wait() == 130
    assert contents(hits) == ["older"]


def test_ignored_signals_stay_ignored(waiting, hits):
    with waiting("HUP", "INT") as process:
        process.send_signal(signal.SIGHUP)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 0
    assert [text.count("\n") > 20 for text in contents(hits)] == [True]


def test_the_file_size_limit_is_an_error_with_a_remedy(command, datasets, hits):
    search = [*command, "search", "queries.fa", "proteins.fa", "--format", "pair", "-o", hits]
    done = subprocess.run(
        in_shell("ulimit -f 1", *search), cwd=datasets, capture_output=True, text=True, check=False
    )
    assert done.returncode == 1
    assert str(hits) in done.stderr and "ulimit -f" in done.stderr
    assert contents(hits) == ["older"]


def test_the_cpu_limit_leaves_only_the_older_file(command, datasets, hits):
    job = [*command, "allvsall", datasets / "proteins.fa", datasets / "proteins.fa", "-o", hits]
    done = subprocess.run(in_shell("ulimit -t 1", *job, "--backend", "scalar"), check=False)
    assert done.returncode == -signal.SIGXCPU
    assert contents(hits) == ["older"]


@pytest.mark.parametrize(
    ("line", "limit"),
    [
        ("4:memory:/slurm/job/step", "memory/slurm/job/memory.limit_in_bytes"),
        ("4:memory:/docker/unmounted", "memory/memory.limit_in_bytes"),
        ("0::/slurm/job/step", "slurm/job/memory.max"),
    ],
)
def test_a_table_beyond_a_control_groups_limit_is_refused(swathe, fasta, tmp_path, line, limit):
    """The groups are files in a private mount namespace, so the machine's own stay as they are."""
    private = ["unshare", "--map-root-user", "--mount"]
    if subprocess.run(in_shell("true", *private, "true"), check=False).returncode != 0:
        pytest.skip("needs a mount namespace")
    (tmp_path / "own").write_text(f"5:cpu,cpuacct:/\n{line}\n")
    (tmp_path / "groups" / limit).parent.mkdir(parents=True)
    (tmp_path / "groups" / limit).write_text("100000000\n")
    many = fasta("many.fa", dict.fromkeys(range(6000), "ACGT"))
    script = "mount --bind groups /sys/fs/cgroup && mount --bind own /proc/$$/cgroup || exit 77"
    job = in_shell(script, swathe.path, "allvsall", many, "--format", "npy", "-o", os.devnull)
    done = subprocess.run(
        [*private, *job], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    if done.returncode == 77:
        pytest.skip("may not mount in its own namespace")
    assert done.returncode == 1
    assert "more than the 0.1 GB available" in done.stderr
