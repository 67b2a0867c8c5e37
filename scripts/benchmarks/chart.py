"""The ratios to the peers as an SVG chart. It has no background, and its colours are of middle
brightness, so that it reads on light and dark pages alike."""

import math
from collections.abc import Callable, Iterator
from html import escape

from .goals import Figure
from .page import amount, group, setup_label
from .results import Result

INK, WIN, LOSS = "#788089", "#2f86d6", "#e0662b"
WIDTH, ROW, TOP = 860, 24, 62
#: Where the peers' names end, and where the bars' area starts and ends.
PEERS, LEFT, RIGHT = 470, 484, 800


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(words)}</text>'


def document(size: tuple[int, int], title: str, note: str, shapes: list[str]) -> str:
    width, height = size
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13" fill="{INK}">',
        text(12, 26, title, 'font-size="18" font-weight="bold"'),
        text(12, 47, note, 'font-size="12"'),
        *shapes,
        "</svg>\n",
    ]
    return "\n".join(lines)


def rows(results: list[Result]) -> Iterator[tuple[str, str, Figure]]:
    """The group, the label and the figure of each bar."""
    for result in results:
        setup = setup_label(result, results)
        for figure in result.figures:
            if figure.peer:
                is_first = figure is result.figures[0]
                label = figure.what if figure.is_variant() else result.about
                label = f"{result.about}, {label}" if is_first and figure.is_variant() else label
                yield group(result), label + setup, figure


def bar(figure: Figure, y: float, place: Callable[[float], float]) -> Iterator[str]:
    start, end = sorted([place(1), place(figure.value)])
    fill = WIN if figure.value >= 1 else LOSS
    size = f'width="{max(end - start, 1):.1f}" height="16"'
    yield text(PEERS, y, figure.peer or "", 'text-anchor="end"')
    yield f'<rect x="{start:.1f}" y="{y - 12.5}" {size} rx="2" fill="{fill}"/>'
    yield text(end + 6, y, amount(figure), f'font-weight="bold" fill="{fill}"')


def axis(ticks: list[float], bottom: float, place: Callable[[float], float]) -> Iterator[str]:
    for tick in ticks:
        stroke = f'stroke="{INK}" stroke-opacity="{0.9 if tick == 1 else 0.2}"'
        yield f'<path d="M{place(tick):.1f} {TOP + 8}V{bottom}" {stroke}/>'
        yield text(place(tick), bottom + 16, f"{tick:g}×", 'text-anchor="middle" font-size="12"')


def svg(results: list[Result]) -> str:
    bars = list(rows(results))
    values = [1.0, 2.0, *(figure.value for *_, figure in bars)]
    low, high = min(values), max(values)

    def place(value: float) -> float:
        return LEFT + (RIGHT - LEFT) * math.log(value / low) / math.log(high / low)

    shapes, y, last = [], TOP, ""
    for title, label, figure in bars:
        if title != last:
            y += ROW + 4 * bool(last)
            shapes.append(text(12, y, title, 'font-weight="bold"'))
        y, last = y + ROW, title
        shapes += [text(26, y, label), *bar(figure, y, place)]
    steps = [1, 2, 5] if high / low < 300 else [1]
    ticks = [step * 10.0**power for power in range(-4, 5) for step in steps]
    drawn = [each for each in results if any(figure.peer for figure in each.figures)]
    machines = {f"{result.run.processor}, {result.run.backend}" for result in drawn}
    note = "Whole process, one thread, logarithmic scale. " + "; ".join(sorted(machines))
    if any(result.run.is_quick for result in results):
        note = "From --quick inputs: these figures mean nothing."
    grid = axis([tick for tick in ticks if low <= tick <= high], y + 12, place)
    return document((WIDTH, y + 40), "How many times as fast swathe is", note, [*grid, *shapes])
