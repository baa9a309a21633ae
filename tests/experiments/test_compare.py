import json
from pathlib import Path
from statistics import fmean, stdev

import pytest
from oracle import optimum, six_vertices, tiny_problem
from scipy.stats import mannwhitneyu

import ckc
from ckc.cli.app import run
from ckc.experiments.campaign import Record
from ckc.experiments.rows import disagreements, reference_of
from ckc.experiments.trials import Outcome
from ckc.instances import Case, Reference

QUICK = {"runs": 2, "reference_limit": 0}


def test_by_default_three_heuristics_meet_a_proved_optimum():
    problem = tiny_problem("unit", 3)
    rows = ckc.compare(problem).rows
    assert [(row["method"], row["runs"]) for row in rows] == [("ohckc", 30), ("ohckc+", 1), ("auto", 1)]
    assert {(row["reference"], row["reference_kind"]) for row in rows} == {(optimum(problem), "proved")}


def test_a_row_holds_the_statistics_of_the_solvers_own_runs(files):
    row, exact = ckc.compare(files[0], "ohckc,f2", k=4, L=4, runs=6, seed=5, reference_limit=0).rows
    radii = ckc.solve_heuristic(ckc.read(files[0], k=4, L=4), "ohckc", runs=6, seed=5).runs
    assert row["radii"] == list(radii) and len(set(radii)) > 1
    assert (row["mean"], row["deviation"], row["best"]) == (fmean(radii), stdev(radii), min(radii))
    assert (row["reference"], row["reference_kind"]) == (exact["best"], "proved")
    assert row["gap_percent"] == pytest.approx((fmean(radii) / exact["best"] - 1) * 100)


def test_without_a_proof_the_reference_is_called_a_bound(files):
    comparison = ckc.compare(files[0], "ohckc", k=4, L=4, **QUICK)
    (row,) = comparison.rows
    assert (row["reference"], row["reference_kind"]) == (row["lower_bound"], "bound")
    assert "only a bound" in str(comparison)


def test_jump_and_bisection_show_their_probes_side_by_side():
    problem = tiny_problem("unit", 1)
    comparison = ckc.compare(problem, "f2", search="jump", warm_start=False, reference_limit=0)
    counts = [
        ckc.solve_exact(problem, "f2", search=one, warm_start=False).probes for one in ("bisect", "jump")
    ]
    assert [row["probes"] for row in comparison.rows] == counts and counts[0] != counts[1]
    lines = [line.split() for line in str(comparison).splitlines()]
    assert ["probes", "of", "f2", "bisect", "jump"] in lines and ["total", *map(str, counts)] in lines


def test_a_failure_stays_in_its_row(files, capsys):
    Path(files[1]).write_text("no instance")
    assert (
        run(f"compare {' '.join(files)} -k 4 -L 4 --methods ohckc,vwts --reference-limit 0 --json".split())
        == 1
    )
    rows = json.loads(capsys.readouterr().out)["rows"]
    assert [row["status"] for row in rows] == ["feasible", "failed", "failed", "failed", "feasible", "failed"]
    assert "capacities" in rows[1]["message"] and "b.txt" in rows[2]["message"]


def test_a_fault_in_a_method_stops_no_other_case(files, monkeypatch):
    monkeypatch.setattr("ckc.methods.ohckc_plus.run", lambda _: 1 / 0)
    rows = ckc.compare(files[:2], "ohckc+,ohckc", k=4, L=4, **QUICK).rows
    assert [row["message"] for row in rows] == ["ZeroDivisionError: division by zero", None] * 2


def test_an_infeasible_case_has_a_reason_and_no_reference():
    (row,) = ckc.compare({"tight": six_vertices(L=1)}, "ohckc", **QUICK).rows
    assert (row["case"], row["status"], row["reference"], row["mean"]) == ("tight", "infeasible", None, None)
    assert "capacity" in row["message"]


def test_a_parameter_reaches_only_the_methods_that_have_it(files):
    rows = ckc.compare(files[0], "ohckc,gvnd", k=4, L=4, parameters={"alpha": 7}, **QUICK).rows
    assert rows[0]["status"] == "feasible" and "alpha must be between" in rows[1]["message"]


def test_cases_of_one_name_stay_apart(files):
    rows = ckc.compare([files[0], files[0]], "ohckc", k=4, **QUICK).rows
    assert [row["case"] for row in rows] == ["a #1 k=4", "a #2 k=4"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("", "Give files"),
        ("a.txt --suite pmed", "not both"),
        ("--suite table", "Unknown suite"),
        ("--suite gvnd-c", "ckc download gvnd-c"),
        ("--suite pmed --only zzz", "Names look like"),
        ("--suite pmed --sample 0", "1 or more"),
        ("absent.txt -k 2", "absent.txt"),
        ("a.txt -k 2 --methods ohckc,best", "Unknown method 'best'"),
        ("a.txt -k 2 --methods ohckc --search jump", "search over radii"),
        ("a.txt -k 2 --methods ohckc --parameter alpha=1", "parameter 'alpha'"),
        ("a.txt -k 2 --runs 0", "1 or more"),
        ("a.txt -k 2 --reference-limit -1", "zero or more"),
        ("a.txt -k 2 -o a.txt", "is an input"),
        ("a.txt -k 2 -o table.xls", ".csv, .json, .md"),
        ("a.txt -k 2 --plot chart.html", ".png"),
        ("a.txt -k 2 --workers 1 --scheduler=", "not both"),
    ],
)
def test_bad_input_gets_one_message(arguments, words, files, capsys):
    assert run(["compare", *arguments.split()]) == 2
    printed = capsys.readouterr()
    assert printed.out == "" and words in printed.err and printed.err.count("\n") == 1


def test_options_for_files_are_not_silently_dropped_from_a_problem():
    with pytest.raises(ckc.InputError, match="for reading files"):
        ckc.compare(six_vertices(), k=3)


@pytest.mark.parametrize(
    ("lower", "radius", "kind", "complaint"),
    [
        (8, 12, "published", ""),
        (10, 10, "proved", ""),
        (8, 9, "published", "was found"),
        (11, 11, "proved", "below"),
    ],
)
def test_a_published_optimum_is_held_against_what_was_found(lower, radius, kind, complaint):
    case = Case("case", "file", {}, Reference(10.0, "published"))
    record = Record(case, outcomes={"f2": Outcome("feasible", [radius], lower)})
    assert reference_of(record).kind == kind
    assert [complaint in note for note in disagreements(record)] == [True] * bool(complaint)


def test_a_suite_puts_the_papers_figures_beside_ours(data):
    comparison = ckc.compare(suite="ohckc-c1", data=data, only="d198 k=40 L=5", methods="ohckc", runs=2)
    (row,) = comparison.rows
    assert (row["reference"], row["reference_kind"], row["printed_reference"]) == (114, "published", 113)
    assert row["published_mean"] == 148.93 and "148.93" in str(comparison) and "corrected" in str(comparison)


def test_a_file_gets_published_figures_only_as_the_papers_own_problem(data):
    def row(**options):
        return ckc.compare("tsplib/d198.tsp", "ohckc", data=data, k=10, **options, **QUICK).rows[0]

    assert row(L=20)["reference"] == row(capacity=21)["reference"] == 1407
    assert row(L=20, distance="floor")["published_mean"] is row(L=20, outliers=1)["published_mean"] is None


def test_a_suite_under_other_rules_loses_its_published_figures(data):
    (row,) = ckc.compare(suite="ohckc-c1", data=data, sample=1, methods="ohckc", capacity=99, **QUICK).rows
    assert (row["case"], row["reference_kind"], row["published_mean"]) == ("rat195 k=5", "bound", None)


def test_a_suites_file_that_was_altered_is_pointed_out(tmp_path):
    (tmp_path / "tsplib").mkdir()
    ckc.generate("uniform", 20, tmp_path / "tsplib" / "rat195.tsp")
    comparison = ckc.compare(suite="ohckc-c1", data=tmp_path, sample=1, methods="ohckc", **QUICK)
    assert "is not the published file" in comparison.notes[0]


def test_groups_get_means_wins_and_the_mann_whitney_test(data):
    methods = ["ohckc+", "pdisp", "ohckc"]
    comparison = ckc.compare(
        (), methods, suite="ohckc-a", data=data, only="k=5 L=21", sample=8, reference_limit=0
    )
    pdisp, ohckc = ([row["mean"] for row in comparison.rows if row["method"] == name] for name in methods[1:])
    aside, second, first = comparison.groups
    assert (first["group"], first["cases"], first["mean"]) == ("n=100 k=5 L=21", 8, fmean(ohckc))
    assert (first["wins"], aside["wins"]) == (sum(map(float.__lt__, ohckc, pdisp)), None)
    assert second["wins"] == sum(map(float.__gt__, ohckc, pdisp))
    assert first["p_value"] == pytest.approx(mannwhitneyu(ohckc, pdisp).pvalue)
    assert (first["published_wins"], second["published_wins"], first["published_p_value"]) == (20, 10, 0.1)
    assert [line["published_gap_percent"] for line in comparison.summary] == [None, 51, 38]
