"""Checks of the answers. Each says what it found to agree, or raises a `Failure`."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from .runner import Command, Runner
from .tools import Failure

Scores = dict[tuple[str, str], int]
SCORES = "--columns qseqid,sseqid,score"
MATCHES = f"{SCORES},nident,length"
#: What lifts every cut from a search, and so keeps the bound out of it.
EXHAUSTIVE = "--evalue inf --max-hits all --columns qseqid,sseqid,score,evalue,bitscore"
SAME_OUTPUT = "The output is the same"


def require(condition: object, fault: str) -> None:
    if not condition:
        raise Failure(fault)


def require_equal(ours: Mapping[tuple[str, str], object], theirs: Scores, peer: str) -> None:
    require(theirs, f"{peer} gave nothing to compare with")
    differing = [pair for pair in {**theirs, **ours} if ours.get(pair) != theirs.get(pair)]
    if differing:
        pair = differing[0]
        first = f"{pair}: {ours.get(pair)} against {theirs.get(pair)}"
        raise Failure(f"{len(differing)} pairs differ from {peer}, such as {first}")


def scores(runner: Runner, command: Command) -> Scores:
    """The scores of a table that starts with two IDs and a score, or of parasail's, by position."""
    words = command.line.split()
    if words[0] != "parasail_aligner":
        return {(row[0], row[1]): int(row[2]) for row in runner.rows(command)}
    targets = list(runner.data.sequences(words[words.index("-f") + 1]))
    queries = (
        list(runner.data.sequences(words[words.index("-q") + 1])) if "-q" in words else targets
    )
    rows = runner.rows(command, ",")
    return {(queries[int(row[0])], targets[int(row[1])]): int(row[4]) for row in rows}


def equal_scores(ours: Command, peer: Command, runner: Runner) -> str:
    found, expected = scores(runner, ours), scores(runner, peer)
    if ours.line.startswith("swathe search"):
        expected = {pair: score for pair, score in expected.items() if score > 0}
    require_equal(found, expected, peer.label)
    return f"All {len(found):,} scores equal {peer.label}'s."


def same_bytes(ours: Command, variants: list[Command], runner: Runner) -> str:
    expected = runner.output(ours)
    require(expected, f"`{ours.line}` printed nothing")
    for variant in variants:
        require(runner.output(variant) == expected, f"`{variant.line}` printed something else")
    return f"{SAME_OUTPUT} with {'; '.join(variant.label for variant in variants)}."


def nothing_missed(ours: Command, exhaustive: Command, runner: Runner) -> str:
    """The default search, which may use the bound, against one that scores every pair exactly."""
    found = {(row[0], row[1]): row[10:12] for row in runner.rows(ours)}
    ranks, allowed = Counter[str](), {}
    for query, target, _, evalue, bits in runner.rows(exhaustive):
        ranks[query] += 1
        if ranks[query] <= 500 and float(evalue) <= 1e-3:
            allowed[query, target] = [evalue, bits]
            # What is printed as 0.001 may lie on either side of the cut.
            require(evalue == "0.001" or (query, target) in found, f"{query} misses {target}")
    require(found, "there are no hits")
    for pair, values in found.items():
        require(allowed.get(pair) == values, f"{pair} has {values}, not {allowed.get(pair)}")
    return f"The {len(found):,} hits are those of a search that scores every pair exactly."


def evalues_agree(ours: str, theirs: str) -> bool:
    """Within 2%, beyond the rounding of the printed figures. `0.0` stands for under 1e-180."""
    printed = [Decimal(text) or Decimal("1.00e-180") for text in (ours, theirs)]
    rounding = sum(Decimal(5).scaleb(int(value.as_tuple().exponent) - 1) for value in printed)
    return abs(printed[0] - printed[1]) <= printed[1] * Decimal("0.02") + rounding


def covers_blast(ours: Command, blast: Command, runner: Runner) -> str:
    """Both tables have two IDs, the raw score, the E-value and the bit score."""
    found = {(row[0], row[1]): row[2:] for row in runner.rows(ours)}
    best = {
        (row[0], row[1]): row[2:] for row in sorted(runner.rows(blast), key=lambda r: int(r[2]))
    }
    equal = 0
    for pair, (score, evalue, bits) in best.items():
        require(pair in found, f"BLASTP's pair {pair} is missing")
        fault = f"{pair} has {found[pair]}, and BLASTP has {best[pair]}"
        require(int(found[pair][0]) >= int(score), fault)
        if found[pair][0] == score:
            require(found[pair][2] == bits.strip() and evalues_agree(found[pair][1], evalue), fault)
            equal += 1
    require(equal, "no raw score equals BLASTP's")
    return (
        f"All {len(best):,} pairs of BLASTP without its adjustments are found. {equal:,} have the "
        "same raw score, bit score and E-value (within 2%); swathe scores the rest higher."
    )


def pair_of(row: list[str]) -> tuple[str, ...]:
    """MMseqs2 cuts a UniProt ID down to its accession."""
    return tuple(re.sub(r"^(?:sp|tr)\|(.*)\|.*", r"\1", name) for name in row[:2])


def pairs(runner: Runner, command: Command) -> set[tuple[str, ...]]:
    return set(map(pair_of, runner.rows(command)))


def hits_found(ours: Command, peers: list[Command], runner: Runner) -> str:
    """All are BLAST's tables. Each of a peer's strong hits must overlap one of swathe's, unless
    swathe's list for that query is full."""

    def places(command: Command) -> dict[tuple[str, ...], list[tuple[int, int, float]]]:
        found: dict[tuple[str, ...], list[tuple[int, int, float]]] = {}
        for row in runner.rows(command):
            pair = pair_of(row)
            low, high = sorted(map(int, row[8:10]))
            found.setdefault(pair, []).append((low, high, float(row[10])))
        return found

    own = places(ours)
    counts = Counter(pair[0] for pair, hits in own.items() for _ in hits)
    is_by_site = "--max-per-target all" in ours.line
    said = [f"swathe has {counts.total():,} hits."]
    for peer in peers:
        total = shared = 0
        for pair, hits in places(peer).items():
            for low, high, evalue in hits if is_by_site else hits[:1]:
                overlaps = (low <= end and start <= high for start, end, _ in own.get(pair, []))
                is_met = any(overlaps) if is_by_site else pair in own
                is_excused = evalue > 1e-10 or counts[pair[0]] >= 500
                require(is_met or is_excused, f"{peer.label}'s {pair} is missing")
                total, shared = total + 1, shared + is_met
        require(total, f"{peer.label} gave nothing to compare with")
        said.append(f"{peer.label} has {total:,}, of which {shared:,} are among those.")
    return " ".join(said)


def meets_hsps(ours: Command, blast: Command, runner: Runner) -> str:
    """Both tables have two IDs, the four coordinates and the raw score."""

    def is_met(hsp: list[str], hit: list[str]) -> bool:
        ranges = ([sorted(map(int, row[at : at + 2])) for row in (hsp, hit)] for at in (2, 4))
        overlaps = all(a[0] <= b[1] and b[0] <= a[1] for a, b in ranges)
        return hit[:2] == hsp[:2] and overlaps and int(hit[6]) >= int(hsp[6])

    hits, hsps = runner.rows(ours), runner.rows(blast)
    wanted, note = hsps, ""
    if cover := re.search(r"--min-target-cover (\S+)", ours.line):
        genes = runner.data.sequences(ours.line.split()[3])
        least = {name: float(cover[1]) * len(letters) for name, letters in genes.items()}
        wanted = [hsp for hsp in hsps if abs(int(hsp[5]) - int(hsp[4])) + 1 >= least[hsp[1]]]
        note = " that cover enough"
    require(wanted, f"{blast.label} gave nothing to compare with")
    for hsp in wanted:
        require(any(is_met(hsp, hit) for hit in hits), f"{blast.label}'s {hsp} is missing")
    return (
        f"swathe has {len(hits):,} hits. {blast.label} has {len(wanted):,}{note}, and each "
        "overlaps one of swathe's that scores at least as much."
    )


def hits_in_each_copy(ours: Command, once: Command, runner: Runner) -> str:
    found, expected = (
        Counter((row[0], *row[2:]) for row in runner.rows(command) * times)
        for command, times in [(ours, 1), (once, runner.data.aureus_copies)]
    )
    require(expected and found == expected, "the copies of the genome do not have its hits")
    return f"The {found.total():,} hits are those of one genome, in each copy."


def best_dna_hits(ours: Command, ssearch: Command, runner: Runner) -> str:
    """parasail scores the hits of both programs, and swathe's must be the best of them."""
    found = scores(runner, ours.plus(SCORES))
    require(list(found) == [(row[0], row[1]) for row in runner.rows(ours)], "the hits vary")
    # Its table is followed by drawings of the alignments.
    listed = {(row[0], row[1]) for row in runner.rows(ssearch) if len(row) == 12}
    require(listed, "ssearch36 has no hits")
    pairs = {*found, *listed}
    (runner.data.folder / "pairs.txt").write_text("".join(f"{q} {t}\n" for q, t in sorted(pairs)))
    files = " ".join(ours.line.split()[2:4])
    true = scores(
        runner, Command("parasail", f"peers.py parasail-listed {files} dna.txt pairs.txt")
    )
    require_equal(found, {pair: true[pair] for pair in found}, "parasail")
    for (query, target), score in true.items():
        least = min((kept for (own, _), kept in found.items() if own == query), default=0)
        require((query, target) in found or score <= least, f"{query} misses {target}")
    return f"All {len(found)} scores equal parasail's, and ssearch36 has no better hit."


def best_of_all(ours: Command, runner: Runner) -> str:
    """A search with `--max-hits 1`, against one that keeps too many to count words first."""
    longer = Command("swathe", ours.line.replace("--max-hits 1", "--max-hits 100"))
    best = {row[0]: row for row in reversed(runner.rows(longer))}
    found = {row[0]: row for row in runner.rows(ours)}
    require(found and found == best, "the best hits are not the first of a longer list")
    return f"The {len(found)} hits head the longer lists."


def equal_sites(ours: Command, seqkit: Command, runner: Runner) -> str:
    """seqkit's table has a header."""
    own = {(row[0], row[1], *sorted(map(int, row[8:10]))) for row in runner.rows(ours)}
    sites = {(row[1], row[0], int(row[4]), int(row[5])) for row in runner.rows(seqkit)[1:]}
    require(sites and sites <= own, "some of seqkit's sites are missing")
    return f"Its {len(own):,} sites include seqkit's {len(sites):,}."


def edit_distance(first: str, second: str) -> int:
    row = list(range(len(second) + 1))
    for i, letter in enumerate(first, 1):
        above, row = row, [i]
        for j, other in enumerate(second):
            row.append(min(above[j] + (letter != other), above[j + 1] + 1, row[j] + 1))
    return row[-1]


def primer_sites(ours: Command, edlib: Command, runner: Runner) -> str:
    """edlib lists only the nearest sites of each primer and strand, but with every way to end."""
    primers, targets = map(runner.data.sequences, ours.line.split()[2:4])
    sites = []
    for name, target, identity, length, *_, start, end, _, _ in runner.rows(ours):
        low, high = sorted([int(start), int(end)])
        strand, letters = "+", targets[target][low - 1 : high]
        if int(start) > int(end):
            strand, letters = "-", letters.translate(str.maketrans("ACGT", "TGCA"))[::-1]
        distance = round(int(length) * (1 - float(identity) / 100))
        is_right = edit_distance(primers[name], letters) == distance <= 3
        require(is_right, f"{name} is not {distance} edits from {start}..{end}")
        sites.append((name, strand, distance, low, high))
    nearest = {}
    for name, strand, start, end, edits in runner.rows(edlib):
        nearest[name, strand] = int(edits)
        own = [site[3:] for site in sites if site[:3] == (name, strand, int(edits))]
        is_found = any(low <= int(end) and int(start) <= high for low, high in own)
        require(is_found, f"{name} misses its site at {start}..{end}")
    least = {site[:2]: site[2] for site in sorted(sites, reverse=True)}
    require_equal(least, nearest, "edlib")
    return f"All {len(sites)} sites are at their stated distance, and they include all of edlib's."


def meets_sites(ours: Command, sassy: Command, runner: Runner) -> str:
    """Sassy's table has a header, and counts from 0."""
    own = [(row[0], sorted(map(int, row[8:10]))) for row in runner.rows(ours)]
    sites = [(row[0], int(row[4]), int(row[5])) for row in runner.rows(sassy)[1:]]
    require(sites, "Sassy gave nothing to compare with")
    for name, start, end in sites:
        is_met = any(name == primer and low <= end and start < high for primer, (low, high) in own)
        require(is_met, f"{name} misses its site at {start}..{end}")
    return f"Sassy has {len(sites)}, and each overlaps one of them."


@dataclass(frozen=True)
class Costs:
    match: int
    mismatch: int
    gap_open: int
    gap_extend: int

    def rescore(self, cigar: str, query: str, target: str) -> int:
        """The score of a path that must cover exactly these letters."""
        score = i = j = 0
        for digits, operation in re.findall(r"(\d+)([=XID])", cigar):
            length = int(digits)
            if operation in "ID":
                score -= self.gap_open + length * self.gap_extend
            else:
                same = sum(map(str.__eq__, query[i : i + length], target[j : j + length]))
                score += same * self.match - (length - same) * self.mismatch
            i, j = i + length * (operation != "D"), j + length * (operation != "I")
        require((i, j) == (len(query), len(target)), "the path does not cover its letters")
        return score


def long_path(ours: Command, peer: Command, costs: Costs, runner: Runner) -> str:
    expected = int(runner.rows(peer)[0][0])
    shown = re.search(r"[Ss]core:? +(-?\d+)", runner.output(ours))
    require(shown and int(shown[1]) == expected, f"the score is not {peer.label}'s {expected}")
    [row] = runner.rows(ours.plus("--columns qstart,qend,sstart,send,cigar"))
    query, target = (next(runner.data.records(name))[1] for name in ours.line.split()[2:4])
    if "--mode local" in ours.line:
        query, target = query[int(row[0]) - 1 : int(row[1])], target[int(row[2]) - 1 : int(row[3])]
    total = costs.rescore(row[4], query.upper(), target.upper())
    require(total == expected, f"the path adds up to {total}, not {expected}")
    return f"The score, {expected:,}, equals {peer.label}'s, and the path adds up to it."


def copied_hits(ours: Command, original: Command, runner: Runner) -> str:
    """A repeated database has the original's hits, and above all each strong best hit."""
    rows = runner.rows(original)
    known = {(*row[:10], row[11]) for row in rows}
    found = {(row[0], row[1].partition(".")[2], *row[2:10], row[11]) for row in runner.rows(ours)}
    require(found and found <= known, "some hits are not those of the original database")
    for row in {row[0]: row for row in reversed(rows)}.values():
        require(float(row[10]) > 1e-6 or (*row[:10], row[11]) in found, f"{row[0]} misses {row[1]}")
    return "Every hit is a copy of one in the original database, and the best ones are there."


def seven_operons(ours: Command, runner: Runner) -> str:
    whole = sum(int(row[3]) > 1500 for row in runner.rows(ours))
    require(whole == 7 * runner.data.genomes, f"the gene is found whole {whole} times")
    return f"The gene is found whole {whole} times, seven in each copy of the genome."


def sampled_pairs(ours: Command, sample: Command, least: int, runner: Runner) -> str:
    """The pairs that reach a score, among those few sequences that the peer was given."""
    every = scores(runner, sample)
    expected = {pair: score for pair, score in every.items() if score >= least}
    found = {pair: score for pair, score in scores(runner, ours).items() if pair in every}
    require_equal(found, expected, sample.label)
    return (
        f"Of a sample of {len(every):,} pairs, the same {len(found)} pass as with {sample.label}."
    )


def cut_of_all(ours: Command, uncut: Command, percent: int, runner: Runner) -> str:
    """The pairs that reach an identity, against a run with every pair of some sequences."""
    every = {(row[0], row[1]): list(map(int, row[2:])) for row in runner.rows(uncut)}
    expected = {pair: row[0] for pair, row in every.items() if 100 * row[1] >= percent * row[2]}
    found = scores(runner, ours)
    require_equal({pair: found[pair] for pair in found.keys() & every}, expected, "the uncut run")
    return (
        f"{len(found):,} pairs pass. Of {len(every):,} that were aligned without the cut-off, "
        f"the same {len(expected):,} do."
    )


def shared_pairs(ours: Command, peer: Command, runner: Runner) -> str:
    """For a peer with an identity of its own, whose pairs can only be expected to overlap ours."""
    found, theirs = ({frozenset(row[:2]) for row in runner.rows(each)} for each in (ours, peer))
    shared = len(found & theirs)
    require(2 * shared > len(found), f"{peer.label} has only {shared} of {len(found)} pairs")
    return (
        f"{peer.label}, which leaves out end gaps, finds {len(theirs):,}, with {shared:,} of those."
    )
