"""The searches that are compared. Each runs on one thread and reports up to an E-value of 10."""

import resource
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .rating import Hit


@dataclass(frozen=True)
class Search:
    name: str
    label: str
    #: A shell command that searches db.fa with queries.fa, and writes the table $OUT.
    command: str
    #: The table's columns for the query, the target and the E-value.
    columns: tuple[int, int, int] = (0, 1, 10)

    def run(self, folder: Path, swathe: Path) -> None:
        """Leaves the table and the processor time in the folder. The time is written last."""
        self.clock(folder).unlink(missing_ok=True)
        before = processor_seconds()
        script = f'SWATHE="$1" OUT={self.name}.tsv; {self.command}'
        command = ["bash", "-ec", script, "bash", str(swathe)]
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        self.clock(folder).write_text(f"{processor_seconds() - before:.1f}")

    def clock(self, folder: Path) -> Path:
        return folder / f"{self.name}.seconds"

    def hits(self, folder: Path) -> Iterator[Hit]:
        """psiblast lists every round under its query's name, and only the last one counts."""
        found: dict[str, list[Hit]] = {}
        for line in (folder / f"{self.name}.tsv").read_text().splitlines():
            cells = line.split()
            if cells[:2] == ["#", "Query:"]:
                found[cells[2]] = []
            elif cells and not line.startswith(("#", "Search has CONVERGED")):
                query, target, evalue = (cells[column] for column in self.columns)
                found.setdefault(query, []).append((query, target, float(evalue)))
        for hits in found.values():
            yield from hits


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


SWATHE = '"$SWATHE" search queries.fa db.fa --evalue 10 --max-hits 2000 --threads 1 -q -o $OUT'
SEARCHES = [
    Search(
        "swathe-ssearch",
        "swathe --calibrate --preset ssearch",
        f"{SWATHE} --calibrate --preset ssearch",
    ),
    Search("swathe-calibrate", "swathe --calibrate", f"{SWATHE} --calibrate"),
    Search("swathe", "swathe", SWATHE),
    Search("ssearch36", "ssearch36", "ssearch36 -q -T 1 -E 10 -m 8 queries.fa db.fa > $OUT"),
    Search(
        "phmmer",
        "phmmer",
        "phmmer --cpu 0 -E 10 --noali --tblout $OUT queries.fa db.fa",
        (2, 0, 4),
    ),
    Search(
        "blastp",
        "blastp",
        "makeblastdb -in db.fa -dbtype prot -out blast; "
        "blastp -query queries.fa -db blast -evalue 10 -max_target_seqs 2000 -outfmt 6 -out $OUT",
    ),
    Search(
        "diamond",
        "diamond --ultra-sensitive",
        "diamond makedb --in db.fa -d diamond -p 1 --quiet; "
        "diamond blastp -q queries.fa -d diamond --ultra-sensitive -e 10 -k 2000 -p 1 --quiet "
        "-o $OUT",
    ),
    Search(
        "mmseqs",
        "mmseqs -s 7.5",
        "mmseqs easy-search queries.fa db.fa $OUT mmseqs -s 7.5 -e 10 --max-seqs 2000 --threads 1",
    ),
    Search("swathe-iterations", "swathe --iterations 3", f"{SWATHE} --iterations 3"),
    Search(
        "jackhmmer",
        "jackhmmer -N 3",
        "jackhmmer -N 3 --cpu 0 -E 10 --noali --tblout $OUT queries.fa db.fa",
        (2, 0, 4),
    ),
    Search(
        "psiblast",
        "psiblast -num_iterations 3",
        "makeblastdb -in db.fa -dbtype prot -out blast; "
        "psiblast -query queries.fa -db blast -num_iterations 3 -evalue 10 -max_target_seqs 2000 "
        "-outfmt 7 -out $OUT 2> psiblast.log",
    ),
]
