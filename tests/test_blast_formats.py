"""Biopython and BioPerl read BLAST's formats, and get the same hits from all of them."""

import io
import subprocess
from xml.etree import ElementTree

import pytest
from Bio import Blast, SearchIO
from Bio.Blast import NCBIXML

#: Between them they have both strands, gaps, several HSPs on a target, and queries without hits.
SEARCHES = {
    "blastp": "-query queries.fa -db proteins.fa -evalue 1e-40",
    "blastn": "-query cdna.fa -db gene.fa -task blastn",
    "blastx": "-query mt-human.fa -db queries.fa -query_gencode 2 -comp_based_stats 0",
    "tblastn": "-query queries.fa -subject mt-human.fa -db_gencode 2",
}
BIOPERL = r"""
use Bio::SearchIO;
my $file = Bio::SearchIO->new(-fh => \*STDIN, -format => $ARGV[0], -program_name => $ARGV[1]);
while (my $query = $file->next_result) {
    while (my $hit = $query->next_hit) {
        while (my $hsp = $hit->next_hsp) {
            my @ends = map { ($hsp->start($_), $hsp->end($_)) } qw(query hit);
            my @names = ($query->query_name, $hit->name);
            my @figures = ($hsp->length("total"), $hsp->evalue, $hsp->bits);
            print join("\t", @names, @ends, @figures, $hit->description), "\n";
        }
    }
}
"""


@pytest.fixture(params=SEARCHES)
def program(request):
    return request.param


@pytest.fixture
def output(swathe, datasets, program):
    command = program, *SEARCHES[program].split()
    return lambda outfmt, *flags: swathe(*command, "-outfmt", outfmt, *flags, cwd=datasets)


def hsps_of_table(text):
    """The names, the ascending ends, the length and the two statistics of each row."""
    for query, target, _, length, _, _, *rest in (line.split("\t") for line in text.splitlines()):
        ends = [*sorted(map(int, rest[0:2])), *sorted(map(int, rest[2:4]))]
        yield query, target, *ends, int(length), float(rest[4]), float(rest[5])


def assert_same(found, expected, rounding=0.05):
    found, expected = list(found), list(expected)
    assert len(expected) > 1
    assert [hsp[:7] for hsp in found] == [hsp[:7] for hsp in expected]
    for ours, theirs in zip(found, expected, strict=True):
        # A table has three decimals from 0.0009 up.
        least = 5e-4 if theirs[7] > 8e-4 else 1e-179
        assert ours[7] == pytest.approx(theirs[7], rel=rounding, abs=least)
        assert ours[8] == pytest.approx(theirs[8], abs=1)


@pytest.mark.parametrize("outfmt", [5, 6, 7])
def test_searchio_reads_the_hits(output, outfmt):
    name, options = ("blast-xml", {}) if outfmt == 5 else ("blast-tab", {"comments": outfmt == 7})
    queries = SearchIO.parse(io.StringIO(output(outfmt)), name, **options)
    found = [
        (
            *(hsp.query_id, hsp.hit_id, hsp.query_start + 1, hsp.query_end),
            *(hsp.hit_start + 1, hsp.hit_end, hsp.aln_span, hsp.evalue, hsp.bitscore),
        )
        for query in queries
        for hsp in query.hsps
    ]
    assert_same(found, hsps_of_table(output(6)))


def test_bio_blast_and_ncbixml_read_the_alignments(output):
    xml = output(5)
    table = output("6 qaccver saccver qseq sseq score nident positive gaps")
    expected = [line.split("\t") for line in table.splitlines()]
    counts = "identity", "positive", "gaps"
    found = [
        [
            *(record.query.description.split()[0], hit.target.id, hsp[1], hsp[0]),
            *(str(int(figure)) for figure in [hsp.score, *map(hsp.annotations.get, counts)]),
        ]
        for record in Blast.parse(io.BytesIO(xml.encode()))
        for hit in record
        for hsp in hit
    ]
    assert found == expected
    hits = [hit for record in NCBIXML.parse(io.StringIO(xml)) for hit in record.alignments]
    letters = [[hsp.query, hsp.sbjct] for hit in hits for hsp in hit.hsps]
    assert letters == [row[2:4] for row in expected]


def bioperl(text, *arguments):
    command = ["perl", "-e", BIOPERL, *arguments]
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=True)
    assert done.stderr == ""
    rows = (line.split("\t") for line in done.stdout.splitlines())
    return [(*row[:2], *map(int, row[2:7]), *map(float, row[7:9]), row[9]) for row in rows]


@pytest.mark.peers
@pytest.mark.parametrize(("outfmt", "name"), [(0, "blast"), (6, "blasttable"), (7, "blasttable")])
def test_bioperl_reads_the_hits(output, program, outfmt, name):
    found = bioperl(output(outfmt), name, program.upper())
    # Format 0 has one digit of an E-value.
    assert_same(found, hsps_of_table(output(6)), rounding=0.5)


@pytest.mark.peers
def test_bioperl_reads_whole_titles_from_reports_in_a_row(swathe, datasets):
    """As Prokka does."""
    command = "blastp", *SEARCHES["blastp"].split(), "-num_alignments", 1
    report = swathe(*command, "-num_descriptions", 1, cwd=datasets)
    titles = swathe(*command, "-outfmt", "6 stitle", cwd=datasets).splitlines()
    assert titles
    assert [f"{hsp[1]} {hsp[9]}" for hsp in bioperl(report * 2, "blast")] == titles * 2


def test_format_10_is_the_table_with_commas(output):
    assert output(10) == output(6).replace("\t", ",")
    columns = "qseqid frames sstart"
    assert output(f"10 delim=; {columns}") == output(f"6 {columns}").replace("\t", ";")
    frames = output("6 frames").splitlines()
    assert frames == output("6 delim=/ qframe sframe").splitlines()


def test_format_0_shows_as_much_as_it_is_asked_to(swathe, datasets):
    flags = "-query queries.fa -db proteins.fa -num_descriptions 3 -num_alignments 2"
    first = swathe("blastp", *flags.split(), "-line_length", 25, cwd=datasets).split("Query= ")[1]
    listed, *drawn = first.split("\n>")
    assert (len(listed.split("Value\n")[1].strip().splitlines()), len(drawn)) == (3, 2)
    assert (
        "Query  1    MGLVFLGPPGSGKGTISKIISNEFK  25\n"
        "            M LVFLGPPGSGKGTI+KI+S +  \n"
        "Sbjct  1    MKLVFLGPPGSGKGTIAKILSGKLN  25\n"
    ) in drawn[0]


def test_text_in_xml_stays_text(swathe, fasta):
    header = "a<b>&amp; ]]></Hit_def><!-- \"é\" '𝛼' \x1b\ufffe"
    path = fasta("<q>&.fa", {header: "MKTAYIAKQRQISFVKSHFSRQ"})
    xml = swathe("blastp", "-query", path, "-db", path, "-outfmt", 5)
    root, shown = ElementTree.fromstring(xml), header[:-2] + "␛\ufffd"
    assert [root.findtext(f".//{tag}") for tag in ["Iteration_query-def", "Hit_def"]] == [shown] * 2
    assert (root.findtext(".//Hit_id"), root.findtext("BlastOutput_db")) == ("a<b>&amp;", str(path))


@pytest.mark.parametrize("flags", ["--format blast0", "--format blast5", "--outfmt 10"])
def test_a_search_and_its_shards_write_the_same_report(swathe, shards, datasets, flags):
    command = f"search queries.fa proteins.fa --calibrate {flags}"
    whole = swathe(*command.split(), cwd=datasets)
    assert "KAD_BORT9" in whole
    assert swathe("merge", *shards(command, 3)) == whole


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("search cdna.fa gene.fa --outfmt 5 --mode global", "needs E-values"),
        ("search cdna.fa gene.fa --outfmt 0 --gap-open 1 --gap-extend 1", "needs E-values"),
        ("search cdna.fa gene.fa --outfmt 0 --circular", "across an origin"),
        ("align cdna.fa gene.fa --outfmt 0", "hits of a search"),
        ("allvsall queries.fa --outfmt 5", "hits of a search"),
    ],
)
def test_a_report_is_refused_for_what_it_cannot_hold(swathe, datasets, command, message):
    assert message in swathe.run(*command.split(), cwd=datasets, status=2).stderr
