"""Oligos as vendors write them, and the sheets that they come in."""

import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import pytest

CASES = Path(__file__).parent / "cases" / "primers"
OLIGO, OTHER = "TGAGAGTTCACTGGACGTCT", "ATGCTGCGAGTTGTGATATCA"


@pytest.fixture
def read(swathe, tmp_path):
    """The records of a file as a primer search reads them, and the warnings."""

    def run(content):
        path = content if isinstance(content, Path) else tmp_path / "oligos"
        if path is not content:
            path.write_text(content)
        options = ["--preset", "primer", "--max-hits", 1, "--columns", "qseqid,qseq"]
        done = swathe.run("search", path, CASES / "vendor-oligos/t.fa", *options)
        rows = map(str.split, done.stdout.splitlines())
        return {name: letters.replace("-", "") for name, letters in rows}, done.stderr

    return run


def test_the_bases_are_read_and_the_rest_is_named(read):
    records, warning = read(CASES / "vendor-oligos/oligos.fa")
    assert list(records.values()) == [OLIGO] * 5
    assert warning.endswith("without * + /5Phos/ m r\n")


@pytest.mark.parametrize(
    ("written", "dropped"),
    [
        ("/56-FAM/TGAGAGTTC/ZEN/ACTGGACGTCT/3IABkFQ/", "/3IABkFQ/ /56-FAM/ /ZEN/"),
        ("TGAGAG/ideoxyU/T/iMe-dC/ACTGG/i2FA/CGTCT/3InvdT/", "/3InvdT/ /i2FA/ /iMe-dC/ /ideoxyU/"),
        (f"5'-6-FAM-{OLIGO}-BHQ-1-3'", "BHQ FAM"),
        (f"VIC-{OLIGO}-MGB-NFQ", "MGB NFQ VIC"),
        (f"[Cy5]{OLIGO}(BHQ2)", "(BHQ2) [Cy5]"),
        ("Cy5-TGA GAG TTC ACT GGA CGT CT", "Cy5"),
        ("mU*mG*mA*GAGTTCACTGGACG*T*C*T", "* m"),
        ("TGAGAGTTCACTGGACGrUCT", "r"),
    ],
)
def test_notations_in_fasta_and_in_a_sheet(read, written, dropped):
    for text in (f">a\n{written}\n", f"name,sequence\na,{written}\n"):
        records, warning = read(text)
        assert records == {"a": OLIGO}
        assert warning.endswith(f"without {dropped}\n")


def test_a_long_rna_may_be_wrapped_anywhere(read):
    written = "".join(f"r{base}" for base in (OLIGO * 4).replace("T", "U"))
    lines = "\n".join(written[at : at + 71] for at in range(0, 160, 71))
    assert read(f">a\n{lines}\n>b\n{OLIGO * 5}\n")[0] == {"a": OLIGO * 4, "b": OLIGO * 5}


def test_small_letters_that_could_be_codes_stay_codes(read):
    records, warning = read(">a\nGTGCCAGCmGCCGCGGTAA\n")
    assert (records, "read as an ambiguity code" in warning) == ({"a": "GTGCCAGCMGCCGCGGTAA"}, True)
    for plain in ("GTGyCAGCmGCCGCGGTAA", "gtgycagcmgccgcggtaa"):
        assert read(f">a\n{plain}\n") == ({"a": plain.upper()}, "")


def test_a_protein_keeps_its_stops(swathe, fasta):
    protein = fasta("p.fa", {"p": "MKTAYIAKQ*QISFVKSHFSRQ"})
    assert swathe("search", protein, protein, "--columns", "qseq") == "MKTAYIAKQ*QISFVKSHFSRQ\n"


@pytest.mark.parametrize(
    ("name", "lengths", "warning"),
    [
        ("placeholder", {"first": 20}, 'line 3, row "planned": a placeholder'),
        ("quencher", {"first": 20, "probe": 18}, "without MGB"),
        ("two-in-a-cell", {"pair": 39, "single": 18}, 'line 2, row "pair": the cell has two lines'),
    ],
)
def test_odd_cells_are_named(read, name, lengths, warning):
    records, said = read(CASES / "sheets" / f"{name}.csv")
    assert {name: len(letters) for name, letters in records.items()} == lengths
    assert warning in said


@pytest.mark.parametrize(
    "text",
    [
        f"Assay,Forward primer,Reverse primer\na,{OLIGO},{OTHER}\n",
        f"Rev (5'-3');Gene;Fwd (5'-3');Size\n{OTHER};a;/5Phos/{OLIGO};120\n",
        f"NAME\tFORWARD\tREVERSE\na\t{OLIGO}\t{OTHER}\n",
        f"id,F,Tm F,R,Tm R\na,{OLIGO},60,{OTHER},61\n",
        f"name,ForwardSeq,ReverseSeq,Probe\na,{OLIGO},{OTHER},{OLIGO}\n",
        f"a,{OLIGO},{OTHER}\n",
        f"# for primersearch\ngyrB {OLIGO} {OTHER}\n",
    ],
)
def test_a_row_of_two_primers_is_two_records(read, text):
    records, warning = read(text)
    name = "gyrB" if "gyrB" in text else "a"
    assert records == {f"{name}_F": OLIGO, f"{name}_R": OTHER}
    assert ("column 4 holds sequences too" in warning) == ("Probe" in text)


def test_a_column_headed_sequence_is_still_the_one_that_is_read(read):
    text = f"name,forward,reverse,sequence\na,{OLIGO},{OTHER},{OLIGO * 2}\n"
    assert read(text)[0] == {"a": OLIGO * 2}


def workbook(path, sheets):
    """A workbook with the rows of each named sheet, from the cell B2 on."""
    office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

    def links(targets, kind):
        each = (
            f'<Relationship Id="r{at}" Type="{office}/{kind}" Target="{to}"/>'
            for at, to in enumerate(targets)
        )
        return f"<Relationships>{''.join(each)}</Relationships>"

    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book:
        listed = "".join(
            f'<sheet name="{name}" sheetId="{at + 1}" r:id="r{at}"/>'
            for at, name in enumerate(sheets)
        )
        book.writestr("_rels/.rels", links(["xl/workbook.xml"], "officeDocument"))
        book.writestr(
            "xl/workbook.xml", f'<workbook xmlns:r="{office}"><sheets>{listed}</sheets></workbook>'
        )
        book.writestr(
            "xl/_rels/workbook.xml.rels",
            links([f"worksheets/{name}.xml" for name in sheets], "worksheet"),
        )
        for name, rows in sheets.items():
            text = ""
            for number, row in enumerate(rows, 2):
                cells = (
                    f'<c r="{column}{number}" t="inlineStr"><is><t>{escape(cell)}</t></is></c>'
                    for column, cell in zip("BCDE", row, strict=False)
                )
                text += f'<row r="{number}">{"".join(cells)}</row>'
            book.writestr(
                f"xl/worksheets/{name}.xml", f"<worksheet><sheetData>{text}</sheetData></worksheet>"
            )
    return path


def test_a_workbook_gives_the_sheets_that_hold_sequences(swathe, read, tmp_path):
    heads, notes = ["Assay", "Forward", "Reverse"], [["Ordered by", 'the "core", in May']]
    one, two = [heads, ["a", OLIGO, OTHER], ["c", OLIGO, "TBD"]], [heads, ["b", OTHER, OLIGO]]
    records, warning = read(workbook(tmp_path / "book", {"notes": notes, "one": one, "two": two}))
    assert records == {"a_F": OLIGO, "a_R": OTHER, "c_F": OLIGO, "b_F": OTHER, "b_R": OLIGO}
    assert 'line 4, row "c"' in warning

    probes, target = [["name", "sequence"], ["p", OLIGO]], CASES / "vendor-oligos/t.fa"
    for sheets, message in [
        ({"one": one, "probes": probes}, "both hold"),
        ({"notes": notes}, "no sheet"),
    ]:
        assert (
            message
            in swathe.run("pcr", workbook(tmp_path / "book", sheets), target, status=1).stderr
        )
    (tmp_path / "cut").write_bytes(workbook(tmp_path / "book", {"one": one}).read_bytes()[:300])
    assert "hint: " in swathe.run("pcr", tmp_path / "cut", target, status=1).stderr


@pytest.mark.parametrize(
    ("start", "name"), [(b"ABIF\0etdir", "ab1"), (b"\t\0\0\0\x0eSnapGene\0\x01", "SnapGene")]
)
def test_traces_and_maps_are_refused_by_name(swathe, tmp_path, start, name):
    (tmp_path / "file").write_bytes(start + bytes(200))
    assert name in swathe.run("search", tmp_path / "file", tmp_path / "file", status=1).stderr
