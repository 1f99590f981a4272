"""A grid of line plots with logarithmic axes, as SVG."""

import math
from dataclasses import dataclass

WIDTH, HEIGHT, LEGEND = 250, 200, 56
LEFT, RIGHT, TOP, BOTTOM = 48, 18, 26, 40
ZERO = -0.5  # where 0 stands on an axis of powers of ten


@dataclass(frozen=True)
class Panel:
    title: str
    series: dict[str, list[tuple[int, int]]]


def text(x: float, y: float, content: object, anchor: str = "middle", more: str = 'fill="#566473"') -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" {more}>{content}</text>'


def power(value: int) -> float:
    return math.log10(value) if value > 0 else ZERO


def short(value: int) -> str:
    return next(
        (f"{value // 10 ** n}{unit}" for n, unit in ((9, "G"), (6, "M"), (3, "k")) if value >= 10**n),
        str(value),
    )


def draw_panel(panel: Panel, colours: dict[str, str], x_name: str, y_values: list[int]) -> list[str]:
    xs = sorted({x for points in panel.series.values() for x, _ in points})
    low = ZERO if min(y_values) == 0 else math.floor(power(min(y_values)))
    high = math.floor(power(max(y_values))) + 1

    def across(x: int) -> float:
        return LEFT + (WIDTH - LEFT - RIGHT) * (power(x) - power(xs[0])) / (power(xs[-1]) - power(xs[0]) or 1)

    def up(y: int) -> float:
        return HEIGHT - BOTTOM - (HEIGHT - TOP - BOTTOM) * (power(y) - low) / (high - low)

    parts = [
        text(LEFT, 14, panel.title, "start", 'font-weight="600"'),
        text((WIDTH + LEFT - RIGHT) / 2, HEIGHT - 10, x_name),
    ]
    for tick in [0] * (low == ZERO) + [10**n for n in range(math.ceil(low), high + 1)]:
        parts += [
            f'<path d="M{LEFT} {up(tick):.1f}H{WIDTH - RIGHT}" stroke="#d9dfe6"/>',
            text(LEFT - 6, up(tick) + 4, short(tick), "end"),
        ]
    parts += [text(across(x), HEIGHT - BOTTOM + 15, x) for x in xs]
    for number, (name, points) in enumerate(panel.series.items()):
        line = " ".join(f"{across(x):.1f},{up(y):.1f}" for x, y in points)
        parts.append(f'<polyline points="{line}" fill="none" {stroke(colours[name], number)}/>')
    return parts


def stroke(colour: str, number: int) -> str:
    """Lines often coincide, so each is thinner than the one that it may cover."""
    return f'stroke="{colour}" stroke-width="{max(1.5, 4.5 - 1.5 * number)}"' + (
        ' stroke-dasharray="4 3"' if number > 2 else ""
    )


def draw(rows: list[list[Panel]], colours: dict[str, str], x_name: str) -> str:
    """The panels of one row share their scale."""
    width, height = WIDTH * len(rows[0]), LEGEND + HEIGHT * len(rows)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" font-size="12">',
        f'<rect width="{width}" height="{height}" fill="#fff"/>',
    ]
    for number, (name, colour) in enumerate(colours.items()):
        x, y = LEFT + 300 * (number % 3), 18 + 20 * (number // 3)
        parts += [f'<path d="M{x} {y - 4}h24" {stroke(colour, number)}/>', text(x + 30, y, name, "start", "")]
    for r, row in enumerate(rows):
        values = [y for panel in row for points in panel.series.values() for _, y in points]
        for c, panel in enumerate(row):
            parts += [
                f'<g transform="translate({c * WIDTH} {LEGEND + r * HEIGHT})">',
                *draw_panel(panel, colours, x_name, values),
                "</g>",
            ]
    return "\n".join([*parts, "</svg>\n"])
