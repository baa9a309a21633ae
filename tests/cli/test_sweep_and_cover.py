"""``ckc sweep`` and ``ckc cover``."""

import csv
import json

import openpyxl
import pytest
from command_line import ckc, refused


def test_sweep_gives_a_table_in_every_format_and_a_chart(folder):
    status, out, _ = ckc(
        "sweep line.csv --k 1..3,6 --capacity 8 --exact -o s.json -o s.csv -o s.xlsx --plot s.svg"
    )
    expected = [(1, None), (2, 8), (3, 1), (6, 0)]
    assert status == 0
    assert [line.split()[:3] for line in out.split("\n\n")[1].splitlines()[1:]] == [
        ["1", "infeasible", "-"],
        ["2", "optimal", "8"],
        ["3", "optimal", "1"],
        ["6", "optimal", "0"],
    ]
    saved = json.loads((folder / "s.json").read_text())
    assert [(one["k"], one["radius"]) for one in saved["results"]] == expected
    assert saved["results"][0]["reason"] in out
    with open("s.csv") as file:
        assert [row["radius"] for row in csv.DictReader(file)] == ["", "8.0", "1.0", "0.0"]
    assert [(row[0], row[2]) for row in openpyxl.load_workbook("s.xlsx")["Sweep"].values][1:] == expected
    chart = (folder / "s.svg").read_text()
    assert "Proved optimal" in chart
    assert "Infeasible" in chart


@pytest.mark.parametrize(("text", "values"), [("2", [2]), ("1..6:2", [1, 3, 5]), ("4,2..4", [2, 3, 4])])
def test_sweep_takes_lists_and_steps(text, values):
    assert [one["k"] for one in ckc("sweep line.csv --json -k", text).json["results"]] == values


@pytest.mark.parametrize("text", ["5..2", "0..3", "1..", "a", "1..5:0", "2.5", "1,,2", "1..999999999"])
def test_sweep_refuses_a_bad_range(text):
    assert "--k" in refused("sweep line.csv --k", text)


@pytest.mark.parametrize("output", ["-o line.csv", "-o s.geojson", "--plot s.gif", "--plot absent/s.png"])
def test_sweep_checks_its_outputs(output):
    assert "Cannot write" in refused("sweep line.csv --k 1..2", output)


def test_sweep_fails_if_no_k_has_a_solution():
    assert ckc("sweep line.csv --k 1..2 --capacity 4 --plot s.png").status == 1


def test_cover_gives_the_fewest_centers_and_a_plan_that_checks(folder):
    status, out, _ = ckc("cover line.csv --radius 5 --capacity 8 --exact -o c.json -o c.csv")
    saved = json.loads((folder / "c.json").read_text())
    assert status == 0
    assert (saved["k"], saved["k_lower_bound"], saved["k_status"]) == (3, 3, "optimal")
    assert "3, for a radius of at most 5" in out
    assert ckc("check line.csv c.json -k 3 --capacity 8").status == 0
    assert len((folder / "c.csv").read_text().splitlines()) == 7


def test_cover_keeps_open_sites():
    assert ckc("cover line.csv --radius 20 --open a,b,c --json").json["centers"] == ["a", "b", "c"]


def test_cover_explains_a_radius_that_no_number_of_centers_meets(folder):
    (folder / "sites.csv").write_text("name,x,y\nonly,0,0\n")
    status, out, _ = ckc("cover line.csv --sites sites.csv --radius 11.5")
    assert status == 1
    assert "infeasible" in out
    assert "No number of centers" in out


@pytest.mark.parametrize("options", ["", "--radius -1", "--radius nan", "--radius far"])
def test_cover_needs_a_radius(options):
    assert "radius" in refused("cover line.csv", options)
