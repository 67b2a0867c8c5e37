"""Finds the programs to compare, and installs those that need no privileges."""

import json
import os
import platform
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DEBIAN_PEERS = ["cd-hit", "diamond-aligner", "fasta3", "mmseqs2", "ncbi-blast+", "parasail"]
DEBIAN_PEERS += ["emboss", "hmmer", "seqkit", "vsearch"]
DEBIAN_OTHERS = ["mmseqs2-examples", "ncbi-data", "ragout-examples", "resfinder-db", "time"]
PYTHON_PEERS = ["edlib", "numpy", "parasail", "pywfa", "rapidfuzz"]


class Failure(Exception):
    """Something that the user is told in a line or two."""


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def capture(*command: str | Path) -> str:
    """What a command prints. It must succeed."""
    try:
        done = subprocess.run(command, capture_output=True, text=True, check=False)
    except OSError as error:
        raise Failure(f"cannot run {command[0]}: {error.strerror}") from error
    if done.returncode != 0:
        raise Failure(f"{command[0]} failed: {done.stderr.strip()[-500:]}")
    return done.stdout


def packaged(package: str, name: str) -> Path:
    """The file of that name in a Debian package."""
    for path in map(Path, capture("dpkg-query", "--listfiles", package).splitlines()):
        if path.name == name and path.exists():
            return path
    raise Failure(f"{package} has no {name}; reinstall it, with its files under /usr/share/doc")


def debian_versions() -> dict[str, str]:
    wanted = DEBIAN_PEERS + DEBIAN_OTHERS
    installed = {}
    if shutil.which("dpkg-query"):
        listing = capture("dpkg-query", "-W", "-f", "${Package} ${db:Status-Status} ${Version}\n")
        fields = [line.split(" ") for line in listing.splitlines()]
        installed = {name: version for name, status, version in fields if status == "installed"}
    if missing := [name for name in wanted if name not in installed]:
        remedy = f"sudo apt-get install --no-install-recommends {' '.join(missing)}"
        raise Failure(f"some Debian packages are missing; run\n  {remedy}")
    return {name: installed[name] for name in DEBIAN_PEERS}


def python_versions(python: Path) -> dict[str, str]:
    """The versions of those peers that the interpreter has."""
    program = "from importlib.metadata import *\nfor d in distributions(): print(d.name, d.version)"
    found = dict(line.lower().split() for line in capture(python, "-c", program).splitlines())
    return {name: found[name] for name in PYTHON_PEERS if name in found}


def find_python(given: Path | None, venv: Path, *, with_wfa: bool) -> Path:
    """An interpreter with the peers. Only the script's own environment is installed into."""
    python = given or venv / "bin" / "python"
    if not given and not (venv / "bin" / "pip").exists():
        capture(sys.executable, "-m", "venv", venv)
    found = python_versions(python)
    # pywfa has no wheel, and takes long to compile.
    wanted = [name for name in PYTHON_PEERS if with_wfa or name != "pywfa"]
    if missing := [name for name in wanted if name not in found]:
        if given:
            raise Failure(
                f"some peers are missing; run\n  {given} -m pip install {' '.join(missing)}"
            )
        say(f"installing {', '.join(missing)} into {venv}")
        capture(python, "-m", "pip", "install", *missing)
    return python


def find_sassy(root: Path, *, is_needed: bool) -> Path:
    """Where Sassy is. It has no package, and must be built for the CPU."""
    sassy = root / "bin" / "sassy"
    if is_needed and not sassy.exists():
        say(f"building Sassy in {root}")
        install = ["cargo", "install", "--locked", "sassy", "--version=^0.3", f"--root={root}"]
        capture("env", "RUSTFLAGS=-C target-cpu=native", *install)
    return sassy


def build() -> Path:
    say("building swathe")
    manifest = ROOT / "Cargo.toml"
    capture("cargo", "build", "--release", "-p", "swathe-cli", "--manifest-path", manifest)
    return (
        Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).absolute() / "release" / "swathe"
    )


def processor() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    facts = {
        key.strip(): value.strip() for key, _, value in (line.partition(":") for line in lines)
    }
    name = facts.get("model name", platform.machine())
    if "cpu family" in facts:
        name += f" (family {facts['cpu family']}, model {facts['model']})"
    return f"{name}, {os.cpu_count()} logical cores"


@dataclass(frozen=True)
class Tools:
    swathe: Path
    python: Path
    sassy: Path

    def vector_backends(self) -> list[str]:
        """Those that this CPU has, slowest first."""
        flags = ["--kernel=global", "--length=30", "--threads=1", "--format=json"]
        figures = json.loads(capture(self.swathe, "bench", *flags))
        return [figure["backend"] for figure in figures if figure["backend"] != "scalar"]

    def versions(self) -> list[str]:
        debian, python = debian_versions(), python_versions(self.python)
        return [
            capture(self.swathe, "--version").strip(),
            *(f"{name} {version}" for name, version in debian.items()),
            *([capture(self.sassy, "--version").strip()] if self.sassy.exists() else []),
            capture(self.python, "--version").strip(),
            *(f"Python's {name} {version}" for name, version in python.items()),
        ]
