"""Run the `ckc compare` commands of docs/reproducing.md, and put a digest of each beside the paper's figures.

python benchmarks/reproduce.py [PART...]
"""

import argparse
import json
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from statistics import mean, median
from typing import Any

from common import DATA, publish, table

Row = dict[str, Any]
Digest = Callable[[list[Row]], str]

SIGNIFICANT = 0.05


def compare(arguments: str) -> Row:
    """What ``ckc compare`` prints as JSON. A solve that failed makes every figure doubtful."""
    command = [sys.executable, "-m", "ckc", "compare", *arguments.split(), "--data", str(DATA), "--json"]
    answer: Row = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    for note in answer["notes"]:
        print(note, file=sys.stderr)
    return answer


def rows_by(column: str, answers: list[Row], part: str = "rows") -> dict[Any, list[Row]]:
    split = defaultdict(list)
    for answer in answers:
        for row in answer[part]:
            split[row[column]].append(row)
    return split


def beside(rows: list[Row], column: str, digits: int, total: Callable[..., float] = mean) -> Iterator[str]:
    """Our figure and the paper's."""
    return (f"{total(row[name] for row in rows):,.{digits}f}" for name in (column, f"published_{column}"))


def ratios(rows: list[Row], column: str) -> list[str]:
    """Our figure over the paper's: the mean, and the range."""
    each = [row[column] / row[f"published_{column}"] for row in rows]
    return [f"{mean(each):.3f}", f"{min(each):.2f} to {max(each):.2f}"]


def dominating_set(answers: list[Row]) -> str:
    def seconds(row: Row) -> str:
        return f"{row['seconds']:.1f}" if row["status"] == "optimal" else f"open, at {row['best']:.2f}"

    lines = [
        [
            case,
            f"{rows[0]['reference']:.3f}",
            *(x for r in rows for x in (seconds(r), r["published_seconds"])),
        ]
        for case, rows in rows_by("case", answers).items()
    ]
    return table(["Case", "Optimum", "`f2`, s", "Paper", "`f1`, s", "Paper"], lines)


def random_points(answers: list[Row]) -> str:
    groups = rows_by("method", answers, "groups")
    lines = [
        [
            f"`{method}`",
            *beside(rows, "mean", 1),
            *ratios(rows, "mean"),
            *beside(rows, "wins", 0, sum),
            *beside(rows, "gap_percent", 1),
        ]
        for method, rows in groups.items()
    ]
    header = ["Method", "Mean radius", "Paper", "Ratio", "Ratio by row", "Wins", "Paper", "GAP, %", "Paper"]
    tests = [
        (row["p_value"] < SIGNIFICANT, row["published_p_value"] < SIGNIFICANT) for row in groups["ohckc"]
    ]
    kinds = [rows[0]["reference_kind"] for rows in rows_by("case", answers).values()]
    return (
        f"{table(header, lines)}\n\nThe Mann-Whitney test separates the two methods at the {SIGNIFICANT:.0%} "
        f"level in {sum(ours for ours, _ in tests)} of the {len(tests)} rows, against the paper's "
        f"{sum(theirs for _, theirs in tests)}; the verdicts agree in {sum(a == b for a, b in tests)}.\n"
        f"The optimum was proved for {kinds.count('proved'):,} of the {len(kinds):,} cases."
    )


def large_points(answers: list[Row]) -> str:
    lines = [
        [f"{n:,}", len(rows), *beside(rows, "best", 1), *ratios(rows, "best")]
        for n, rows in rows_by("n", answers).items()
    ]
    return table(["Points", "Cases", "Mean best of 30", "Paper", "Ratio", "Ratio by case"], lines)


def tsplib(answers: list[Row]) -> str:
    lines = [
        [
            f"`{method}`",
            *beside(rows, "mean", 1),
            *ratios(rows, "mean"),
            *beside(rows, "gap_percent", 1),
            f"{sum(round(row['mean'], 2) == row['published_mean'] for row in rows)} of {len(rows)}",
        ]
        for method, rows in rows_by("method", answers).items()
    ]
    header = ["Method", "Mean radius", "Paper", "Ratio", "Ratio by case", "GAP, %", "Paper", "Same radius"]
    return table(header, lines)


def gvnd(answers: list[Row]) -> str:
    lines = [
        [
            answer["options"]["suite"][-1].upper(),
            _feasible_runs(rows := answer["rows"]),
            *beside(rows, "gap_percent", 2),
            *beside(rows, "best_gap_percent", 2),
            f"{mean(row['seconds_per_run'] for row in rows):.2f}",
            f"{mean(row['published_seconds'] for row in rows):.2f}",
        ]
        for answer in answers
    ]
    header = [
        "Set",
        "Feasible runs",
        "Mean GAP, %",
        "Paper",
        "Best GAP, %",
        "Paper",
        "Seconds a run",
        "Paper",
    ]
    return table(header, lines)


def gvnd_hard(answers: list[Row]) -> str:
    rows = answers[0]["rows"]
    reported = [row for row in rows if row["case"].rpartition("-")[2] in ("27", "32", "33", "35", "40")]
    lines = [
        [row["case"], _feasible_runs([row]), *(_radius(row[name]) for name in ("best", "published_best"))]
        for row in reported
    ]
    return (
        f"{table(['Case', 'Feasible runs', 'Best radius', 'Paper'], lines)}\n\n"
        f"Over all {len(rows)} files of the set, {_feasible_runs(rows)} runs found a solution."
    )


def probes(answers: list[Row]) -> str:
    lines = [
        [
            f"`{answer['options']['suite']}`",
            f"`{method}`",
            f"{sum(row['status'] == 'optimal' for row in rows)} of {len(rows)}",
            *(f"{total(row['probes'] or 0 for row in rows):g}" for total in (sum, median, max)),
        ]
        for answer in answers
        for method, rows in rows_by("method", [answer]).items()
    ]
    return table(["Suite", "Search", "Proved", "Probes", "Median", "Most"], lines)


def _feasible_runs(rows: list[Row]) -> str:
    return f"{sum(row['solved_runs'] for row in rows)} of {sum(row['runs'] for row in rows)}"


def _radius(value: float | None) -> str:
    return "none" if value is None else f"{value:g}"


PARTS: dict[str, tuple[Digest, list[str]]] = {
    "dominating-set": (
        dominating_set,
        [
            "--suite exact-1 --sample 3 --methods f2,f1 --time-limit 120 --threads 1",
            "--suite exact-2 --sample 1 --methods f2,f1 --time-limit 120 --threads 1",
        ],
    ),
    "ohckc-a": (random_points, ["--suite ohckc-a --methods ohckc,pdisp --reference-limit 5 --threads 1"]),
    "ohckc-b": (large_points, ["--suite ohckc-b --sample 15 --methods ohckc --threads 1"]),
    "ohckc-c": (tsplib, [f"--suite ohckc-c{number} --methods ohckc,ohckc+ --threads 1" for number in "12"]),
    "gvnd": (gvnd, [f"--suite gvnd-{letter} --methods gvnd --threads 1" for letter in "abc"]),
    "gvnd-d": (gvnd_hard, ["--suite gvnd-d --methods gvnd --runs 5 --reference-limit 0 --threads 1"]),
    "jump": (probes, ["--suite pmed --sample 8 --methods f2 --search jump --threads 1"]),
}


def main(parts: list[str]) -> None:
    for part in parts or PARTS:
        digest, commands = PARTS[part]
        listing = "\n".join(f"ckc compare {arguments}" for arguments in commands)
        publish(part, f"```\n{listing}\n```\n\n{digest([*map(compare, commands)])}", "reproducing.md")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; default: all")
    chosen = parser.parse_args().parts
    if unknown := set(chosen) - set(PARTS):
        parser.error(f"there is no part {min(unknown)}")
    main(chosen)
