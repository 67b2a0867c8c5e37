"""The differences from BLAST+ and needle that docs/options.md lists, against those programs."""

import re
import subprocess

import pytest

pytestmark = pytest.mark.peers

PROTEIN = "MKTAYIAKQRQISFVKSHFSRQ{}LEERLGLIEVQAPILSRVGDGT"
DNA = (
    "ATGAAAACCGCGTATATTGCGAAACAGCGTCAGATTAGCTTTGTGAAAAGCCATTTTAGCCGTCAG{}"
    "CTGGAAGAACGTCTGGGCCTGATTGAAGTGCAGGCGCCGATTCTGAGCCGTGTGGGCGATGGCACC"
)
OUTFMT = "6 nident positive score"
PROTEIN_OPTIONS = "-comp_based_stats 0 -seg no"
# For each peer: its options, ours, the two sequences, and the figures of the letters around the {}.
PROGRAMS = {
    "blastp": (PROTEIN_OPTIONS, "search", PROTEIN, PROTEIN, (44, 44, 215)),
    "blastx": (PROTEIN_OPTIONS, "search --translate query", DNA, PROTEIN, (44, 44, 215)),
    "tblastn": (PROTEIN_OPTIONS, "search --translate target", PROTEIN, DNA, (44, 44, 215)),
    "blastn": ("-task blastn -dust no", "search --preset blastn", DNA, DNA, (132, 132, 264)),
    "needle": ("-sprotein", "align --preset needle", PROTEIN, PROTEIN, (44, 44, 215)),
    "needle DNA": ("-snucleotide", "align --preset needle", DNA, DNA, (132, 132, 660)),
}


def peer(program, options, query, target):
    if program.startswith("needle"):
        command = ["needle", query, target, "-auto", "-stdout", options]
        report = subprocess.check_output(command, text=True)
        return re.findall(r"# (?:Identity|Similarity|Score): +(\d+)", report)
    command = [program, "-query", query, "-subject", target, "-outfmt", OUTFMT, *options.split()]
    return subprocess.check_output(command, text=True).split()[:3]


@pytest.mark.parametrize(
    ("program", "letters", "theirs", "ours"),
    [
        # What the one column adds to the matches, to the positives and to the score.
        ("blastp", "X X", (1, 1, -1), (1, 0, -1)),
        ("blastp", "O O", (1, 1, -1), (1, 0, -1)),
        ("blastp", "J L", (0, 0, 3), (0, 1, 3)),
        ("blastn", "N A", (0, 0, -2), (0, 0, -3)),
        ("blastn", "R A", (0, 0, -1), (0, 0, -3)),
        ("blastn", "N N", (1, 1, -2), (1, 0, -3)),
        ("blastx", "RAT D", (0, 1, -1), (0, 1, 4)),
        ("blastx", "MTT L", (0, 0, -1), (0, 1, 3)),
        ("tblastn", "E SAA", (0, 1, -1), (0, 1, 4)),
        ("needle", "U U", (0, 0, 0), (1, 1, 9)),
        ("needle", "J J", (0, 0, 0), (1, 0, -1)),
        ("needle", "O O", (0, 0, 0), (1, 0, -1)),
        ("needle DNA", "U T", (0, 1, 5), (1, 1, 5)),
    ],
)
def test_a_listed_difference_holds(swathe, fasta, program, letters, theirs, ours):
    options, command, *templates, around = PROGRAMS[program]
    files = [
        fasta(f"{name}.fa", {name: template.format(middle)})
        for name, template, middle in zip("qt", templates, letters.split(), strict=True)
    ]

    def added(figures):
        return tuple(int(figure) - rest for figure, rest in zip(figures, around, strict=True))

    assert added(peer(program, options, *files)) == theirs
    assert added(swathe.rows(*command.split(), *files, "--outfmt", OUTFMT)[0]) == ours
