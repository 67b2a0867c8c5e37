"""True pairs against errors, as an SVG chart in the style of the speed chart."""

import math
from collections.abc import Iterator

from benchmarks.chart import INK, document, text

from .rating import Rating

WIDTH, HEIGHT = 860, 430
LEFT, RIGHT, TOP, BOTTOM = 70, 590, 64, 380
#: The errors per query at which the axis starts and ends.
FEWEST, MOST = 0.01, 1.0
STEPS = 100
OWN_STYLES = ["", 'stroke-dasharray="8 4"', 'stroke-dasharray="2 4"', 'stroke-dasharray="14 3 3 3"']
OWN_COLOUR = "#2f86d6"
PEER_COLOURS = ["#e0662b", "#3a9a5c", "#a666c9", "#b8932a", INK, "#d1495b", "#1fa3a3"]


def strokes(labels: list[str]) -> Iterator[str]:
    own, peers = iter(OWN_STYLES), iter(PEER_COLOURS)
    for label in labels:
        if label.startswith("swathe"):
            yield f'fill="none" stroke="{OWN_COLOUR}" stroke-width="2.5" {next(own)}'
        else:
            yield f'fill="none" stroke="{next(peers)}" stroke-width="1.5"'


def svg(ratings: dict[str, Rating]) -> str:
    rates = [FEWEST * (MOST / FEWEST) ** (step / STEPS) for step in range(STEPS + 1)]
    curves = {label: [one.true_pairs(rate) for rate in rates] for label, one in ratings.items()}
    most = max(curve[-1] for curve in curves.values())
    tick: int = 5 * 10 ** max(len(str(most)) - 2, 0)
    low = min(curve[0] for curve in curves.values()) // tick * tick
    high = most // tick * tick + tick

    def x(rate: float) -> float:
        return LEFT + (RIGHT - LEFT) * math.log(rate / FEWEST) / math.log(MOST / FEWEST)

    def y(pairs: int) -> float:
        return BOTTOM - (BOTTOM - TOP) * (pairs - low) / (high - low)

    grid, shapes = f'stroke="{INK}" stroke-opacity="0.2"', []
    for rate in (0.01, 0.03, 0.1, 0.3, 1.0):
        shapes.append(f'<path d="M{x(rate):.1f} {TOP}V{BOTTOM}" {grid}/>')
        shapes.append(text(x(rate), BOTTOM + 18, f"{rate:g}", 'text-anchor="middle"'))
    for pairs in range(low, high + 1, tick):
        shapes.append(f'<path d="M{LEFT} {y(pairs):.1f}H{RIGHT}" {grid}/>')
        shapes.append(text(LEFT - 8, y(pairs) + 4, f"{pairs:,}", 'text-anchor="end"'))
    styles = dict(zip(curves, strokes(list(curves)), strict=True))
    for row, label in enumerate(sorted(curves, key=lambda label: -curves[label][-1])):
        places = zip(map(x, rates), map(y, curves[label]), strict=True)
        points = " ".join(f"{across:.1f},{down:.1f}" for across, down in places)
        level = TOP + 12 + 24 * row
        shapes.append(f'<polyline points="{points}" {styles[label]}/>')
        shapes.append(f'<path d="M{RIGHT + 12} {level - 4}h26" {styles[label]}/>')
        shapes.append(text(RIGHT + 44, level, label, 'font-size="12"'))

    queries = next(iter(ratings.values())).queries
    note = f"Pairs of one SCOP superfamily, from {queries:,} queries under one E-value cut"
    shapes.insert(
        0, text((LEFT + RIGHT) / 2, HEIGHT - 10, "False hits a query", 'text-anchor="middle"')
    )
    return document((WIDTH, HEIGHT), "Relatives found", note, shapes)
