import csv
import json
from pathlib import Path
from xml.etree import ElementTree

import pytest
from oracle import six_vertices

import ckc
from ckc.cli.app import run

FIXTURES = Path(__file__).parent / "fixtures"


@pytest.fixture
def comparison():
    return ckc.compare({"six": six_vertices()}, "ohckc,ohckc+", runs=2, threads=1, reference_limit=0)


def csv_rows(path):
    return list(csv.DictReader(Path(path).read_text(encoding="utf-8-sig").splitlines()))


def holds(new, old):
    """Whether ``new`` has all of ``old``, apart from times and the version. Fields may be added."""
    if isinstance(old, dict):
        varying = ("seconds", "seconds_per_run", "version")
        return all(key in new and (key in varying or holds(new[key], old[key])) for key in old)
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def test_format_1_keeps_its_fields_and_their_meaning(comparison):
    comparison.write("table.json")
    comparison.write("table.csv")
    written, kept = (
        json.loads(path.read_text()) for path in (Path("table.json"), FIXTURES / "format-1.json")
    )
    assert holds(written, kept)
    assert holds(csv_rows("table.csv"), csv_rows(FIXTURES / "format-1.csv"))


def test_the_command_writes_every_kind_of_file(files, capsys):
    outputs = "-o t.csv -o t.json -o t.md --plot t.png"
    assert run(f"compare a.txt b.txt -k 4 -L 4 --methods ohckc --reference-limit 0 {outputs}".split()) == 0
    means = [row["mean"] for row in json.loads(Path("t.json").read_text())["rows"]]
    assert [float(row["mean"]) for row in csv_rows("t.csv")] == means
    markdown = Path("t.md").read_text()
    assert "format 1" in markdown and f"| {means[1]:.2f} |" in markdown
    assert f"{means[1]:.2f}" in capsys.readouterr().out
    assert Path("t.png").read_bytes().startswith(b"\x89PNG")


def test_a_name_is_neither_a_formula_nor_markup():
    name = "=1+1 | <script> $x_$"
    comparison = ckc.compare({name: six_vertices()}, "ohckc", runs=1, reference_limit=0)
    comparison.write("t.csv")
    comparison.write("t.md")
    comparison.plot("t.svg")
    assert csv_rows("t.csv")[0]["case"] == f"'{name}"
    assert r"| =1+1 \| \<script\> \$x\_\$ |" in Path("t.md").read_text()
    assert not [node for node in ElementTree.parse("t.svg").iter() if node.tag.endswith("script")]


def test_a_comparison_without_a_solution_can_be_drawn():
    ckc.compare(six_vertices(L=1), "ohckc", reference_limit=0).plot("t.pdf")
    assert Path("t.pdf").read_bytes().startswith(b"%PDF")


def test_no_input_is_overwritten():
    ckc.generate("uniform", 9, "points.csv")
    comparison = ckc.compare("points.csv", "ohckc", k=2, format="points", runs=1, reference_limit=0)
    with pytest.raises(ckc.InputError, match="is an input"):
        comparison.write("points.csv")


def test_the_frame_has_a_row_for_each_case_and_method(comparison):
    assert comparison.to_frame()[["case", "method"]].values.tolist() == [["six", "ohckc"], ["six", "ohckc+"]]
