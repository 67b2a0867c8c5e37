"""Every copy and every site, against BLAST+ and seqkit on the genome of E. coli."""

import gzip
import re
import subprocess

import pytest
from Bio import SeqIO
from Bio.Seq import reverse_complement, translate

pytestmark = pytest.mark.peers

HSP = "6 qseqid sseqid qstart qend sstart send score"
MOTIFS = {
    "chi": "GCTGGTGG",
    "overlapping": "TGCTGCT",
    "palindrome": "GAATTC",
    "run": "AAAAAAAA",
    "degenerate": "GCNGCRGCYGC",
    "515F": "GTGYCAGCMGCCGCGGTAA",
}


def tool(*command):
    return subprocess.run(
        list(map(str, command)), capture_output=True, text=True, check=True
    ).stdout


@pytest.fixture(scope="module")
def ecoli():
    (path,) = re.findall(r".*/MG1655-K12\.fasta\.gz", tool("dpkg", "-L", "ragout-examples"))
    with gzip.open(path, "rt") as file:
        return str(SeqIO.read(file, "fasta").seq)


def hsps(text):
    for line in text.splitlines():
        query, target, *numbers = line.split("\t")
        qstart, qend, sstart, send, score = map(int, numbers)
        strand = (qstart < qend) == (sstart < send)
        yield (query, target, strand), sorted([qstart, qend]), sorted([sstart, send]), score


def unmet(ours, theirs):
    """BLAST's HSPs that no hit with their score overlaps on both sequences."""
    by_pair = {}
    for pair, *hit in hsps(ours):
        by_pair.setdefault(pair, []).append(hit)

    def meets(hit, hsp):
        ranges = zip(hit[:2], hsp[:2], strict=True)
        return hit[2] >= hsp[2] and all(a[0] <= b[1] and b[0] <= a[1] for a, b in ranges)

    return [
        (pair, hsp)
        for pair, *hsp in hsps(theirs)
        if not any(meets(hit, hsp) for hit in by_pair.get(pair, []))
    ]


@pytest.mark.parametrize("program", ["blastn", "blastp", "blastx", "tblastn"])
def test_every_hsp_of_blast_is_met_by_a_hit(swathe, fasta, ecoli, program):
    # This stretch has insertion sequences in several copies, and genes of several families.
    genome = ecoli[250_000:410_000]
    reading_frame = re.compile(r"ATG(?:(?!TAA|TAG|TGA)...){100,}")
    genes = [
        gene for one in [genome, reverse_complement(genome)] for gene in reading_frame.findall(one)
    ]
    contig = fasta("genome.fa", {"genome": genome})
    dna = fasta("genes.fa", {f"g{at}": gene for at, gene in enumerate(genes)})
    proteins = fasta("proteins.fa", {f"p{at}": translate(gene) for at, gene in enumerate(genes)})
    plain = ["-comp_based_stats", 0, "-seg", "no"]
    files, theirs, ours = {
        "blastn": ((contig, dna), ["-task", "blastn", "-dust", "no"], []),
        "blastp": ((proteins, proteins), plain, []),
        "blastx": ((contig, proteins), [*plain, "-sum_stats", "F"], ["--translate", "query"]),
        "tblastn": ((proteins, contig), [*plain, "-sum_stats", "F"], ["--translate", "target"]),
    }[program]
    common = "-query", files[0], "-subject", files[1], "-evalue", 1e-10, "-outfmt", HSP
    theirs = tool(program, *common, *theirs)
    ours += ["--may-overlap", "either", "--max-hits", "all", "--evalue", 1e-8, "--outfmt", HSP]
    assert len(theirs.splitlines()) > len(genes) > 100
    assert unmet(swathe("search", *files, *ours), theirs) == []


def test_sites_are_those_of_seqkit_and_mirror_on_the_other_strand(swathe, fasta, ecoli):
    motifs, genome = fasta("motifs.fa", MOTIFS), fasta("ecoli.fa", {"ecoli": ecoli})

    def sites(target, distance):
        flags = "--preset", "primer", "--max-distance", distance
        rows = swathe.rows(
            "search", motifs, target, *flags, "--columns", "qseqid,sstart,send,cigar"
        )
        return sorted((name, int(start), int(end), cigar) for name, start, end, cigar in rows)

    located = tool("seqkit", "locate", "--degenerate", "--pattern-file", motifs, genome)
    located = [line.split("\t") for line in located.splitlines()[1:]]
    expected = [(one[1], *map(int, one[4:6][:: int(one[3] + "1")])) for one in located]
    assert {one[0] for one in expected} == set(MOTIFS)
    assert [site[:3] for site in sites(genome, 0)] == sorted(expected)

    part = ecoli[:200_000]
    found = sites(fasta("part.fa", {"ecoli": part}), 1)
    other = sites(fasta("other.fa", {"ecoli": reverse_complement(part)}), 1)
    mirrored = [(name, 200_001 - start, 200_001 - end, cigar) for name, start, end, cigar in other]
    assert found == sorted(mirrored) and len(found) > 1000
