"""`search --profile`, `--iterations`, `--write-profile` and `--format a3m`."""

import gzip
import random
import re
import shlex
import subprocess
from pathlib import Path

import pytest
from Bio import SeqIO
from Bio.Align import PairwiseAligner, substitution_matrices
from Bio.Data.CodonTable import standard_dna_table

ACIDS = "ARNDCQEGHILKMFPSTWYV"
CASES = Path(__file__).parent / "cases" / "profiles"
PATHS = ["--columns", "qseqid,sseqid,score,qstart,qend,sstart,send,cigar"]
STRICT = ["--inclusion-evalue", 1e-3]
ROWS = {
    "q": "MKTAYIAKQR--QISFVKSHWCE",
    "a": "MRTGWIAKERDDQLSFIKSHWCD",
    "b": "--TAFLAKQK--EI-YVRTHWCE",
}


def protein(draw, length):
    return "".join(draw.choices(ACIDS, k=length))


def table(letters, rows):
    lines = (
        f"{at} {letter} {' '.join(map(str, row))}"
        for at, (letter, row) in enumerate(zip(letters, rows, strict=True), 1)
    )
    return "\n".join([" ".join(ACIDS), *lines, ""])


@pytest.fixture
def chain(fasta):
    """A query, and relatives of which each is near only to those beside it, among strangers."""
    draw = random.Random(20)
    steps = [protein(draw, 150)]
    for _ in range(12):
        steps.append(
            "".join(old if draw.random() < 0.68 else draw.choice(ACIDS) for old in steps[-1])
        )
    targets = {f"step{at}": letters for at, letters in enumerate(steps) if at}
    targets |= {f"other{at}": protein(draw, 200) for at in range(100)}
    return fasta("q.fa", {"q first": steps[0]}), fasta("db.fa", targets)


def targets(swathe, *arguments):
    return {row[1] for row in swathe.rows("search", *arguments)}


def test_each_round_reaches_further_and_finds_no_stranger(swathe, chain):
    one, two, many = (
        targets(swathe, *chain, *STRICT, "--iterations", count) for count in (1, 2, 20)
    )
    assert one < two < many == {f"step{at}" for at in range(1, 13)}


def test_the_rounds_stop_when_no_target_joins(swathe, chain):
    notes = swathe.run("search", *chain, *STRICT, "--iterations", 20, "-v").stderr.splitlines()
    joined = [int(note.split()[-1]) for note in notes if note.startswith("note: round")]
    assert sum(joined) == 12 and joined[-1] == 0 and all(joined[:-1])


def test_a_query_with_many_sure_hits_includes_weaker_ones(swathe, fasta):
    draw = random.Random(4)
    query = protein(draw, 100)
    files = fasta("q.fa", {"q": query}), fasta("weak.fa", {"weak": query[:9]})
    # A database of this size makes the weak hit's E-value about 0.006.
    ((evalue,),) = swathe.rows(
        "search", *files, "--iterations", 1, "--db-size", 350, "--evalue", 1, "--columns", "evalue"
    )
    options = ["--iterations", 2, "--db-size", round(350 * 0.006 / float(evalue)), "-v"]
    for copies, joined in [(1, 1), (8, 9)]:
        sure = fasta("sure.fa", {f"copy{at}": query for at in range(copies)})
        notes = swathe.run("search", *files, sure, *options).stderr
        assert f"round 1: queries 1; new targets {joined}\n" in notes


def test_only_the_inclusion_threshold_decides_the_profile(swathe, chain):
    rounds = ["search", *chain, "--iterations", 3]
    rows = swathe.rows(*rounds)
    assert (
        swathe.rows(*rounds, "--max-hits", 2)
        == rows[:2]
        == swathe.rows(*rounds, "--max-targets", 2)
    )
    strong = [row for row in rows if float(row[10]) <= 1e-40]
    assert swathe.rows(*rounds, "--evalue", 1e-40) == strong and 0 < len(strong) < len(rows)
    assert swathe(*rounds, "--inclusion-evalue", 0) == swathe("search", *chain, "--iterations", 1)


@pytest.mark.parametrize(
    "flags",
    [
        "",
        "--mask repeats,lowercase --may-overlap either",
        "--preset ssearch --columns sseqid,evalue",
    ],
)
def test_a_saved_profile_gives_the_hits_of_its_round(swathe, datasets, fasta, tmp_path, flags):
    with open(datasets / "queries.fa") as lines:
        queries = {one.description: str(one.seq) for one in SeqIO.parse(lines, "fasta")}
    queries["with-no/relative"] = protein(random.Random(1), 90)
    queries = {name: own[:30].lower() + own[30:] for name, own in sorted(queries.items())}
    rest = [datasets / "proteins.fa", "--evalue", 10, *flags.split()]
    rounds = swathe(
        "search",
        fasta("q.fa", queries),
        *rest,
        "--iterations",
        3,
        "--write-profile",
        tmp_path / "saved",
    )
    assert swathe("search", "--profile", tmp_path / "saved", *rest) == rounds != ""
    assert (tmp_path / "saved" / "with-no_relative.pssm").exists()


def test_queries_of_one_name_get_a_file_each(swathe, chain, tmp_path):
    (tmp_path / "same.fa").write_text(">../a\nMKTWE\n>../A\nMKTWF\n>../a\nMKTWL\n>empty\n")
    swathe(
        "search",
        tmp_path / "same.fa",
        chain[1],
        "--iterations",
        2,
        "--write-profile",
        tmp_path / "saved",
    )
    assert {path.name for path in (tmp_path / "saved").iterdir()} == {
        "_._a.pssm",
        "_._A-2.pssm",
        "_._a-3.pssm",
    }


def test_a_stored_profile_is_read_and_written_as_it_always_was(swathe, fasta, tmp_path):
    target = fasta("t.fa", {"t": "GGMRTGWIAKERQLSFIKSHWCDGG"})
    found = swathe.rows(
        "search",
        "--profile",
        CASES / "saved.pssm",
        target,
        "--columns",
        "qtitle,score,cigar",
        "--write-profile",
        tmp_path,
    )
    assert found == [["q a sample", "112", "1=1X1=2X3=1X2=1X2=1X5=1X"]]
    assert (tmp_path / "q.pssm").read_bytes() == (CASES / "saved.pssm").read_bytes()


def test_a_cut_loses_no_hit_that_passes_it(swathe, datasets, tmp_path):
    search = ["search", "--profile", tmp_path, datasets / "proteins.fa", "--max-hits"]
    files = datasets / "queries.fa", datasets / "proteins.fa"
    swathe("search", *files, "--iterations", 2, "--write-profile", tmp_path)
    rows = swathe.rows(*search, "all", "--evalue", "inf")
    # E-values are rounded when printed, so these lie between the figures that can be.
    for cut in (0.0995, 0.995, 9.95):
        assert swathe.rows(*search, "all", "--evalue", cut) == [
            row for row in rows if float(row[10]) < cut
        ]
    best = [row for at, row in enumerate(rows) if at % 400 < 9]
    assert swathe.rows(*search, 9, "--evalue", "inf") == best
    # Five queries should meet about 50 strangers by chance, beside their 30 relatives.
    assert 20 < sum(float(row[10]) <= 10 for row in rows) - 30 < 125


def test_a_gap_where_relatives_have_one_counts_for_less(swathe, fasta):
    draw = random.Random(8)
    query = protein(draw, 36)

    def relative(at, filler):
        letters = "".join(own if draw.random() < 0.6 else draw.choice(ACIDS) for own in query)
        return letters[:at] + filler + letters[at:]

    rows = {f"r{number}": relative(18, "gggg") for number in range(8)}
    gapless = {name: row.replace("gggg", "") for name, row in rows.items()}
    target = fasta("t.fa", {"t": query[9:18] + "PPPP" + query[18:27]})
    likely, unlikely = (
        swathe.rows(
            "search",
            "--profile",
            fasta("p.a3m", {"q": query, **relatives}),
            target,
            "--columns",
            "score,cigar,evalue",
            "--evalue",
            "inf",
        )[0]
        for relatives in (rows, gapless)
    )
    assert likely[:2] == unlikely[:2] and float(likely[2]) < float(unlikely[2]) / 5


def test_a_run_of_one_letter_is_no_confident_hit(swathe, fasta):
    run = fasta("run.fa", {"run": "Q" * 38})
    assert swathe("search", run, run, "--iterations", 2, "--db-size", 350_000) == ""


def test_back_ends_and_threads_agree(swathe, chain, back_ends):
    rounds = ["search", *chain, "--iterations", 3, "--evalue", 10, "--max-per-target", "all"]
    expected = swathe(*rounds, "--backend", "scalar", "--threads", 1)
    assert all(swathe(*rounds, "--backend", name, "--threads", 3) == expected for name in back_ends)


def test_random_scores_give_what_biopython_does(swathe, fasta, tmp_path):
    """Biopython takes each position as a letter of its own. Scores far above the matrix's would
    show any bound that still went by that."""
    draw, positions = random.Random(3), "abcdefghijklmnopqrstuvwxyz"
    matrix = substitution_matrices.Array(ACIDS + positions, dims=2)
    for position in positions:
        for acid in ACIDS:
            matrix[position, acid] = draw.choice([-30, -9, -4, -2, -1, 0, 3, 40])
    (tmp_path / "p.txt").write_text(
        table("A" * 26, ([int(matrix[position, acid]) for acid in ACIDS] for position in positions))
    )
    records = {f"t{at}": protein(draw, draw.choice([2, 5, 30, 300])) for at in range(80)}
    aligner = PairwiseAligner(
        mode="local", substitution_matrix=matrix, open_gap_score=-12, extend_gap_score=-1
    )
    scores = {name: int(aligner.score(positions, letters)) for name, letters in records.items()}
    found = swathe.rows(
        "search",
        "--profile",
        tmp_path / "p.txt",
        fasta("t.fa", records),
        "--evalue",
        "inf",
        "--min-score",
        70,
        "--columns",
        "sseqid,score",
    )
    assert {name: int(score) for name, score in found} == {
        name: score for name, score in scores.items() if score >= 70
    }


def test_the_rows_of_a_matrix_give_the_plain_search(swathe, chain, tmp_path):
    letters, matrix = chain[0].read_text().split()[-1], substitution_matrices.load("BLOSUM62")
    (tmp_path / "q.txt").write_text(
        table(letters, ([int(matrix[own, acid]) for acid in ACIDS] for own in letters))
    )
    rest = [chain[1], "--evalue", "inf", *PATHS]
    found = swathe.rows("search", "--profile", tmp_path / "q.txt", *rest)
    assert sorted(found) == sorted(swathe.rows("search", chain[0], *rest)) and len(found) == 112


def test_every_format_of_an_alignment_gives_one_profile(swathe, chain, tmp_path):
    def block(part):
        return "".join(f"{name}  {row[part]}\n" for name, row in ROWS.items())

    aligned = "".join(f">{name}\n{row[:9]}\n{row[9:]}\n" for name, row in ROWS.items())
    a3m = aligned.replace("R--Q", "RQ").replace("K--E", "KE").replace("RDDQ", "RddQ")
    texts = [
        aligned,
        aligned.lower().replace("-", ".").replace("\n", "\r\n"),
        "#21\t1\n>ss_pred\nCCHH\n>ss_conf\n9876\n" + a3m + "\0",
        f"CLUSTAL W\n\n{block(slice(9))}   * :\n\n{block(slice(9, None))}",
        f"# STOCKHOLM 1.0\n{block(slice(None)).replace('-', '.')}#=GC RF x\n//\n",
    ]
    saved = set()
    for content in [*(text.encode() for text in texts), gzip.compress(aligned.encode())]:
        swathe(
            "search",
            "--profile",
            "-",
            chain[1],
            "--write-profile",
            tmp_path,
            input=content,
            text=False,
        )
        saved.add((tmp_path / "q.pssm").read_text())
    (only,) = saved
    rows = [line.split() for line in only.splitlines()[3:-2]]
    assert "".join(row[1] for row in rows) == ROWS["q"].replace("-", "")
    # BLOSUM62 gives 2 for Y against W, and one relative has a W there.
    assert int(rows[4][2 + ACIDS.index("W")]) > 2
    # One has two letters after position 10, and the other skips position 13.
    assert [row[0] for row in rows if int(row[22]) > 10] == ["10"]
    assert [row[0] for row in rows if int(row[24]) > 10] == ["13"]


def asn(scores, query='ncbieaa "WC"', more=""):
    return (
        "PssmWithParameters ::= {\n pssm {\n  isProtein TRUE,\n  numRows 28,\n  numColumns 2,\n"
        f'  query seq {{ descr {{ title "cd1, the ""scores"" {{of" }},\n'
        f"  inst {{ seq-data {query} }} }},\n"
        f"  {more} finalData {{\n scores {{ {', '.join(map(str, scores))} }},\n"
        "  scalingFactor 100 } } }\n"
    )


def test_another_scoring_in_asn1_draws_a_warning(swathe, fasta, tmp_path):
    stated = 'params { rpsdbparams { matrixName "BLOSUM45", gapOpen 14, gapExtend 2 } } }'
    (tmp_path / "cd.smp").write_text(asn([100] * 56).removesuffix(" }\n") + ", " + stated)
    command = ["search", "--profile", tmp_path / "cd.smp", fasta("t.fa", {"t": "EEWCEE"})]
    flags = "--matrix BLOSUM45 --gap-open 14 --gap-extend 2"
    (warning,) = swathe.run(*command).stderr.splitlines()
    assert 'profile "cd1"' in warning and "BLOSUM62, gaps 11/1" in warning and flags in warning
    assert swathe.run(*command, *flags.split()).stderr == ""


@pytest.mark.parametrize(
    ("more", "query", "places"),
    [("", 'ncbieaa "W\nC"', (20, 31)), ("byRow TRUE,", "ncbistdaa '1403'H", (40, 7))],
)
def test_scaled_scores_in_asn1_are_rounded(swathe, fasta, tmp_path, more, query, places):
    scores = [-300] * 56
    scores[places[0]], scores[places[1]] = 1151, 849
    (tmp_path / "cd.smp").write_text(asn(scores, query, more))
    options = ["--evalue", "inf", "--columns", "qtitle,score,qseq"]
    found = swathe.rows(
        "search", "--profile", tmp_path / "cd.smp", fasta("t.fa", {"t": "EEWCEE"}), *options
    )
    assert found == [['cd1 the "scores" {of', "20", "WC"]]


ZEROS = [0] * 20
STOCKHOLM = "# STOCKHOLM 1.0\na MKE\n//\n"
BAD_FILES = {
    "": "it is empty",
    "MKTAYIAKQR\n": "neither an alignment nor a PSSM",
    ">a\nMKE-L\n>b\nMKEL\n": 'line 4: row "b" has 4 columns, but the first has 5',
    ">a\nMKEL\n>b\n": 'line 3: row "b" has 0 columns',
    ">a\nMK3L\n": "line 2: '3' is not a protein letter",
    ">a\n---\n>b\nMKE\n": "has no letters",
    ">a\nACGTACGTAAGGCT\n>b\nACG-ACGTAAGGCT\n": "alignment of DNA",
    "CLUSTAL W\n\na MKEL\nb MKE\n": "line 4: the row has 3 columns",
    STOCKHOLM[:-3]: "does not end with //",
    table("", []): "no positions",
    table("MK", [ZEROS, ZEROS[1:]]): "line 3: the row has 19 figures",
    table("M", [[*ZEROS, 10, 600, 0, 600]]).replace("V\n", "V io ie do de\n"): "not a gap weight",
    table("M", [[0.5] * 20]): "not a whole number",
    table("M", [[101] * 20]): "not from -100 to 100",
    table("MK", [ZEROS] * 2).replace("\n2", "\n3"): "position 3, but 2 is due",
    "\nPosition-specific scores of q\n" + table("M", [ZEROS]): "breaks off",
    asn([0] * 55): "55 scores",
    asn([0] * 56)[:-4]: "breaks off",
    asn([0] * 56) * 2: "more after the PSSM",
    asn([0] * 56, 'ncbieaa "W"'): "1 letters, but there are 2 positions",
    asn([]).replace(" scores {", " freqRatios {"): "no scores",
}


@pytest.mark.parametrize(("text", "cause"), BAD_FILES.items(), ids=range(len(BAD_FILES)))
def test_a_bad_file_is_refused(swathe, datasets, tmp_path, text, cause):
    (tmp_path / "bad").write_text(text)
    done = swathe.run("search", "--profile", "bad", datasets / "queries.fa", cwd=tmp_path, status=1)
    assert done.stderr.startswith("error: bad") and cause in done.stderr and "hint: " in done.stderr


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("queries.fa - --iterations 2", "save it to a file"),
        ("queries.fa proteins.fa --iterations 2 --shard 1/2 -o {out}", "split the queries"),
        (
            "queries.fa proteins.fa --iterations 1 --write-profile {out} --shard 1/2 -o {out}.part",
            "without --shard",
        ),
        ("queries.fa proteins.fa --iterations 2 --mode global", "local mode"),
        ("queries.fa proteins.fa --iterations 2 --gap-extend 0.5", "whole scores"),
        ("queries.fa proteins.fa --iterations 2 --inclusion-evalue -1", "cannot be -1"),
        ("queries.fa proteins.fa --inclusion-evalue 1", "needs --iterations"),
        ("queries.fa proteins.fa --write-profile {out}", "no profile to write"),
        ("cdna.fa gene.fa --iterations 2", "is for proteins"),
        ("cdna.fa proteins.fa --iterations 2 --translate query", "six frames"),
        ("cdna.fa gene.fa --format a3m", "not protein"),
    ],
)
def test_what_cannot_work_is_refused(swathe, datasets, tmp_path, command, cause):
    arguments = shlex.split(command.format(out=tmp_path / "out"))
    done = swathe.run("search", *arguments, cwd=datasets, input=">t\nMKTWE\n", status=2)
    assert cause in done.stderr and not any(tmp_path.iterdir())


def test_a3m_stacks_the_hits_on_the_query(swathe, fasta):
    left, right = "MKTAYIAKQRQISFVKSHW", "CLEERLGLIEVQAPILSRV"
    query = fasta("q.fa", {"q one": "PP" + left + right, "none": "GGGGGGGG"})
    database = fasta("t.fa", {"long x": "DD" + left + "GNG" + right, "short": left + right[2:-1]})
    assert swathe("search", query, database, "--format", "a3m").split("\n") == [
        *(">q one", "PP" + left + right),
        *(">long/3-43 x", "--" + left + "gng" + right),
        *(">short/1-35", "--" + left + "--" + right[2:-1] + "-"),
        *(">none", "GGGGGGGG", ""),
    ]


def test_a_round_in_shards_gives_the_next_one_its_profile(swathe, shards, refusal, chain, tmp_path):
    query, database = chain
    cut = "--evalue 1e-3"
    merged = swathe(
        "merge", *shards(f"search {query} {database} --iterations 1 {cut} --format a3m", 3)
    )
    (tmp_path / "q.a3m").write_text(merged)
    command = f"search --profile {tmp_path / 'q.a3m'} {database}"
    parts = shards(command, 3)
    assert swathe("merge", *parts) == swathe(
        "search", *chain, "--iterations", 2, "--inclusion-evalue", 1e-3
    )
    (tmp_path / "q.a3m").write_text(merged.rsplit(">", 1)[0])
    assert "another job" in refusal(*shards(command, 3, only=[1]), *parts[1:])


def test_a_profile_finds_the_same_alignments_in_dna(swathe, chain, fasta, tmp_path):
    swathe("search", *chain, "--iterations", 3, "--write-profile", tmp_path)
    codons = {acid: codon for codon, acid in standard_dna_table.forward_table.items()}
    draw, genome = random.Random(5), ""
    with open(chain[1]) as lines:
        for record in list(SeqIO.parse(lines, "fasta"))[:6]:
            genome += "".join(draw.choices("ACGT", k=20_000)) + "TAA" * 40
            genome += "".join(codons[acid] for acid in record.seq) + "TAA" * 40
    search = ["search", "--profile", tmp_path / "q.pssm", "--columns", "score,qstart,qend,sseq"]
    dna = [fasta("genome.fa", {"g": genome}), "--translate", "target", "--max-per-target", "all"]
    assert swathe.rows(*search, *dna) == swathe.rows(*search, chain[1])[:6]
    assert len(swathe.rows("search", chain[0], *dna, "--iterations", 4)) == 6


@pytest.mark.peers
def test_no_score_is_below_that_of_psiblast(swathe, datasets, tmp_path):
    def run(command):
        return subprocess.run(
            command.split(), cwd=tmp_path, check=True, capture_output=True, text=True
        ).stdout

    proteins = (datasets / "proteins.fa").read_text().replace("|", "_")
    (tmp_path / "db.fa").write_text(proteins)
    (tmp_path / "q.fa").write_text(">" + (datasets / "queries.fa").read_text().split("\n>")[2])
    run("makeblastdb -in db.fa -dbtype prot")
    psiblast = "psiblast -db db.fa -comp_based_stats 0 -evalue 100 -max_hsps 1"
    run(f"{psiblast} -query q.fa -num_iterations 2 -out_pssm p.asn -out_ascii_pssm p.txt")
    report = subprocess.check_output(
        [*psiblast.split(), "-in_pssm", "p.asn", "-outfmt", "6 sseqid score"],
        cwd=tmp_path,
        text=True,
    )
    theirs = {name: int(score) for name, score in map(str.split, report.splitlines())}
    # The remedy for a file that has only frequencies gives the same scores.
    text = (tmp_path / "p.asn").read_text()
    (tmp_path / "f.asn").write_text(re.sub(r",\s*finalData .*?\n    }", "", text, flags=re.S))
    refusal = swathe.run("search", "--profile", "f.asn", "db.fa", cwd=tmp_path, status=1).stderr
    names = {"FILE": "f.asn", "ANY_PROTEINS.fa": "q.fa", "TABLE": "f.txt"}
    run(" ".join(names.get(word, word) for word in refusal.split("`")[1].split()))
    for file in ("p.asn", "p.txt", "f.txt"):
        rows = swathe.rows(
            "search",
            "--profile",
            file,
            "db.fa",
            "--evalue",
            "inf",
            "--columns",
            "sseqid,score",
            cwd=tmp_path,
        )
        ours = {name: int(score) for name, score in rows}
        assert all(ours[name] >= score for name, score in theirs.items())
        assert sum(ours[name] == score for name, score in theirs.items()) > len(theirs) / 2 > 10


@pytest.mark.peers
def test_hmmbuild_reads_the_a3m(swathe, fasta, datasets, tmp_path):
    query = fasta(
        "q.fa",
        {"q": "".join((datasets / "queries.fa").read_text().split("\n>")[2].split("\n")[1:])},
    )
    swathe(
        "search",
        query,
        datasets / "proteins.fa",
        "--iterations",
        2,
        "--format",
        "a3m",
        "-o",
        tmp_path / "q.a3m",
    )
    subprocess.run(
        ["hmmbuild", "--informat", "a2m", "--hand", "q.hmm", "q.a3m"],
        cwd=tmp_path,
        check=True,
        capture_output=True,
    )
    model = dict(line.split()[:2] for line in (tmp_path / "q.hmm").read_text().splitlines()[:12])
    assert int(model["LENG"]) == len(query.read_text().split()[1])
    assert int(model["NSEQ"]) == (tmp_path / "q.a3m").read_text().count("\n>") + 1 > 6
