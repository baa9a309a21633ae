"""Programs keep working: these names and arguments may be added to, and never removed or reordered."""

import inspect

import pytest

import ckc

RUN = "time_limit threads seed tidy progress"
ARGUMENTS = {
    # Those before the bar may be given by position.
    "read": "path | k L capacity uncapacitated distance own_demand sites distances open outliers columns "
    "format index decimal encoding",
    "solve_exact": f"problem method | {RUN} warm_start search solver proof",
    "solve_heuristic": f"problem method | {RUN} runs parameters client",
    "sweep": f"problem ks | {RUN} exact client",
    "cover": f"problem radius | {RUN} exact",
    "check": "problem solution proof |",
    "compare": "problems methods | suite data only sample runs time_limit reference_limit threads seed "
    "search warm_start solver parameters resume client progress",
    "generate": "kind n path | k seed side",
    "download": "suite data | mirror progress",
}


@pytest.fixture
def problem():
    return ckc.Problem.from_points([[0, 0], [1, 0], [5, 0]], k=2, capacity=2)


def test_the_public_names():
    assert set(ckc.__all__) == {*ARGUMENTS, "InputError", "Interrupted", "Problem", "Result"}
    assert issubclass(ckc.InputError, ValueError)
    assert issubclass(ckc.Interrupted, KeyboardInterrupt)


@pytest.mark.parametrize("name", ARGUMENTS)
def test_the_arguments(name):
    ordered, named = map(str.split, ARGUMENTS[name].split("|"))
    parameters = list(inspect.signature(getattr(ckc, name)).parameters)
    assert parameters[: len(ordered)] == ordered
    assert set(named) <= set(parameters)


def test_the_keywords_of_the_constructors():
    shared = {"k": 1, "demand": 1, "own_demand": "anywhere", "open": ["s"], "outliers": 0}
    shared |= {"capacity": 2, "ids": ["a", "b"], "site_ids": ["s"]}
    from_points = ckc.Problem.from_points([[0, 0], [3, 4]], sites=[[0, 0]], distance="euclidean", **shared)
    for made in (from_points, ckc.Problem.from_matrix([[0], [5]], **shared)):
        assert ckc.solve_exact(made.replace(k=1, own_demand="anywhere", open=["s"], outliers=0)).radius == 5


def test_the_attributes(problem):
    result = ckc.solve_exact(problem)
    promised = [
        (problem, "k own_demand outliers notes replace"),
        (result, "status radius lower_bound gap centers assignment unserved reason runs probes proof notes"),
        (result, "method seed seconds problem to_dict to_frame summary write plot"),
        (ckc.check(problem, result), "valid status radius certified_bound faults notes to_dict"),
        (ckc.cover(problem, 1), "status count lower_bound target_radius result to_dict"),
    ]
    assert [name for value, names in promised for name in names.split() if not hasattr(value, name)] == []


def test_the_json_keys(problem):
    keys = "format status radius lower_bound gap centers assignment unserved distance own_demand method seed"
    assert {*keys.split(), "seconds"} <= ckc.solve_heuristic(problem).to_dict().keys()
