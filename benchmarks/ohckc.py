"""OHCKC's speed on one thread and on two. It needs two idle cores.

python benchmarks/ohckc.py
"""

import multiprocessing
import resource
import sys
from statistics import median

from common import DATA, publish, table

import ckc
from ckc.instances import cases

SEEDS = 9
# Stated, not run here: seconds for one run of the authors' C++ (-O3 -march=native) on one core.
BASELINES = {
    "URDI-1000-01 k=20 L=49": (0.3, 0.5),
    "URDI-3000-01 k=20 L=149": (3.6, 5.2),
    "URDI-5000-01 k=40 L=124": (18, 27),
}


def timed(name: str) -> list[object]:
    """One row of the speed table. It has a process to itself, so that the peak memory is its own."""
    case = next(case for case in cases("ohckc-b") if case.name == name)
    problem = ckc.read(DATA / case.file, **case.options)
    ckc.solve_heuristic(problem, "ohckc")
    alone, paired = [], []
    for seed in range(SEEDS):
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


if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        rows = pool.map(timed, BASELINES, chunksize=1)
    header = ["Case", "C++, s", "1 thread, s", "Times as fast", "2 threads, s", "Speed-up", "Peak MB"]
    method_line = f"`python benchmarks/ohckc.py`: medians over {SEEDS} seeds, with a warm cache."
    publish("ohckc-speed", f"{table(header, rows)}\n\n{method_line}", "published-heuristics.md")
