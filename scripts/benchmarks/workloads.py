"""Each workload: the commands to time, the goals that they are held to, and the checks."""

from collections.abc import Sequence
from functools import partial

from . import assays, blast, checks, cluster, cuts, frameshifts, heuristics, models, seeds, threads
from .checks import EXHAUSTIVE, MATCHES, SCORES, Costs
from .goals import Faster, Goal, Memory, Scaling, Share
from .runner import Command
from .workload import Swathe, Workload


def parasail(function: str, flags: str) -> Command:
    return Command("parasail", f"parasail_aligner -a {function} -x -t 1 {flags} -g /dev/stdout")


PROTEIN_COSTS = "-m blosum62.txt -o 12 -e 1"
SEARCH = "search queries20.fa proteins.fa"
BLASTP = "blastp -query queries20.fa -db proteins.blast -evalue 1e-3"


def search(backends: Sequence[str]) -> Workload:
    ours = Swathe(SEARCH, backends)
    diamond = Command(
        "DIAMOND --swipe",
        "diamond blastp --swipe --masking 0 --comp-based-stats 0 -k 500 -p 1 --quiet "
        "-q queries20.fa -d proteins.dmnd",
    )
    scorer = parasail("sw_striped_profile_sat", f"{PROTEIN_COSTS} -q queries20.fa -f proteins.fa")
    ssearch = Command("ssearch36", "ssearch36 -q -T 1 -s BP62 -m 8 queries20.fa proteins.fa")
    exact = [diamond, scorer, ssearch]
    goals: list[Goal] = [
        Faster("against the fastest exact peer", ours.one, exact, 4.2),
        Faster("with the portable back end", ours.on.get("portable", ours.one), [ssearch], 1),
    ]
    if "avx2" in ours.on:
        goals.append(Faster("with the avx2 back end", ours.on["avx2"], exact, None))
    columns = "qseqid sseqid score evalue bitscore"
    unadjusted = Command("BLASTP", f"{BLASTP} -comp_based_stats 0 -seg no -outfmt '6 {columns}'")
    lenient = ours.plain.plus(f"--evalue 0.01 --max-hits all --outfmt '6 {columns}'")
    small = Command("swathe", "swathe search queries20.fa queries20.fa --evalue 10")
    scalar = small.plus("--backend scalar", "scalar, on the queries against themselves")
    return Workload(
        "search",
        "20 proteins against 20,000",
        goals,
        [
            partial(checks.equal_scores, ours.plain.plus(EXHAUSTIVE), scorer),
            ours.nothing_missed(),
            partial(checks.covers_blast, lenient, unadjusted),
            ours.same_bytes(),
            partial(checks.same_bytes, small, [scalar]),
        ],
    )


def other_searches() -> list[Workload]:
    def shaped(name: str, about: str, files: str, percent: int) -> Workload:
        ours = Swathe(f"search {files}")
        share = Share("share of the speed of `search`", ours.one, Swathe(SEARCH).one, percent)
        return Workload(name, about, [share], [ours.nothing_missed()])

    return [
        shaped("search-short", "60 peptides of 30 residues", "peptides.fa proteins.fa", 70),
        shaped("search-one", "one protein against 115 MB", "one.fa proteins10.fa", 70),
        shaped("search-titin", "titin, of 34,350 residues", "titin.fa proteins.fa", 80),
    ]


def allvsall(backends: Sequence[str]) -> list[Workload]:
    def table(
        names: tuple[str, str], arguments: str, peers: Sequence[Command], goal: float
    ) -> Workload:
        """The first peer is timed, and the last one's scores are compared."""
        ours = Swathe(f"allvsall {arguments}", backends)
        goals = [Faster("", ours.one, peers[:1], goal)]
        equal = partial(checks.equal_scores, ours.one, peers[-1])
        return Workload(f"allvsall-{names[0]}", names[1], goals, [equal, ours.same_bytes()])

    rrna = parasail("nw_scan_16", "-m dna.txt -o 7 -e 2 -f rrna200.fa")
    whole = parasail("nw_scan_profile_16", f"{PROTEIN_COSTS} -f queries500.fa")
    local = parasail("sw_striped_profile_sat", f"{PROTEIN_COSTS} -f queries500.fa")
    cdist = Command("rapidfuzz", "peers.py rapidfuzz-cdist rrna200.fa")
    vsearch = Command(
        "vsearch",
        "vsearch --allpairs_global rrna200.fa --acceptall --threads 1 --quiet "
        "--userout - --userfields query+target+id",
    )
    genes, proteins = f"rrna200.fa {SCORES}", f"queries500.fa {SCORES}"
    return [
        table(("rrna", "200 rRNA genes, global scores"), genes, [rrna], 5),
        table(("identity", "200 rRNA genes, with identity"), "rrna200.fa", [vsearch, rrna], 4),
        table(("edit", "200 rRNA genes, edit distance"), f"{genes} --preset edit", [cdist], 4),
        table(("protein", "500 proteins, global scores"), proteins, [whole], 5),
        table(("local", "500 proteins, local scores"), f"{proteins} --mode local", [local], 3),
    ]


def long_pairs(backends: Sequence[str]) -> list[Workload]:
    methods = {
        "edlib": ("edlib-path", "--preset edit", Costs(0, 1, 0, 1)),
        "BiWFA": ("biwfa", "--match 0 --mismatch 4 --gap-open 6 --gap-extend 2", Costs(0, 4, 6, 2)),
        "parasail": ("parasail-score", "--mode local", Costs(2, 3, 5, 2)),
    }

    def pair(names: tuple[str, str], files: str, method: str, goal: float) -> Workload:
        job, flags, costs = methods[method]
        ours = Swathe(f"align {files} {flags}", backends)
        peer = Command(method, f"peers.py {job} {files}" + " dna.txt" * (method == "parasail"))
        memory = Memory(ours.one, 300 if "-1m" in files else 100)
        path = partial(checks.long_path, ours.one, peer, costs)
        goals: list[Goal] = [Faster("", ours.one, [peer], goal), memory]
        return Workload(f"long-{names[0]}", names[1], goals, [path, ours.same_bytes()])

    pylori, aureus = "G27-100k.fa SJM180-100k.fa", "COL-100k.fa N315-100k.fa"
    return [
        pair(("edit", "1 Mb pair, edit distance"), "G27-1m.fa SJM180-1m.fa", "edlib", 20),
        pair(("even", "1 Mb with 5% made-up edits"), "COL-1m.fa edited-1m.fa", "edlib", 20),
        pair(("similar", "100 kb of H. pylori, affine gaps"), pylori, "BiWFA", 2),
        pair(("distant", "100 kb of S. aureus, affine gaps"), aureus, "BiWFA", 5),
        pair(("local", "100 kb of H. pylori, local"), pylori, "parasail", 2),
    ]


def dna(backends: Sequence[str]) -> list[Workload]:
    genes = Swathe("search rrna2.fa rrna.fa --max-hits 50", backends)
    ssearch = Command(
        "ssearch36",
        "ssearch36 -q -T 1 -n -r +2/-3 -f -5 -g -2 -z 3 -m 8 -b 50 -d 50 rrna2.fa rrna.fa",
    )
    flags = "--mode semiglobal --preset edit --max-distance 3 --max-per-target all"
    primers = Swathe(f"search primers.fa ecoli.fa {flags}", backends)
    edlib = Command("edlib", "peers.py edlib-sites primers.fa ecoli.fa")
    sassy = Command("Sassy", "sassy search --v2 -k 3 -j 1 --pattern-fasta primers.fa ecoli.fa")
    best = Swathe("search amplicons170.fa rrna.fa --max-hits 1", backends)
    vsearch = Command(
        "vsearch",
        "vsearch --usearch_global amplicons170.fa --db rrna.fa --id 0.8 --threads 1 --quiet "
        "--blast6out -",
    )
    sites = Swathe("search degenerate.fa rrna.fa --preset primer --max-distance 0", backends)
    seqkit = Command("seqkit", "seqkit locate -j 1 -d -f degenerate.fa rrna.fa")
    return [
        Workload(
            "dna-genes",
            "2 rRNA genes against 8 Mb of them",
            [Faster("", genes.one, [ssearch], 3)],
            [partial(checks.best_dna_hits, genes.one, ssearch), genes.same_bytes()],
        ),
        Workload(
            "dna-best",
            "the best of those for 170 amplicons",
            [Faster("", best.one, [vsearch], 1)],
            [partial(checks.best_of_all, best.one), best.same_bytes()],
        ),
        Workload(
            "dna-degenerate",
            "two degenerate primers on them",
            [Faster("", sites.one, [seqkit], 1)],
            [partial(checks.equal_sites, sites.one, seqkit), sites.same_bytes()],
        ),
        Workload(
            "dna-primers",
            "64 primers on E. coli, within 3 edits",
            [Faster("", primers.one, [edlib], 30), Faster("", primers.one, [sassy], 1.5)],
            [
                partial(checks.primer_sites, primers.one, edlib),
                partial(checks.meets_sites, primers.one, sassy),
                primers.same_bytes(),
            ],
        ),
    ]


def large() -> list[Workload]:
    base, tenth = Swathe(SEARCH).one, Swathe("search queries20.fa proteins10.fa").two
    database = Swathe("search queries20.fa proteins-1gb.fa").two
    linear = Share("share of the speed on 115 MB", database, tenth, 90)
    target = Swathe("search rrna1.fa chromosome.fa --max-per-target all --max-hits all").two
    least = 200
    pairs = Swathe(f"allvsall proteins.fa --min-score {least} {SCORES}").two
    sample = parasail("nw_scan_profile_32", f"{PROTEIN_COSTS} -f proteins500.fa")
    few, many = (Swathe(f"allvsall variants{n}.fa --min-identity 0.97") for n in ("10k", "100k"))
    uncut = Command("swathe", f"swathe allvsall variants1k.fa {MATCHES}")
    slow = partial(Workload, is_slow=True)
    return [
        slow(
            "large-database",
            "20 proteins against 1 GB",
            [linear, Memory(database, 300)],
            [partial(checks.copied_hits, database, base)],
        ),
        slow(
            "large-target",
            "a gene against one target of 250 Mb",
            [Memory(target, 1000)],
            [partial(checks.seven_operons, target)],
        ),
        slow(
            "large-allvsall",
            "200 million pairs of proteins",
            [Memory(pairs, 500)],
            [partial(checks.sampled_pairs, pairs, sample, least)],
        ),
        slow(
            "large-amplicons",
            "10,000 and 100,000 distinct amplicons, at 97% identity",
            [Memory(few.one, 1000), Memory(many.one, 1000), Scaling(many.one, many.two)],
            [partial(checks.cut_of_all, many.one, uncut, 97), many.same_bytes()],
        ),
    ]


def workloads(backends: Sequence[str]) -> list[Workload]:
    """Every workload, given the CPU's vector back ends, slowest first."""
    groups = [allvsall, cuts.pairs, long_pairs, dna, cuts.screens]
    usual = (each for group in groups for each in group(backends))
    return [
        search(backends),
        *heuristics.searches(),
        *other_searches(),
        *seeds.workloads(),
        models.workload(backends),
        *frameshifts.workloads(backends),
        *usual,
        *assays.workloads(backends),
        *cluster.workloads(),
        *blast.workloads(),
        *threads.workloads(),
        *large(),
        cuts.large_screen(),
        seeds.large(),
        cluster.large(),
    ]
