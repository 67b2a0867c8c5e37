"""The rules for the sites of primers and guides, and `swathe pcr`."""

import random
import re
import subprocess
from pathlib import Path

import edlib
import pytest
from Bio import SeqIO
from Bio.Data.IUPACData import ambiguous_dna_values as CODES
from Bio.Seq import reverse_complement

CASES = Path(__file__).parent / "cases" / "primers"
SITES = ["--preset", "primer", "--columns", "sstart,send,distance"]
FORWARD, REVERSE = "GGTATCTGCGGGGGCGTGCT", "ATGCTGCGAGTTGTGATATCA"


def bases(draw, length):
    return "".join(draw.choices("ACGT", k=length))


def sites(swathe, *arguments, **options):
    return {tuple(map(int, row)) for row in swathe.rows("search", *arguments, *SITES, **options)}


def matches(primer, letters):
    return [own in CODES[code] for code, own in zip(primer, letters, strict=True)]


@pytest.fixture
def planted():
    """A guide, and a genome with 150 near copies of it on either strand, many beside PAMs."""
    draw = random.Random(4)
    guide, genome = bases(draw, 20), ""
    for _ in range(150):
        copy = list(guide)
        for _ in range(draw.randrange(5)):
            at = draw.randrange(20)
            copy[at] = draw.choice([bases(draw, 1), bases(draw, 1), "", copy[at] + bases(draw, 1)])
        copy = (
            draw.choice(["TTTA", "TTTT", ""])
            + "".join(copy)
            + draw.choice(["AGG", "TGGG", "CAGG", ""])
        )
        genome += draw.choice([copy, reverse_complement(copy)]) + bases(
            draw, draw.choice([0, 3, 300])
        )
    return guide, genome


def on_both_strands(genome, find):
    """The start, end and edits that `find` gives for each strand, with BLAST's positions."""
    plus = {(start + 1, end, edits) for start, end, edits in find(genome)}
    minus = find(reverse_complement(genome))
    return plus | {
        (len(genome) - start, len(genome) + 1 - end, edits) for start, end, edits in minus
    }


def test_only_sites_beside_the_pam_count(swathe):
    files = CASES / "pam/guide.fa", CASES / "pam/t.fa"
    assert sites(swathe, *files, "--max-distance", 2, "--pam", "NGG") == {
        (51, 70, 0),
        (219, 200, 1),
    }


@pytest.mark.parametrize("pam", ["NGG", "TTTV,5"])
def test_sites_with_a_pam_are_the_best_of_a_search_by_brute_force(swathe, fasta, planted, pam):
    guide, genome = planted

    def every_alignment(strand):
        motif, is_before = pam.split(",")[0], pam.endswith("5")
        for at in range(len(strand) - len(motif) + 1):
            if all(matches(motif, strand[at : at + len(motif)])):
                for length in range(17, 24):
                    start = at + len(motif) if is_before else at - length
                    edits = edlib.align(guide, strand[max(start, 0) : start + length])[
                        "editDistance"
                    ]
                    if edits <= 3 and 0 <= start <= len(strand) - length:
                        yield start, start + length, edits

    everything = on_both_strands(genome, every_alignment)
    files = fasta("g.fa", {"g": guide}), fasta("t.fa", {"t": genome})
    found = sites(swathe, *files, "--max-distance", 3, "--pam", pam)
    assert len(found) > 30
    assert found <= everything
    # Each alignment shares its end with one that is no worse, and that its start with such a site.
    for _, end, edits in everything:
        better = {own[0] for own in everything if own[1] == end and own[2] <= edits}
        assert any(own[0] in better and own[2] <= edits for own in found)
    assert sites(swathe, *files, "--max-distance", 3, "--pam", pam, "--backend", "scalar") == found


@pytest.mark.parametrize(("exact", "pam"), [(0, ""), (4, ""), (20, ""), (2, "NGG")])
def test_ungapped_sites_are_those_of_a_search_by_brute_force(swathe, fasta, planted, exact, pam):
    guide, genome = planted[0][:5] + "R" + planted[0][6:], planted[1]

    def every_site(strand):
        for at in range(len(strand) - 19 - len(pam)):
            same = matches(guide + pam, strand[at : at + 20 + len(pam)])
            if same.count(False) <= 3 and all(same[20 - exact :]):
                yield at, at + 20, same.count(False)

    files = fasta("g.fa", {"g": guide}), fasta("t.fa", {"t": genome})
    flags = ["--ungapped", "--exact-3p", exact, *["--pam", pam] * bool(pam), "--max-distance", 3]
    assert sites(swathe, *files, *flags) == on_both_strands(genome, every_site)


def test_an_exact_end_may_take_a_worse_alignment_but_no_edit(swathe, fasta, planted):
    files = fasta("g.fa", {"g": planted[0]}), fasta("t.fa", {"t": planted[1]})
    command = ["search", *files, "--preset", "primer", "--max-distance", 3, "--columns", "cigar"]
    ends = [int(re.search(r"(\d+)=$|$", row)[1] or 0) for row in swathe(*command).split()]
    exact = [
        int(re.search(r"(\d+)=$", row)[1]) for row in swathe(*command, "--exact-3p", 5).split()
    ]
    assert min(exact) == 5
    assert sum(length >= 5 for length in ends) <= len(exact) < len(ends)


def test_the_best_sites_head_the_whole_list(swathe, fasta, planted):
    files = (
        fasta("g.fa", {"g": planted[0]}),
        fasta("t.fa", {"t": planted[1], "u": planted[1][:4000]}),
    )
    for more in ([], ["--pam", "NGG"], ["--min-identity", 90], ["--ungapped"]):
        command = ["search", *files, "--preset", "primer", *more]
        rows = swathe.rows(*command, "--max-hits", "all")
        for most in (1, 60, 300):
            assert swathe.rows(*command, "--max-hits", most) == rows[:most]


def test_a_pam_may_lie_across_the_origin(swathe, fasta):
    circle = "GG" + "ACTA" * 10 + FORWARD + "T"
    for letters, wanted in ((circle, (43, 62, 0)), (reverse_complement(circle), (21, 2, 0))):
        job = fasta("g.fa", {"g": FORWARD}), fasta("t.fa", {"t": letters}), "--pam", "NGG"
        assert sites(swathe, *job, "--max-distance", 0, "--circular") == {wanted}
        assert sites(swathe, *job, "--max-distance", 0) == set()


def test_codes_in_the_target_match_on_request_and_otherwise_draw_a_warning(swathe, back_ends):
    job = ["primer.fa", "t.fa", "--max-distance", 0]
    folder = CASES / "ambiguous-target"
    done = swathe.run("search", *job, *SITES, cwd=folder)
    assert (done.stdout, "--ambiguous-targets" in done.stderr) == ("", True)
    for name in [*back_ends, "scalar"]:
        assert sites(swathe, *job, "--ambiguous-targets", "--backend", name, cwd=folder) == {
            (41, 60, 0)
        }
    assert swathe.run("search", *job[:3], 2, *SITES, cwd=folder).stderr == ""


def test_shards_keep_the_rules(swathe, shards, datasets, fasta):
    primers = fasta("p.fa", {"515F": "GTGYCAGCMGCCGCGGTAA"})
    flags = "--max-distance 4 --pam TAC --exact-3p 2 --ambiguous-targets --format pair"
    command = f"search {primers} rrna.fa --preset primer {flags}"
    assert swathe("merge", *shards(command, 3)) == swathe(*command.split(), cwd=datasets) != ""


@pytest.mark.parametrize(
    "flags", ["--pam NGG", "--ungapped", "--ambiguous-targets", "--preset primer --pam NGG,4"]
)
def test_rules_without_sites_are_refused(swathe, flags):
    files = CASES / "pam/guide.fa", CASES / "pam/t.fa"
    assert flags.split()[-2:][0] in swathe.run("search", *files, *flags.split(), status=2).stderr


def test_products_on_either_strand(swathe):
    files = [CASES / "primer-pairs" / name for name in ("primers.csv", "t.fa")]
    assert swathe.rows("pcr", *files, "--max-distance", 0) == [
        ["assay1", "t", "101", "400", "plus", "300", "0", "0"],
        ["assay2", "t", "601", "750", "minus", "150", "0", "0"],
    ]
    assert [row[0] for row in swathe.rows("pcr", *files, "--max-length", 299)] == ["assay2"]
    target = str(SeqIO.read(files[1], "fasta").seq)
    assert swathe(
        "pcr", files[0], "-", "--format", "fasta", input=files[1].read_text()
    ).splitlines() == [
        ">t:101-400 assay1 plus assay1_F assay1_R",
        target[100:400],
        ">t:601-750 assay2 minus assay2_F assay2_R",
        reverse_complement(target[600:750]),
    ]


@pytest.fixture
def pcr(swathe, fasta):
    """The start, end, strand and edits of each product of the two primers."""

    def run(target, *flags):
        files = fasta("p.fa", {"a_F": FORWARD, "a_R": REVERSE}), fasta("t.fa", {"t": target})
        done = swathe.run("pcr", *files, *flags)
        run.warnings = done.stderr
        return [" ".join(row[2:5] + row[6:]) for row in map(str.split, done.stdout.splitlines())]

    return run


def test_each_primer_has_its_own_edits_and_its_3_prime_end(pcr):
    target = (
        FORWARD[:-2]
        + "AT"
        + "CA" * 20
        + reverse_complement(REVERSE[:5] + REVERSE[6:-9] + "C" + REVERSE[-8:])
    )
    assert pcr(target) == ["1 80 plus 1 2"]
    assert pcr(reverse_complement(target)) == ["1 80 minus 1 2"]
    assert pcr(target, "--exact-3p", 1) == pcr(target)
    for flags in (["--max-distance", 1], ["--exact-3p", 4], ["--ungapped"]):
        assert pcr(target, *flags) == []


def test_every_two_sites_that_face_each_other_give_a_product(pcr):
    left, right, spacer = FORWARD, reverse_complement(REVERSE), "CA" * 10
    assert pcr(spacer.join([right, left, left, right, right])) == [
        "42 142 plus 0 0",
        "42 183 plus 0 0",
        "82 142 plus 0 0",
        "82 183 plus 0 0",
    ]
    assert pcr(left + spacer + reverse_complement(left)) == ["1 60 plus 0 0"]
    assert '"a_F" gives a product with itself' in pcr.warnings
    assert pcr(left + spacer * 200 + right) == []
    assert "--max-length" in pcr.warnings


@pytest.mark.parametrize("origin", [0, 5, 30, 50, 70])
def test_a_product_may_cross_the_origin(pcr, origin):
    plasmid = FORWARD + "CA" * 10 + reverse_complement(REVERSE) + "TA" * 20
    turned, start = plasmid[origin:] + plasmid[:origin], -origin % len(plasmid)
    assert pcr(turned, "--circular") == [f"{start + 1} {start + 61} plus 0 0"]
    assert pcr(turned, "--circular", "--format", "fasta")
    assert bool(pcr(turned)) == (origin in (0, 70))


@pytest.mark.parametrize(
    ("names", "wanted"),
    [
        ("a_F b-Fwd a_R b-Rev", ["a", "b"]),
        ("x.left x.probe x.right 27F 1492R", ["x", "27F+1492R"]),
        ("806R 515F one two", ["515F+806R", "one+two"]),
        ("a_F a_R b_F", '"b_F" has no partner'),
        ("27F 515F 806R 1492R", '"27F" has no partner'),
    ],
)
def test_primers_pair_up_by_name_or_else_in_order(swathe, fasta, names, wanted):
    letters = {
        name: REVERSE if re.search("R|right|two", name) else FORWARD for name in names.split()
    }
    command = ["pcr", fasta("p.fa", letters), CASES / "primer-pairs/t.fa"]
    if isinstance(wanted, str):
        assert wanted in swathe.run(*command, status=1).stderr
    else:
        assert [row[0:5:4] for row in swathe.rows(*command)] == [[name, "plus"] for name in wanted]


@pytest.mark.peers
@pytest.mark.parametrize(("percent", "edits"), [(0, 0), (11, 2), (16, 3)])
def test_products_are_those_of_primersearch(swathe, datasets, tmp_path, percent, edits):
    (tmp_path / "v4.txt").write_text("V4 GTGYCAGCMGCCGCGGTAA GGACTACHVGGGTWTCTAAT\n")
    files = [tmp_path / "v4.txt", datasets / "rrna.fa"]
    command = ["primersearch", "-auto", files[1], files[0], str(percent), "stdout"]
    pattern = r"Sequence: (\S+).*?forward strand at (\d+) with (\d+).*?with (\d+).*?length: (\d+)"
    theirs = re.findall(pattern, subprocess.check_output(command, text=True), re.DOTALL)
    rows = swathe.rows("pcr", *files, "--ungapped", "--max-distance", edits)
    assert sorted((row[1], row[2], row[6], row[7], row[5]) for row in rows) == sorted(theirs) != []
