"""OHCKC, OHCKC+ and PDISP against the OHCKC paper's tables, and OHCKC's speed.

python benchmarks/ohckc.py tsplib|pdisp|speed [--sample N]
"""

import argparse
import multiprocessing
import resource
import sys
from collections import defaultdict
from statistics import mean, median
from typing import Any

from common import DATA, publish, table

import ckc
from ckc.instances import Case, cases

PAGE = "published-heuristics.md"
RUNS = 30
SPEED_SEEDS = 9
# Stated, not run here: seconds for one run of the authors' C++ (-O3 -march=native) on one core.
BASELINES = {
    "URDI-1000-01 k=20 L=49": (0.3, 0.5),
    "URDI-3000-01 k=20 L=149": (3.6, 5.2),
    "URDI-5000-01 k=40 L=124": (18, 27),
}


def radii(case: Case, method: str, runs: int) -> list[Any]:
    problem = ckc.read(DATA / case.file, **case.options)
    return list(ckc.solve_heuristic(problem, method, runs=runs).runs or ())


def tsplib(sample: int) -> None:
    chosen = (cases("ohckc-c1") + cases("ohckc-c2"))[::sample]
    rows = []
    for method, runs in (("ohckc", RUNS), ("ohckc+", 1)):
        ours = [mean(radii(case, method, runs)) for case in chosen]
        theirs = [case.published[method]["mean"] for case in chosen]
        ratios = [own / paper for own, paper in zip(ours, theirs, strict=True)]
        rows.append(
            [
                f"`{method}`",
                runs,
                f"{mean(ours):.1f}",
                f"{mean(theirs):.1f}",
                f"{mean(ratios):.3f}",
                f"{min(ratios):.3f} to {max(ratios):.3f}",
                sum(round(own, 2) == paper for own, paper in zip(ours, theirs, strict=True)),
            ]
        )
    header = ["Method", "Runs", "Mean radius", "Paper", "Mean ratio", "Ratio by case", "Cases equal"]
    method_line = f"`python benchmarks/ohckc.py tsplib`: {len(chosen)} cases of Tables 5 and 6, seeds from 0."
    publish("ohckc-tsplib", f"{table(header, rows)}\n\n{method_line}", "reproducing.md")


def pdisp(sample: int) -> None:
    by_row: dict[str, list[float]] = defaultdict(list)
    for case in cases("ohckc-a")[::sample]:
        assert case.group
        by_row[case.group.name].append(radii(case, "pdisp", 1)[0] / case.group.published["pdisp"]["mean"])
    ratios = [mean(row) for row in by_row.values()]
    publish(
        "pdisp",
        f"In the {len(ratios)} rows of the paper's Table 3 ({sum(map(len, by_row.values())):,} cases), the "
        f"mean radius is {min(ratios):.2f} to {max(ratios):.2f} times the published one, and "
        f"{mean(ratios):.3f} times on average (`python benchmarks/ohckc.py pdisp`).",
        PAGE,
    )


def timed(name: str) -> list[object]:
    """One row of the speed table. It has a process to itself, so that the peak memory is its own."""
    case = next(case for case in cases("ohckc-b") if case.name == name)
    problem = ckc.read(DATA / case.file, **case.options)
    ckc.solve_heuristic(problem, "ohckc")
    alone, paired = [], []
    for seed in range(SPEED_SEEDS):
        one, two = (ckc.solve_heuristic(problem, "ohckc", threads=threads, seed=seed) for threads in (1, 2))
        if one.assignment != two.assignment:
            raise RuntimeError(f"{name}: the answer for seed {seed} depends on the threads.")
        alone.append(one.seconds)
        paired.append(two.seconds)
    fastest, slowest = BASELINES[name]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return [
        name,
        f"{fastest} to {slowest}",
        f"{median(alone):.3f}",
        f"{fastest / median(alone):.1f}",
        f"{median(paired):.3f}",
        f"{median(one / two for one, two in zip(alone, paired, strict=True)):.2f}",
        f"{peak / 1e6:.0f}",
    ]


def speed(sample: int) -> None:
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        rows = pool.map(timed, list(BASELINES)[::sample], chunksize=1)
    header = ["Case", "C++, s", "1 thread, s", "Times as fast", "2 threads, s", "Speed-up", "Peak MB"]
    method_line = f"`python benchmarks/ohckc.py speed`: medians over {SPEED_SEEDS} seeds, with a warm cache."
    publish("ohckc-speed", f"{table(header, rows)}\n\n{method_line}", PAGE)


if __name__ == "__main__":
    parts = {"tsplib": tsplib, "pdisp": pdisp, "speed": speed}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--sample", type=int, default=1, metavar="N", help="take every N-th case")
    arguments = parser.parse_args()
    parts[arguments.part](arguments.sample)
