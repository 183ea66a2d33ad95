"""The textbook integer model of pattern reduction, on HiGHS, as a baseline for scripts/bench.

Each pattern that the plan's waste can afford gets a count x and a switch y, with x <= most * y.
Production is exact, jumbos may not rise, and the sum of the switches is minimised. HiGHS starts from
the given plan, on one thread. Listing the patterns is not charged to its time.
"""
from collections import Counter
from itertools import islice

import highspy

MOST_PATTERNS = 20_000
MOST_STEPS = 3_000_000


def affordable(widths, made, room, least_room, machine):
    """Patterns that leave at most `least_room`, widest reels first, until the steps run out."""
    stack = [((), 0, room)]
    for _ in range(MOST_STEPS):
        if not stack:
            return
        reels, first, left = stack.pop()
        if reels and left <= least_room and len(set(reels)) <= machine.get("max_distinct_widths", len(reels)):
            yield reels
        if len(reels) < machine.get("max_reels", 200):
            stack += [((*reels, width), place, left - width) for place, width in enumerate(widths[first:], first)
                      if width <= left and reels.count(width) < made[width]]


def fewest_patterns(job, seconds):
    machine, jumbo = job.get("machine") or {}, job["jumbo_width"]
    if machine.get("kerf") or machine.get("edge_trim") or job.get("orders"):
        raise ValueError("the integer model knows nothing of kerf, edge trim or orders")
    given, made = Counter(), Counter()
    for run in job["patterns"]:
        given[tuple(sorted(run["reels"], reverse=True))] += run["count"]
        for width in run["reels"]:
            made[width] += run["count"]
    jumbos, lot = sum(given.values()), machine.get("run_multiple", 1)
    waste = jumbos * jumbo - sum(width * n for width, n in made.items())
    listed = affordable(sorted(made, reverse=True), made, jumbo, min(waste, jumbo - machine.get("min_used_width", 0)), machine)
    patterns = list(dict.fromkeys([*given, *islice(listed, MOST_PATTERNS)]))

    model = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "time_limit": float(seconds)}.items():
        model.setOptionValue(option, value)
    rows = {width: row for row, width in enumerate(made)}
    for n in made.values():
        model.addRow(n, n, 0, [], [])
    model.addRow(0, jumbos, 0, [], [])
    start = []
    for reels in patterns:
        groups, count, switch = Counter(reels), len(start), len(start) + 1
        by_waste = waste // (jumbo - sum(reels)) if sum(reels) < jumbo else jumbos
        most = min(by_waste, *(made[width] // n for width, n in groups.items())) // lot
        model.addCol(0, 0, most, len(groups) + 1, [*map(rows.get, groups), len(made)], [lot * n for n in [*groups.values(), 1]])
        model.addCol(1, 0, 1, 0, [], [])
        model.addRow(-highspy.kHighsInf, 0, 2, [count, switch], [1, -most])
        if "min_run" in machine:
            model.addRow(0, highspy.kHighsInf, 2, [count, switch], [lot, -machine["min_run"]])
        start += [given[reels] // lot, int(given[reels] > 0)]
    model.changeColsIntegrality(len(start), range(len(start)), [highspy.HighsVarType.kInteger] * len(start))
    solution = highspy.HighsSolution()
    solution.col_value = start
    model.setSolution(solution)
    model.run()
    return round(min(len(given), model.getInfo().objective_function_value))
