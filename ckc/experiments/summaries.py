"""Figures over many rows: for each method, and for each group of cases that a paper reports as one."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping

from ckc.experiments.rows import Row, mean_of
from ckc.instances.case import Group


def by(column: str, rows: Iterable[Row]) -> dict[str, list[Row]]:
    """The rows for each value of a column, in their order."""
    split = defaultdict(list)
    for row in rows:
        split[row[column]].append(row)
    return split


def method_rows(rows: list[Row], groups: list[Row]) -> list[Row]:
    """Each method's means. A published mean is over the same cases as ours, or is left out."""
    summary, groups_of = [], by("method", groups)
    for method, own in by("method", rows).items():
        timed = [row for row in own if row["seconds"] is not None]
        measured = [row for row in own if row["gap_percent"] is not None]
        published = groups_of.get(method) or measured
        summary.append(
            {
                "method": method,
                "cases": len(own),
                "solved": sum(row["best"] is not None for row in own),
                "reached": sum(row["best_gap_percent"] <= 0 for row in measured),
                "proved": sum(row["status"] in ("optimal", "infeasible") for row in own),
                "gap_percent": mean_of(row["gap_percent"] for row in measured),
                "published_gap_percent": mean_of(row["published_gap_percent"] for row in published),
                "seconds_per_run": mean_of(row["seconds_per_run"] for row in timed),
                "published_seconds": mean_of(row["published_seconds"] for row in timed),
                "probes": mean_of(row["probes"] for row in own if row["probes"] is not None),
            }
        )
    return summary


def group_rows(rows: list[Row], groups: Mapping[str, Group], methods: list[str]) -> list[Row]:
    """A row for each group and method. Two methods, the paper's if both ran, meet case by case."""
    summary = []
    for name, members in by("group", (row for row in rows if row["group"])).items():
        group, of_method = groups[name], by("method", members)
        as_published = group.published.keys() <= set(methods)
        pair = list(group.published) if as_published else methods[:2]
        duel = _duel(*(of_method[one] for one in pair)) if sum(one in of_method for one in pair) == 2 else {}
        for method, own in of_method.items():
            solved = [row for row in own if row["mean"] is not None]
            published, contest = group.published.get(method, {}), duel.get(method, {})
            summary.append(
                {
                    "group": name,
                    "method": method,
                    "cases": len(own),
                    "solved": len(solved),
                    "mean": mean_of(row["mean"] for row in solved),
                    "gap_percent": mean_of(row["gap_percent"] for row in solved),
                    "wins": contest.get("wins"),
                    "p_value": contest.get("p_value"),
                    "published_mean": published.get("mean"),
                    "published_gap_percent": published.get("gap_percent"),
                    "published_wins": published.get("wins") if as_published else None,
                    "published_p_value": group.p_value if as_published and published else None,
                }
            )
    return summary


def _duel(first: list[Row], second: list[Row]) -> dict[str, Row]:
    """How often each has the smaller radius, and the two-sided Mann-Whitney test of their radii."""
    from scipy.stats import mannwhitneyu

    ours, theirs = _radii(first), _radii(second)
    pairs = [(radius, theirs[case]) for case, radius in ours.items() if case in theirs]
    if not pairs:
        return {}
    p_value = float(mannwhitneyu(*zip(*pairs, strict=True), alternative="two-sided").pvalue)
    test = {"p_value": None if math.isnan(p_value) else p_value}
    return {
        first[0]["method"]: test | {"wins": sum(one < other for one, other in pairs)},
        second[0]["method"]: test | {"wins": sum(other < one for one, other in pairs)},
    }


def _radii(rows: list[Row]) -> dict[str, float]:
    """A method that ran and found nothing loses to any solution. One that failed is left out."""
    ran = (row for row in rows if row["status"] != "failed")
    return {row["case"]: math.inf if row["mean"] is None else row["mean"] for row in ran}
