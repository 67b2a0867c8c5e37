"""Uses all of the released Python API, and prints what it gives."""

import pickle
import warnings
from pathlib import Path

import swathe
from Bio.Align import substitution_matrices
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

RANGES = "query_start query_end target_start target_end"
ALIGNMENT = f"""score distance {RANGES} cigar gapped_query gapped_target length positives identity
    query_rotation target_rotation""".split()
HIT = f"""query_id target_id score evalue bit_score identity {RANGES} strand query_frame
    target_frame query_length target_length cigar target_header""".split()


def show(label, value, names=None):
    if names and value is not None:
        cells = (getattr(value, name) for name in names)
        value = " ".join(f"{cell:#.6g}" if type(cell) is float else repr(cell) for cell in cells)
    print(f"{label}: {value}")


def copy(value):
    return pickle.loads(pickle.dumps(value))


def pairs():
    for query, target, options in [
        ("HEAGAWGHEE", "PAWHEAE", dict(mode="local", matrix="BLOSUM50", gap_open=0, gap_extend=8)),
        ("HEAGAWGHEE", "PAWHEAE", dict(preset="needle", mode=None)),
        ("GATTACA", "GATACA", dict(alphabet="protein", threads=1, backend="scalar")),
        (b"TTGATTACA", b"GATTACACC", dict(free_ends=["qstart", "send"], match=1, mismatch=2)),
        (b"TTGATTACA", b"GATTACACC", dict(free_ends="qstart,send", gap_first=2.5)),
        ("GAYTACN", "GATTACA", dict(iupac=True, alphabet="dna")),
        ("ACGTTGCA", "ATGTGCG", dict(matrix="transitions.mat", gap_open=1, gap_extend=0.25)),
        ("ACGTTGCA", "AGTGC", dict(matrix="letter-gaps.mat")),
        ("abcabc", "cbacb", dict(costs="costs.mat")),
        ("naïve café", "naive 天", {}),
        ("AGGTAB", "GXTXAYB", dict(preset="lcs")),
        ("ACGTTTTTTACGT", "ACGTACGT", dict(gap_cost="log:4,1")),
        ("GATTACAC", "CACGATTA", dict(circular=True)),
        ("GATTACA", "TTTT", dict(min_score=5)),
        ("kitten", "sitting", dict(preset="edit", max_distance=3)),
    ]:
        show(f"align {options}", swathe.align(query, target, **options), ALIGNMENT)
    pam = substitution_matrices.load("PAM250")
    found = swathe.align(Seq("HEAGAWGHEE"), SeqRecord(Seq("PAWHEAE")), matrix=pam, gap_first=10)
    print(found)
    show("Alignment", [isinstance(found, swathe.Alignment), len({found, copy(found)})])
    show("in a notebook", found.gapped_query in found._repr_html_())
    show("edit_distance", swathe.edit_distance(a="kitten", b="Sitting", threads=1))
    show("with max_distance", [swathe.edit_distance("kitten", "sitting", k) for k in (2, 3)])


def aligners():
    aligner = copy(swathe.Aligner(mode="semiglobal", alphabet="dna"))
    batch = [(read, "CCGATTACACC") for read in ("GATTACA", "GATCACA", "TTTTTTT")]
    show("Aligner", repr(aligner))
    show("score", [aligner.score(*batch[1], min_score=score) for score in (None, 9, 10)])
    show("align", aligner.align(query="GATCACA", target="CCGATTACACC", min_score=9), ALIGNMENT)
    show("score_pairs", aligner.score_pairs(batch, min_score=5, threads=2))
    for found in aligner.align_pairs(iter(batch), min_score=5, threads=1):
        show("align_pairs", found, ALIGNMENT)
    edit = swathe.Aligner(preset="edit")
    show("max_distance", edit.score_pairs([("too", "to"), ("too", "a")], max_distance=1))
    show("count_optimal", edit.count_optimal("a" * 100, "a" * 50))
    for distinct in ("paths", "pairs"):
        lcs = swathe.Aligner(preset="lcs")
        show(f"count_optimal {distinct}", lcs.count_optimal("abc", "bax", distinct=distinct))
        show("all_optimal", [a.cigar for a in lcs.all_optimal("abc", "bax", distinct=distinct)])


def searches():
    genes = copy(swathe.Database("rrna.fa"))
    primer = {"806R a primer": "GGACTACHVGGGTWTCTAAT"}
    for queries, database, options in [
        ("peptides.fa", Path("proteins.fa"), dict(max_hits=1, evalue=1e-15, db_size=10**6)),
        ("cdna.fa", "gene.fa", dict(max_per_target="all", max_hits="all", min_score=220)),
        ("reads.fq", [Path("mt-human.fa"), Path("gene.fa")], dict(strand="minus")),
        (primer, genes, dict(preset="edit", iupac=True, max_distance=0, max_hits=2)),
        ("gst.fa", "gene.fa", dict(translate="target", genetic_code=11, max_per_target=2)),
        (Seq("GATTACA"), [("a", "CCGATTACA"), ("b", "TGTAATC")], dict(mode="semiglobal")),
        (b"MKTAYIAKQR", [SeqRecord(Seq("MKTAWIAKQR"), id="r", description="")], dict(evalue=1)),
    ]:
        results = swathe.search(queries, database, **options)
        show(f"search {options}", results)
        for hit in results:
            show("  hit", hit, HIT)
    results = swathe.search(queries="reads.fq", database="gene.fa")
    print(results[-1])
    show("its alignment", results[-1].alignment, ALIGNMENT)
    show("types", [isinstance(results[0], swathe.Hit), type(results[:1]) is swathe.SearchResults])
    show("pickles", [copy(results) == results, copy(results[0]) == results[0], len(results)])
    table = results.to_pandas()
    show("to_pandas", [list(table.columns[: len(HIT)]) == HIT, table["score"].tolist()])


def arrays():
    for sequences, options in [
        ("peptides.fa", {}),
        ("peptides.fa", dict(value="identity", identity="shorter", min_identity=0.5)),
        ("peptides.fa", dict(value="distance", mode="local", min_score=100)),
        (swathe.Database("dna.fa"), dict(strand="both")),
        (["kitten", "sitting", "mitten"], dict(preset="edit", value="distance", max_distance=2)),
    ]:
        values = swathe.pdist(sequences, **options)
        show(f"pdist {options}", [str(values.dtype), values.round(6).tolist()])
    show("cdist", swathe.cdist("primers.fa", "dna.fa", mode="semiglobal", iupac=True).tolist())
    show("cdist", swathe.cdist(queries=["ACGT"], targets=["ACGA"], value="identity").tolist())


def errors():
    for label, call in {
        "a bad letter": lambda: swathe.align("ACGT#", "ACGT", alphabet="dna"),
        "a missing file": lambda: swathe.search("missing.fa", "proteins.fa"),
        "a wrong type": lambda: swathe.align(1, 2),
        "an unknown option": lambda: swathe.Aligner(colour="red"),
        "an asymmetric pdist": lambda: swathe.pdist("dna.fa", mode="semiglobal"),
    }.items():
        try:
            call()
        except (ValueError, OSError, TypeError) as error:
            show(label, [isinstance(error, kind) for kind in (ValueError, OSError, TypeError)])
    show("SwatheWarning", issubclass(swathe.SwatheWarning, UserWarning))
    show("__version__", type(swathe.__version__).__name__)


if __name__ == "__main__":
    warnings.simplefilter("ignore", swathe.SwatheWarning)
    for part in (pairs, aligners, searches, arrays, errors):
        part()
