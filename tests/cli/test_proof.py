"""A proof's way from ``ckc exact --proof`` to ``ckc check --proof``."""

import json

import pytest
from command_line import ckc, refused

PROBLEM = "line.csv -k 2 --capacity 8"


@pytest.fixture
def proved(folder):
    assert ckc("exact", PROBLEM, "-o s.json --proof p.json").status == 0


def test_a_proof_certifies_the_optimum(proved):
    outcome = ckc("check", PROBLEM, "s.json --proof p.json --json")
    assert outcome.status == 0
    assert outcome.json.items() >= {"valid": True, "status": "optimal", "certified_bound": 8}.items()
    assert "optimal" in ckc("check", PROBLEM, "s.json --proof p.json").out


def test_a_worse_solution_gets_the_bound_and_is_not_called_optimal(proved, folder):
    (folder / "worse.json").write_text(json.dumps({"assignment": dict(zip("abcdef", "aaffff", strict=True))}))
    status, out, _ = ckc("check", PROBLEM, "worse.json --proof p.json")
    assert status == 0
    assert "Certified bound  8 (gap 25.00%)" in out
    assert "optimal" not in out


def test_a_proof_for_another_problem_fails(proved):
    outcome = ckc("check line.csv -k 2 --capacity 9 s.json --proof p.json --json")
    assert outcome.status == 1
    assert outcome.json.items() >= {"valid": False, "certified_bound": None}.items()


def test_what_is_no_proof_certifies_nothing(proved, folder):
    assert ckc("check", PROBLEM, "s.json --proof s.json").status == 1
    (folder / "p.json").write_text("{")
    assert "p.json" in refused("check", PROBLEM, "s.json --proof p.json")


def test_infeasibility_is_certified_too():
    assert ckc("exact line.csv -k 2 --capacity 5 -o s.json --proof p.json").status == 1
    outcome = ckc("check line.csv -k 2 --capacity 5 s.json --proof p.json --json")
    assert (outcome.status, outcome.json["status"]) == (0, "infeasible")
