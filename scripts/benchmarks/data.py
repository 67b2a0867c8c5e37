"""The input files, made from Debian's packages when they are first needed."""

import gzip
import random
import re
import textwrap
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice, product
from pathlib import Path

from .tools import capture, packaged, say

Record = tuple[str, str]
STANDARD_CODE = "FFLLSSSSYY**CC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"
#: 515F (Parada and others 2016) and 806R (Apprill and others 2015).
V4_PRIMERS = {"515F": "GTGYCAGCMGCCGCGGTAA", "806R": "GGACTACNVGGGTWTCTAAT"}
STRAINS = ["G27", "SJM180", "COL", "N315"]


def parse(lines: Iterable[str]) -> Iterator[Record]:
    """The header and the letters of each FASTA record."""
    header, letters = None, list[str]()
    for line in lines:
        if not line.startswith(">"):
            letters.append(line.strip())
            continue
        if header is not None:
            yield header, "".join(letters)
        header, letters = line[1:].rstrip("\n"), []
    if header is not None:
        yield header, "".join(letters)


def unpack(package: str, name: str) -> Iterator[Record]:
    path = packaged(package, name)
    with gzip.open(path, "rt") if path.suffix == ".gz" else path.open() as lines:
        yield from parse(lines)


def fasta(records: Iterable[Record]) -> Iterator[str]:
    return (f">{header}\n{letters}\n" for header, letters in records)


def folded(records: Iterable[Record]) -> Iterator[str]:
    """FASTA in lines of 80 letters, as genomes come."""
    for header, letters in records:
        yield f">{header}\n"
        yield from (letters[at : at + 80] + "\n" for at in range(0, len(letters), 80))


def strands(plus: str) -> tuple[str, str]:
    return plus, plus[::-1].translate(str.maketrans("ACGT", "TGCA"))


def frames(plus: str) -> Iterator[str]:
    """The six translations."""
    code = dict(zip(map("".join, product("TCAG", repeat=3)), STANDARD_CODE, strict=True))
    for bases, first in product(strands(plus), range(3)):
        yield "".join(code.get(bases[at : at + 3], "X") for at in range(first, len(bases), 3))


def dna_matrix() -> Iterator[str]:
    """+2/-3 for parasail, in which any other letter is a mismatch, as it is for swathe."""
    letters = "ACGT*"
    yield "  " + "  ".join(letters) + "\n"
    for row in letters:
        yield row + "".join("  2" if row == column != "*" else " -3" for column in letters) + "\n"


def resistance_genes() -> Iterator[str]:
    for path in sorted(capture("dpkg-query", "--listfiles", "resfinder-db").splitlines()):
        if path.endswith(".fsa"):
            yield from fasta(parse(Path(path).read_text().splitlines()))


def satellite(units: int) -> Iterator[str]:
    """Copies of one unit of 171 bases, in which 4% of the bases are changed."""
    unit, draw = "".join(random.Random(0).choices("ACGT", k=171)), random.Random(units)
    changed = (
        draw.choice("ACGT".replace(base, "")) if draw.random() < 0.04 else base
        for base in unit * units
    )
    return folded([(f"units{units}", "".join(changed))])


class Data:
    """A folder of inputs. Quick ones keep the names of the real ones, but are much smaller."""

    def __init__(self, folder: Path, *, quick: bool) -> None:
        self.folder, self.quick = folder, quick
        #: How many times the E. coli genome is repeated in `chromosome.fa`.
        self.genomes = self.size(54, 2)
        #: The same for S. aureus in `genomes-1gb.fa`.
        self.aureus_copies = self.size(352, 2)
        self.recipes: dict[str, Callable[[], Iterable[str]]] = {
            "proteins.fa": lambda: fasta(self.mmseqs("DB", self.size(20_000, 1000))),
            "proteins500.fa": lambda: self.first("proteins.fa", self.size(500, 200)),
            "proteins1000.fa": lambda: self.first("proteins.fa", self.size(1000, 200)),
            "proteins3000.fa": lambda: self.first("proteins.fa", self.size(3000, 200)),
            "proteins40.fa": partial(self.repeated_proteins, self.size(40, 4)),
            "proteins10.fa": partial(self.repeated_proteins, self.size(10, 2)),
            "proteins-1gb.fa": partial(self.repeated_proteins, self.size(90, 6)),
            "queries500.fa": lambda: fasta(self.mmseqs("QUERY", self.size(500, 40))),
            "queries5000.fa": self.many_queries,
            "queries100.fa": lambda: self.first("queries500.fa", self.size(100, 12)),
            "queries20.fa": lambda: self.first("queries500.fa", self.size(20, 6)),
            "one.fa": lambda: fasta(islice(self.records("queries500.fa"), 2, 3)),
            "peptides.fa": self.peptides,
            "families.fa": lambda: self.every("queries500.fa", self.size(2, 8)),
            "families.hmm": self.models,
            "reversed.fa": lambda: fasta(
                (header, letters[::-1]) for header, letters in self.records("proteins.fa")
            ),
            "titin.fa": self.titin,
            "rrna.fa": self.rrna,
            "rrna1000.fa": lambda: self.first("rrna.fa", 1000),
            "amplicons5000.fa": lambda: fasta(islice(self.amplicons(), 5000)),
            "amplicons170.fa": lambda: fasta(islice(self.amplicons(), 31, 32 * 170, 32)),
            "variants100k.fa": lambda: fasta(islice(self.variants(), self.size(10**5, 2000))),
            "variants1m.fa": lambda: fasta(islice(self.variants(), self.size(10**6, 4000))),
            "variants10k.fa": lambda: self.first("variants100k.fa", self.size(10**4, 500)),
            "variants1k.fa": lambda: self.first("variants100k.fa", self.size(1000, 200)),
            "rrna400.fa": lambda: self.first("rrna.fa", self.size(400, 40)),
            "rrna200.fa": lambda: self.first("rrna.fa", self.size(200, 20)),
            "rrna2.fa": lambda: self.first("rrna.fa", 2),
            "rrna1.fa": lambda: self.first("rrna.fa", 1),
            "primers.fa": self.primers,
            "degenerate.fa": lambda: fasta(V4_PRIMERS.items()),
            "edited-1m.fa": lambda: self.edited("COL-1m.fa", 0.05),
            "ecoli.fa": lambda: folded(unpack("ragout-examples", "MG1655-K12.fasta.gz")),
            "chromosome.fa": self.chromosome,
            "genes.fa": resistance_genes,
            "alleles.fa": lambda: self.every("genes.fa", 30),
            "genes10.fa": lambda: self.every("genes.fa", 316),
            "rrna10.fa": lambda: self.every("rrna.fa", self.size(549, 12)),
            "reads.fa": lambda: self.pieces("N315.fa", self.size(20_000, 500), 100),
            "contigs.fa": lambda: self.pieces("ecoli.fa", self.size(10, 2), 10_000),
            "cholerae.fa": partial(self.prefix, "H1", 10**7),
            "reads150.fa": lambda: self.pieces("cholerae.fa", self.size(100_000, 2000), 150),
            "ecoli-orfs.fa": self.open_frames,
            "reads10k.fa": lambda: self.pieces("ecoli.fa", self.size(200, 4), 10_000),
            "noisy1.fa": lambda: self.edited("reads10k.fa", 0.01),
            "noisy5.fa": lambda: self.edited("reads10k.fa", 0.05),
            "v4.txt": lambda: f"V4 {' '.join(V4_PRIMERS.values())}\n",
            "guides.fa": self.guides,
            "guides.txt": lambda: (f"{letters}NGG\n" for _, letters in self.records("guides.fa")),
            "copy.fa": lambda: self.pieces("ecoli.fa", 1, 300),
            "copies.fa": self.copies,
            "units100.fa": lambda: satellite(self.size(100, 10)),
            "units1000.fa": lambda: satellite(self.size(1000, 100)),
            "genomes-1gb.fa": self.repeated_genomes,
            "blosum62.txt": lambda: packaged("ncbi-data", "BLOSUM62").read_text(),
            "dna.txt": dna_matrix,
        }
        for strain in ["COL", "N315", "DH1"]:
            self.recipes[f"{strain}.fa"] = partial(self.prefix, strain, 10**7)
        for strain in STRAINS:
            self.recipes[f"{strain}-100k.fa"] = partial(self.prefix, strain, self.size(10**5, 8000))
            self.recipes[f"{strain}-1m.fa"] = partial(self.prefix, strain, self.size(10**6, 40_000))

    def size(self, real: int, quick: int) -> int:
        return quick if self.quick else real

    def prepare(self, argument: str) -> None:
        """Makes the file or database that a command's argument names, if it names one."""
        if argument in self.recipes:
            self.path(argument)
        elif argument.endswith((".blast", ".dmnd")):
            self.index(argument)

    def path(self, name: str) -> Path:
        path, unfinished = self.folder / name, self.folder / f"{name}.part"
        if not path.exists():
            say(f"making {name}")
            with unfinished.open("w") as file:
                file.writelines(self.recipes[name]())
            unfinished.rename(path)
        return path

    def index(self, name: str) -> None:
        """Formats a file for BLAST or DIAMOND, which is not counted in their times."""
        source, base, done = (
            self.path(f"{Path(name).stem}.fa"),
            self.folder / name,
            self.folder / f"{name}.done",
        )
        if done.exists():
            return
        if base.suffix == ".dmnd":
            capture("diamond", "makedb", "--in", source, "--db", base)
        else:
            kind = "prot" if base.stem == "proteins" else "nucl"
            capture("makeblastdb", "-dbtype", kind, "-in", f'"{source}"', "-out", base)
        done.touch()

    def records(self, name: str) -> Iterator[Record]:
        with self.path(name).open() as lines:
            yield from parse(lines)

    def sequences(self, name: str) -> dict[str, str]:
        """The letters of each ID, in order."""
        return {header.split()[0]: letters.upper() for header, letters in self.records(name)}

    def letters(self, name: str) -> int:
        return sum(len(letters) for _, letters in self.records(name))

    def first(self, name: str, count: int) -> Iterator[str]:
        return fasta(islice(self.records(name), count))

    def every(self, name: str, step: int) -> Iterator[str]:
        return fasta(islice(self.records(name), 0, None, step))

    def pieces(self, name: str, count: int, length: int) -> Iterator[str]:
        """From random places of a genome."""
        (_, letters), draw = next(self.records(name)), random.Random(1)
        starts = (draw.randrange(len(letters) - length) for _ in range(count))
        return fasta((f"piece{n}", letters[at : at + length]) for n, at in enumerate(starts, 1))

    def copies(self) -> Iterator[str]:
        _, letters = next(self.records("copy.fa"))
        return fasta((f"copy{n}", letters) for n in range(self.size(10_000, 600)))

    def mmseqs(self, name: str, count: int) -> Iterator[Record]:
        return islice(unpack("mmseqs2-examples", f"{name}.fasta.gz"), count)

    def repeated_proteins(self, copies: int) -> Iterator[str]:
        records = list(self.records("proteins.fa"))
        for copy in range(copies):
            yield from fasta((f"{copy}.{header}", letters) for header, letters in records)

    def many_queries(self) -> Iterator[str]:
        yield from fasta(self.records("queries500.fa"))
        yield from fasta(islice(self.records("proteins.fa"), 0, self.size(18_000, 400), 4))

    def open_frames(self) -> Iterator[str]:
        """Each stretch of 100 codons or more from a methionine to a stop, on either strand."""
        _, plus = next(self.records("ecoli.fa"))
        proteins = (found for own in frames(plus) for found in re.findall(r"M[^*]{99,}", own))
        return fasta((f"orf{n}", letters) for n, letters in enumerate(proteins, 1))

    def repeated_genomes(self) -> Iterator[str]:
        _, letters = next(self.records("COL.fa"))
        return folded((f"COL.{copy}", letters) for copy in range(self.aureus_copies))

    def peptides(self) -> Iterator[str]:
        queries = (letters for _, letters in self.records("queries500.fa") if len(letters) >= 40)
        return fasta((f"p{n}", letters[10:40]) for n, letters in enumerate(islice(queries, 60), 1))

    def models(self) -> str:
        """One for each query that has relatives, as after the first round of jackhmmer."""
        aligned, inputs = self.folder / "families.sto", ("families.fa", "proteins.fa")
        capture("phmmer", "-o", "/dev/null", "-A", aligned, *map(self.path, inputs))
        return capture("hmmbuild", "--amino", "-o", "/dev/null", "/dev/stdout", aligned)

    def titin(self) -> Iterator[str]:
        header, letters = next(unpack("fasta3", "titin_hum.aa"))
        return folded([(header, letters[: self.size(len(letters), 8000)])])

    def rrna(self) -> Iterator[str]:
        database = packaged("ncbi-data", "Combined16SrRNA_2-12-2008.nsq").with_suffix("")
        records = list(parse(capture("blastdbcmd", "-db", database, "-entry", "all").splitlines()))
        kept = records[: self.size(len(records), 120)]
        return folded((f"s{n}", letters) for n, (_, letters) in enumerate(kept, 1))

    def amplicons(self) -> Iterator[Record]:
        """253 bases of each rRNA gene, about where its V4 region lies."""
        return ((header, letters[500:753]) for header, letters in self.records("rrna.fa"))

    def variants(self) -> Iterator[Record]:
        """Ever more distinct amplicons: real ones, with up to five letters drawn anew."""
        real = [letters for _, letters in self.amplicons() if len(letters) == 253]
        draw, seen = random.Random(1), set[str]()
        while True:
            letters = list(draw.choice(real))
            for _ in range(draw.randrange(6)):
                letters[draw.randrange(len(letters))] = draw.choice("ACGT")
            if (variant := "".join(letters)) not in seen:
                seen.add(variant)
                yield f"v{len(seen)}", variant

    def edited(self, name: str, share: float) -> Iterator[str]:
        """A copy in which that share of the bases is changed, dropped or followed by another."""
        draw = random.Random(1)

        def edit(base: str) -> str:
            other = draw.choice("ACGT".replace(base, ""))
            return draw.choice([other, "", base + other]) if draw.random() < share else base

        records = self.records(name)
        return folded(
            (f"{header}-edited", "".join(map(edit, letters))) for header, letters in records
        )

    def guides(self) -> Iterator[str]:
        """The 20 bases before an NGG, from random places of E. coli."""
        sites = re.findall(r"(?=([ACGT]{20})[ACGT]GG)", next(self.records("ecoli.fa"))[1])
        chosen = random.Random(1).sample(sites, self.size(1000, 10))
        return fasta((f"guide{n}", letters) for n, letters in enumerate(chosen, 1))

    def primers(self) -> Iterator[str]:
        pieces = textwrap.wrap(next(self.records("rrna.fa"))[1], 23)[: self.size(64, 4)]
        return fasta((f"primer{n}", letters) for n, letters in enumerate(pieces, 1))

    def prefix(self, strain: str, length: int) -> Iterator[str]:
        _, letters = next(unpack("ragout-examples", f"{strain}.fasta.gz"))
        return folded([(strain, letters[:length])])

    def chromosome(self) -> Iterator[str]:
        return folded([("chromosome", next(self.records("ecoli.fa"))[1] * self.genomes)])
