"""The summary, CSV, Excel, GeoJSON and the frame."""

import csv
import datetime
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
from plans import AWKWARD_NAMES, places, planned, two_groups

from ckc import InputError, writers


def csv_rows(result, folder):
    result.write(folder / "plan.csv")
    with (folder / "plan.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def workbook(result, folder):
    result.write(folder / "plan.xlsx")
    return openpyxl.load_workbook(folder / "plan.xlsx")


def features(result, folder):
    result.write(folder / "plan.geojson")
    return json.loads((folder / "plan.geojson").read_text(), parse_constant=pytest.fail)["features"]


def test_summary_gives_each_centers_load_and_lists_the_unserved():
    head, table, unserved = two_groups().summary().split("\n\n")
    assert "5, from client a to center b" in head
    assert [line.split() for line in table.splitlines()[1:]] == [
        ["b", "6", "8", "75.0%", "3", "a", "5"],
        ["d", "4.5", "8", "56.2%", "2", "e", "2"],
    ]
    assert unserved == "Unserved (1): f"


def test_summary_cuts_long_lists_short_unless_it_is_to_be_complete():
    result = planned(places([(i, 0) for i in range(300)]), range(150), unserved=range(150, 300))
    assert "and 50 more centers" in result.summary()
    assert "; 249; and 50 more." in result.summary()
    assert "more" not in writers.summary(result, complete=True)


def test_a_name_cannot_steer_the_terminal():
    summary = two_groups(["a", "b\x1b[2J\nStatus", *"cdef"]).summary()
    assert "\x1b" not in summary
    assert "b\\x1b[2J\\nStatus" in summary


def test_csv_has_a_row_for_each_client_with_the_users_columns_as_they_were(tmp_path):
    rows = csv_rows(two_groups(zip=["007", "1.50", "", "x,y", "a\nb", "Ö"]), tmp_path)
    assert list(rows[0]) == ["id", "zip", "x", "y", "demand", "center", "distance"]
    assert [row["zip"] for row in rows] == ["007", "1.50", "", "x,y", "a\nb", "Ö"]
    assert [row["center"] for row in rows] == ["b", "b", "b", "d", "d", ""]
    assert [row["distance"] for row in rows] == ["5.0", "0.0", "2.0", "0.0", "2.0", ""]


def test_our_columns_give_way_to_the_users(tmp_path):
    result = two_groups(
        Center=list("uvwxyz"), distance=list("123456"), id=list("ghijkl"), role=list("mnopqr")
    )
    row = csv_rows(result, tmp_path)[0]
    assert row.items() >= {"Center": "u", "distance": "1", "id": "g"}.items()
    assert row.items() >= {"ckc_center": "b", "ckc_distance": "5.0", "ckc_id": "a"}.items()
    assert features(result, tmp_path)[0]["properties"].items() >= {"role": "m", "ckc_role": "client"}.items()


def test_csv_holds_no_formula_and_keeps_negative_numbers(tmp_path):
    texts = ["=1+1", "+A1", "-1+1", "@SUM(A1)", " =1", "-95.25"]
    rows = csv_rows(two_groups(texts, **{"=note": texts}), tmp_path)
    safe = ["'=1+1", "'+A1", "'-1+1", "'@SUM(A1)", "' =1", "-95.25"]
    assert [row["id"] for row in rows] == [row["'=note"] for row in rows] == safe
    assert rows[0]["center"] == "'+A1"


def test_excel_has_clients_centers_and_summary(tmp_path):
    book = workbook(two_groups(people=list("123456"), code=["007", *"12345"]), tmp_path)
    assert list(book["Clients"].values)[:2] == [
        ("id", "people", "code", "x", "y", "demand", "center", "distance"),
        ("a", 1, "007", 0, 0, 1, "b", 5),
    ]
    header, first, _ = book["Centers"].values
    center = dict(zip(header, first, strict=True))
    assert (
        center.items() >= {"id": "b", "load": 6, "capacity": 8, "share": 0.75, "farthest_client": "a"}.items()
    )
    assert dict(book["Summary"].values).items() >= {"Radius": 5, "Longest trip: client": "a"}.items()


def test_excel_holds_text_as_text(tmp_path):
    notes = ["{=A1}", "https://example.org", "a\x01b", "\ud800", "", "+1"]
    book = workbook(two_groups(AWKWARD_NAMES, **{"=note": notes}), tmp_path)
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert [cell.value for cell in book["Clients"]["A"]][1:] == list(AWKWARD_NAMES)
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]


def test_excel_refuses_what_it_would_cut_short(tmp_path):
    with pytest.raises(InputError, match="32,767 characters"):
        two_groups(note=["x" * 40_000] * 6).write(tmp_path / "plan.xlsx")


def test_an_interrupted_workbook_is_not_packed_and_leaves_nothing(tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr("xlsxwriter.worksheet.Worksheet.autofilter", interrupt)
    monkeypatch.setattr("xlsxwriter.Workbook.close", lambda _: pytest.fail("It was packed."))
    with pytest.raises(KeyboardInterrupt):
        two_groups().write(tmp_path / "plan.xlsx")
    assert not list(tmp_path.iterdir())


def test_columns_of_any_type_are_carried(tmp_path):
    day = datetime.datetime(2020, 2, 3)
    mixed = [day, np.float64("nan"), pd.NA, {"a": [1]}, 10**17 + 1, np.True_]
    result = two_groups(mixed=mixed)
    texts = ["2020-02-03T00:00:00", "", "", '{"a": [1]}', "100000000000000001", "True"]
    assert [row["mixed"] for row in csv_rows(result, tmp_path)] == texts
    in_excel = [cell.value for cell in workbook(result, tmp_path)["Clients"]["B"]][1:]
    assert in_excel == [day, None, None, texts[3], texts[4], True]
    in_json = [feature["properties"]["mixed"] for feature in features(result, tmp_path)]
    assert in_json == [texts[0], None, None, {"a": [1]}, 10**17 + 1, True]


def test_geojson_marks_centers_and_the_unserved(tmp_path):
    points = features(two_groups(geographic=True), tmp_path)
    roles = ["client", "center", "client", "center", "client", "unserved"]
    assert [point["properties"]["role"] for point in points] == roles
    assert points[1]["geometry"] == {"type": "Point", "coordinates": [3, 4]}
    assert points[1]["properties"].items() >= {"id": "b", "center": "b", "load": 6, "clients": 3}.items()


def test_geojson_opens_in_a_gis_with_separate_sites_as_points_of_their_own(tmp_path):
    geopandas = pytest.importorskip("geopandas")
    sites = places([(0, 0), (190, 1)], ["shut", "open"], True, owner=["us", "them"])
    planned(places([(179, 0)], ["a"], True), [1], sites).write(tmp_path / "plan.geojson")
    frame = geopandas.read_file(tmp_path / "plan.geojson")
    assert list(zip(frame["id"], frame["role"], frame.geometry.x, strict=True)) == [
        ("a", "client", 179),
        ("open", "center", -170),
    ]
    assert frame["owner"][1] == "them"


def test_the_frame_is_the_assignment():
    result = two_groups(people=list("123456"))
    frame = result.to_frame()
    assert dict(frame.dropna()[["id", "center"]].values) == result.assignment
    assert frame["distance"].max() == result.radius
    assert frame["people"].sum() == 21
