"""`swathe search` against BLAST+ and samtools, on real sequences from Debian's packages."""

import gzip
import random
import subprocess

import pytest
from Bio import SeqIO
from Bio.Seq import Seq

pytestmark = pytest.mark.peers

COLUMNS = (
    "qseqid sseqid score qstart qend sstart send qframe sframe sstrand bitscore evalue qseq sseq"
)
PLAIN_PROTEIN = ["-comp_based_stats", "0", "-seg", "no"]


def tool(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done


def table(text):
    return [dict(zip(COLUMNS.split(), line.split("\t"), strict=True)) for line in text.splitlines()]


def blast(program, queries, database, folder, *options):
    kind = "nucl" if program in ("blastn", "tblastn") else "prot"
    tool("makeblastdb", "-in", database, "-dbtype", kind, "-out", folder / "db")
    common = ["-query", queries, "-db", folder / "db", "-evalue", "1e-3", "-outfmt", f"6 {COLUMNS}"]
    return table(tool(program, *common, *options).stdout)


def search(swathe, *arguments):
    loose = ["--evalue", "0.01", "--max-hits", "all", "--outfmt", f"6 {COLUMNS}"]
    return table(swathe("search", *arguments, *loose))


def assert_agreement(ours, theirs, tolerance):
    """Each pair of BLAST's is found, at least as high. The same alignments get the same figures."""
    best = {}
    for row in reversed(ours):
        best[row["qseqid"], row["sseqid"]] = float(row["score"])
    by_letters = {}
    for row in ours:
        key = row["qseqid"], row["sseqid"], row["qseq"], row["sseq"]
        by_letters.setdefault(key, []).append(row)
    same = 0
    for row in theirs:
        is_dna = row["sstrand"] != "N/A" and set(row["qseq"]) <= set("ACGTRYSWKMBDHVN-")
        if is_dna and not set(row["qseq"] + row["sseq"]) <= set("ACGT-"):
            continue
        assert best[row["qseqid"], row["sseqid"]] >= float(row["score"]), row
        twins = by_letters.get((row["qseqid"], row["sseqid"], row["qseq"], row["sseq"]), [])
        if twins:
            twin = min(twins, key=lambda twin: abs(int(twin["sstart"]) - int(row["sstart"])))
            evalue = pytest.approx(float(row["evalue"]), rel=tolerance, abs=0)
            assert float(twin["evalue"]) == evalue, row
            # BLAST drops the half point that megablast's gaps can leave.
            assert {**twin, "score": twin["score"].split(".")[0], "evalue": row["evalue"]} == row
            same += 1
    assert same >= 3


@pytest.fixture(scope="module")
def ecoli(tmp_path_factory):
    listing = tool("dpkg", "-L", "ragout-examples").stdout.split()
    source = next(path for path in listing if path.endswith("/MG1655-K12.fasta.gz"))
    path = tmp_path_factory.mktemp("genome") / "ecoli.fa"
    with gzip.open(source) as packed:
        path.write_bytes(packed.read())
    return path


@pytest.fixture
def genes(datasets, fasta):
    """The sample proteins as DNA, in every frame."""
    rng = random.Random(1)
    codons = {}
    for codon in (a + b + c for a in "ACGT" for b in "ACGT" for c in "ACGT"):
        codons.setdefault(str(Seq(codon).translate()), []).append(codon)

    def write(name):
        records = {}
        for n, record in enumerate(SeqIO.parse(datasets / name, "fasta")):
            coding = "".join(rng.choice(codons.get(letter, ["NNN"])) for letter in record.seq)
            gene = Seq("GC"[: n % 3] + coding + "TAAG")
            records[f"gene{n}"] = gene.reverse_complement() if n % 2 else gene
        return fasta(f"dna-{name}", records)

    return write


@pytest.mark.parametrize("matrix", ["BLOSUM62", "BLOSUM45", "BLOSUM80", "PAM30", "PAM250"])
def test_blastp(swathe, datasets, tmp_path, matrix):
    files = datasets / "queries.fa", datasets / "proteins.fa"
    theirs = blast("blastp", *files, tmp_path, *PLAIN_PROTEIN, "-matrix", matrix)
    assert_agreement(search(swathe, *files, "--matrix", matrix), theirs, 0.02)


@pytest.mark.parametrize("task", ["blastn", "megablast"])
def test_blastn(swathe, datasets, fasta, tmp_path, task):
    records = list(SeqIO.parse(datasets / "rrna.fa", "fasta"))
    pieces = {f"q{n}": record.seq[500 + 90 * n :][:120] for n, record in enumerate(records[:8])}
    pieces |= {f"{name}-rc": letters.reverse_complement() for name, letters in pieces.items()}
    files = fasta("q.fa", pieces), datasets / "rrna.fa"
    theirs = blast("blastn", *files, tmp_path, "-task", task, "-dust", "no")
    assert_agreement(search(swathe, *files, "--preset", task), theirs, 0.05)


def test_blastx(swathe, datasets, genes, tmp_path):
    files = genes("queries.fa"), datasets / "proteins.fa"
    theirs = blast("blastx", *files, tmp_path, *PLAIN_PROTEIN, "-sum_stats", "false")
    assert_agreement(search(swathe, *files, "--translate", "query"), theirs, 0.05)


def test_tblastn(swathe, datasets, genes, tmp_path):
    files = datasets / "queries.fa", genes("proteins.fa")
    theirs = blast("tblastn", *files, tmp_path, *PLAIN_PROTEIN, "-sum_stats", "false")
    assert_agreement(search(swathe, *files, "--translate", "target"), theirs, 0.05)


def test_a_16s_gene_finds_its_seven_copies_in_e_coli(swathe, datasets, ecoli, fasta):
    query = fasta("q.fa", {"q": next(SeqIO.parse(datasets / "rrna.fa", "fasta")).seq})
    options = ["--max-per-target", "all", "--columns", "sstart,sstrand"]
    rows = swathe.rows("search", query, ecoli, *options)
    places = sorted((round(int(start), -4), strand) for start, strand in rows)
    assert places == [
        (220_000, "plus"),
        (2_730_000, "minus"),
        (3_430_000, "minus"),
        (3_940_000, "plus"),
        (4_030_000, "plus"),
        (4_160_000, "plus"),
        (4_210_000, "plus"),
    ]


@pytest.mark.parametrize(
    "options", [[], ["--mode", "semiglobal"], ["--preset", "edit", "--max-distance", 20, "--iupac"]]
)
def test_samtools_accepts_the_sam_and_changes_no_nm(swathe, datasets, tmp_path, options):
    rng = random.Random(2)
    reference = tmp_path / "reference.fa"
    reference.write_bytes((datasets / "rrna.fa").read_bytes())
    reads = ["@nothing\nAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA\n+\n" + "I" * 50 + "\n"]
    for n, record in enumerate(SeqIO.parse(reference, "fasta")):
        letters = list(record.seq[40 * n :][:150])
        for _ in range(8):
            letters[rng.randrange(150)] = rng.choice(["", "A", "CG", "N", "R"])
        read = Seq("TTGA" + "".join(letters))
        quality = "".join(rng.choices("#5?I", k=len(read)))
        reads.append(f"@r{n}\n{read.reverse_complement() if n % 2 else read}\n+\n{quality}\n")
    (tmp_path / "reads.fq").write_text("".join(reads))
    sam = tmp_path / "hits.sam"
    swathe("search", tmp_path / "reads.fq", reference, *options, "--format", "sam", "-o", sam)

    tool("samtools", "view", "-b", "-o", tmp_path / "hits.bam", sam)
    primary = tool("samtools", "view", "-c", "-F", "0x900", tmp_path / "hits.bam").stdout
    assert int(primary) == len(reads)

    def edits(text):
        lines = [line.split("\t") for line in text.splitlines() if line[0] != "@"]
        return [tag for line in lines for tag in line[11:] if tag.startswith("NM:")]

    recomputed = tool("samtools", "calmd", sam, reference)
    assert "different NM" not in recomputed.stderr
    assert edits(recomputed.stdout) == edits(sam.read_text())
    assert len(edits(sam.read_text())) >= len(reads) - 1
