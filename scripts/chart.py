"""What the plots of docs/benchmarks.md share: the totals of scripts/bench, and a chart in SVG."""
import subprocess
import sys
from pathlib import Path

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 760, 380, 56, 690, 56, 326
GREEN, BLUE, BROWN, PURPLE = "#0b6b45", "#3563a8", "#9a4a00", "#7a3e9d"


def totals(*arguments):
    """Runs scripts/bench with this script's arguments and these. The totals also go to standard error."""
    command = [Path(__file__).with_name("bench"), *sys.argv[1:], *map(str, arguments)]
    lines = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()
    jobs, *figures = map(int, lines[-2].split()[2:])
    found = dict(zip(lines[0].split()[1:], figures), jobs=jobs)
    print(*arguments, found, file=sys.stderr)
    return found


def text(words, x, y, anchor="middle", colour="#5b6675"):
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{colour}">{words}</text>'


def chart(title, caption, across, marks, rows, series):
    """`across` gives a value's place from 0 to 1, `marks` and `rows` are the labelled values, and each of `series` is
    a name, a colour and its points."""
    x = lambda value: LEFT + (RIGHT - LEFT) * across(value)
    y = lambda value: BOTTOM - (BOTTOM - TOP) * (value - rows[0]) / (rows[-1] - rows[0])
    yield f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" font-family="sans-serif" font-size="13">'
    yield f'<rect width="{WIDTH}" height="{HEIGHT}" rx="8" fill="#fff"/>'
    yield text(title, LEFT, 30, "start", "#1b2430")
    for row in rows:
        yield f'<path d="M{LEFT} {y(row):.0f}H{RIGHT}" stroke="#d5dae1"/>' + text(row, LEFT - 12, y(row) + 4, "end")
    yield from (text(mark, x(mark), BOTTOM + 20) for mark in marks)
    yield text(caption, (LEFT + RIGHT) / 2, BOTTOM + 40)
    for name, colour, values in series:
        points = [(x(one), y(other)) for one, other in values]
        line = " ".join(f"{at_x:.1f},{at_y:.1f}" for at_x, at_y in points)
        yield f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2"/>'
        yield from (f'<circle cx="{at_x:.1f}" cy="{at_y:.1f}" r="3.5" fill="{colour}"/>' for at_x, at_y in points)
        is_at_the_edge = points[-1][0] + 8 * len(name) > WIDTH
        anchor, shift = ("end", 0) if is_at_the_edge else ("start", 10)
        yield text(name, points[-1][0] + shift, points[-1][1] - 9, anchor, colour)
    yield "</svg>"
