"""GVND with its default parameters against the paper's Tables 1 to 3 and 5.

python benchmarks/gvnd.py [--runs N] [--hard-runs N] [--sample N]
"""

import argparse
import time
from statistics import mean
from typing import Any

from common import DATA, publish, table

import ckc
from ckc.instances import Case, cases


def measure(case: Case, runs: int) -> tuple[list[float], float]:
    """The radii of the runs that found a solution, and the CPU seconds of a run."""
    problem = ckc.read(DATA / case.file, **case.options)
    ckc.solve_heuristic(problem, "gvnd", parameters={"iterations": 0})  # compiles
    started = time.process_time()
    radii = ckc.solve_heuristic(problem, "gvnd", runs=runs, threads=1).runs or ()
    return [radius for radius in radii if radius is not None], (time.process_time() - started) / runs


def set_row(letter: str, runs: int, sample: int) -> list[object]:
    chosen, solved = cases(f"gvnd-{letter}")[::sample], 0
    ours = []
    for case in chosen:
        assert case.reference
        radii, seconds = measure(case, runs)
        gaps: list[Any] = [case.reference.gap_percent(radius) for radius in radii]
        ours.append({"gap_percent": mean(gaps), "best_gap_percent": min(gaps), "seconds": seconds})
        solved += len(radii)
    row: list[object] = [letter.upper(), f"{solved} of {runs * len(chosen)}"]
    for figure in ours[0]:
        for source in (ours, [case.published["gvnd"] for case in chosen]):
            row.append(f"{mean(figures[figure] for figures in source):.2f}")
    return row


def hard_row(case: Case, runs: int) -> list[object]:
    radii, seconds = measure(case, runs)
    paper = case.published["gvnd"]
    return [
        case.name,
        f"{len(radii)} of {runs}",
        f"{min(radii):g}" if radii else "none",
        f"{paper['best']:g}" if "best" in paper else "none",
        f"{seconds:.2f}",
        paper.get("seconds", ""),
    ]


def main(runs: int, hard_runs: int, sample: int) -> None:
    sets = table(
        ["Set", "Feasible runs", "Mean GAP, %", "Paper", "Best GAP, %", "Paper", "Seconds a run", "Paper"],
        [set_row(letter, runs, sample) for letter in "abc"],
    )
    hard = table(
        ["Set D", "Feasible runs", "Best radius", "Paper", "Seconds a run", "Paper"],
        [hard_row(case, hard_runs) for case in cases("gvnd-d") if case.published],
    )
    method_line = (
        "`python benchmarks/gvnd.py`: default parameters, seeds from 0, CPU seconds on one thread. "
        "The paper's times are from its own machine."
    )
    publish("gvnd", f"{sets}\n\n{hard}\n\n{method_line}", "reproducing.md")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=30)
    parser.add_argument("--hard-runs", type=int, default=5, help="runs on each case of set D")
    parser.add_argument("--sample", type=int, default=1, metavar="N", help="take every N-th case of A to C")
    main(**vars(parser.parse_args()))
