"""Recall against time, as an SVG chart in the style of the other."""

import math
from collections.abc import Iterator
from itertools import groupby

from .chart import INK, LOSS, WIN, document, text
from .results import Point, Result

WIDTH, HEIGHT = 860, 440
LEFT, RIGHT, TOP, BOTTOM = 70, 830, 76, 390
COLOURS = {"swathe": WIN, "DIAMOND": LOSS, "MMseqs2": "#3a9a5c", "BLASTP": "#a666c9"}


def quickest(points: list[Point]) -> Iterator[Point]:
    """Of DIAMOND's two ways to run each mode."""
    for label, ways in groupby(points, key=lambda point: point.label.removesuffix(" --algo 1")):
        best = min(ways, key=lambda point: point.seconds)
        yield Point(label, best.seconds, best.recall)


def svg(result: Result) -> str:
    points = list(quickest(result.points))
    low = min(point.seconds for point in points) / 1.5
    high = max(point.seconds for point in points) * 2
    least = math.floor(10 * min(0.9, *(point.recall for point in points))) / 10

    def x(seconds: float) -> float:
        return LEFT + (RIGHT - LEFT) * math.log(seconds / low) / math.log(high / low)

    def y(recall: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * (recall - least) / (1 - least)

    grid, shapes = f'stroke="{INK}" stroke-opacity="0.2"', []
    for tick in (step * 10.0**power for power in range(-2, 4) for step in (1, 2, 5)):
        if low <= tick <= high:
            shapes.append(f'<path d="M{x(tick):.1f} {TOP}V{BOTTOM}" {grid}/>')
            shapes.append(text(x(tick), BOTTOM + 18, f"{tick:g}", 'text-anchor="middle"'))
    for tenths in range(round(10 * least), 11):
        shapes.append(f'<path d="M{LEFT} {y(tenths / 10):.1f}H{RIGHT}" {grid}/>')
        shapes.append(text(LEFT - 8, y(tenths / 10) + 4, f"{tenths / 10:.1f}", 'text-anchor="end"'))
    for program, own in groupby(points, key=lambda point: point.label.split()[0]):
        colour, places = COLOURS[program], []
        for point in own:
            across, down = x(point.seconds), y(point.recall)
            places.append(f"{across:.1f},{down:.1f}")
            shapes.append(f'<circle cx="{across:.1f}" cy="{down:.1f}" r="4.5" fill="{colour}"/>')
            # swathe's lie to the upper left of the others'.
            side, anchor = (-1, "end") if program == "swathe" else (1, "start")
            style = f'fill="{colour}" text-anchor="{anchor}"'
            shapes.append(text(across + 6 * side, down + 4 + 11 * side, point.label, style))
        shapes.append(f'<polyline points="{" ".join(places)}" fill="none" stroke="{colour}"/>')

    note = f"{result.about}, one thread. {result.run.processor}, {result.run.backend}"
    title, axis = (
        "Share of the exact search's hits that are found",
        "Seconds, on a logarithmic scale",
    )
    shapes.append(text((LEFT + RIGHT) / 2, HEIGHT - 10, axis, 'text-anchor="middle"'))
    return document((WIDTH, HEIGHT), title, note, shapes)
