"""The main workloads on one thread and on two, made large enough to run for seconds."""

from .checks import SCORES
from .goals import Scaling, SerialShare
from .workload import Swathe, Workload

PYLORI = "G27-1m.fa SJM180-1m.fa"
JOBS = {
    "search": ("100 proteins against 20,000", "search queries100.fa proteins.fa"),
    "search-one": ("one protein against 460 MB", "search one.fa proteins40.fa"),
    "rrna": ("400 rRNA genes, global scores", f"allvsall rrna400.fa {SCORES}"),
    "identity": ("400 rRNA genes, with identity", "allvsall rrna400.fa"),
    "edit": ("1,000 rRNA genes, edit distance", f"allvsall rrna1000.fa {SCORES} --preset edit"),
    "protein": ("1,000 proteins, global scores", f"allvsall proteins1000.fa {SCORES}"),
    "local": ("1,000 proteins, local scores", f"allvsall proteins1000.fa {SCORES} --mode local"),
    "long-edit": ("1 Mb pair, edit distance", f"align {PYLORI} --preset edit"),
    "long-affine": ("1 Mb pair, affine gaps", f"align {PYLORI}"),
}


def workloads() -> list[Workload]:
    def scaling(name: str, about: str, ours: Swathe) -> Workload:
        goals = (Scaling(ours.one, ours.two), SerialShare(ours.two))
        return Workload(f"threads-{name}", about, goals, [ours.same_bytes()])

    return [scaling(name, about, Swathe(line)) for name, (about, line) in JOBS.items()]
