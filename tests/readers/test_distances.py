"""Separate sites, and distances as a labelled matrix or as one row a pair."""

from math import inf

import pytest
from samples import TABLES, facts, workbook

from ckc import InputError, read

EXPECTED = {"clients": ["a", "007"], "sites": ["s", "t"], "distances": [[1.5, 2], [inf, 4]]}
FORMS = {
    "pairs": TABLES["pairs"],
    "pairs with other headings": "Origin;Destination;Travel time (min)\na;s;1,5\na;t;2\n007;s;inf\n007;t;4\n",
    "pairs with a repeat": TABLES["pairs"] + "a,t,2.0\n",
    "matrix": TABLES["matrix"],
    "matrix with an empty cell": "from/to\ts\tt\na\t1,5\t2\n007\t\t4\n",
    "matrix in a workbook": workbook(Times=[[None, "s", "t"], ["a", 1.5, 2], ["007", None, 4]]),
}
CLIENTS = "name,x,y,demand\n007,0,0,5\na,3,4,6\n"
SITES = "name,x,y,capacity\nt,0,0,20\ns,6,8,10\n"


@pytest.mark.parametrize("form", FORMS)
def test_distances_stand_alone(loaded, form):
    assert facts(loaded(FORMS[form])).items() >= EXPECTED.items()


@pytest.mark.parametrize("form", [*FORMS, "transposed"])
def test_distances_are_matched_with_the_places_by_id(loaded, saved, form):
    distances = saved(FORMS.get(form, ",a,007\ns,1.5,inf\nt,2,4\n"), "distances")
    found = facts(loaded(CLIENTS, sites=saved(SITES, "sites"), distances=distances))
    assert found.items() >= {"clients": ["007", "a"], "sites": ["t", "s"]}.items()
    assert (
        found.items() >= {"demand": [5, 6], "capacity": [20, 10], "distances": [[4, inf], [2, 1.5]]}.items()
    )


def test_sites_without_distances_are_measured_by_their_coordinates(loaded, saved):
    found = facts(loaded(CLIENTS, sites=saved(SITES, "sites")))
    assert (found["distances"], found["own_demand"]) == ([[0, 10], [5, 5]], "anywhere")


@pytest.mark.parametrize("name", ["t", "the depot"])
def test_a_list_of_names_chooses_among_the_sites(loaded, saved, name):
    sites = saved(f"name\n{name}\n", "sites")
    found = facts(loaded(f",s,{name}\na,1,2\nb,3,4\n", sites=sites))
    assert (found["sites"], found["distances"]) == ([name], [[2], [4]])


def test_one_workbook_may_hold_everything(loaded):
    sheets = {"Sites": SITES, "Distances": TABLES["matrix"], "Towns": CLIENTS}
    book = workbook(**{name: [row.split(",") for row in text.split()] for name, text in sheets.items()})
    found = facts(loaded(book, sites="input", distances="input"))
    assert (found["demand"], found["capacity"], found["distances"]) == (
        [5, 6],
        [20, 10],
        [[4, inf], [2, 1.5]],
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (",b,a,c\na,1,0,2\nb,0,9,3\nc,3,2,0\n", [[0, 1, 2], [9, 0, 3], [2, 3, 0]]),
        ("a,b,c\na,0,1,2\nb,9,0,3\nc,2,3,0\n", [[0, 1, 2], [9, 0, 3], [2, 3, 0]]),
        (",a,b,c\na,,1,2\nb,,,3\nc,,,\n", [[0, 1, 2], [1, 0, 3], [2, 3, 0]]),
        ("from,to,km\na,b,1\nb,a,9\nb,c,3\nc,a,2\n", [[0, 1, inf], [9, 0, 3], [2, inf, 0]]),
    ],
)
def test_with_the_same_labels_on_both_sides_the_sites_are_the_clients(loaded, text, expected):
    assert (
        facts(loaded(text)).items() >= {"clients": list("abc"), "sites": None, "distances": expected}.items()
    )


def test_pairs_may_carry_demands_and_capacities(loaded):
    found = facts(loaded("client,site,distance,demand,capacity\na,s,1,5,9\na,t,2,5,8\nb,t,3,6,8\n"))
    assert (found["demand"], found["capacity"]) == ([5, 6], [9, 8])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TABLES["pairs"] + "a,t,3\n", "Row 5, column 'distance': '3' differs from '2', which row 3 gives"),
        (TABLES["pairs"] + "b,t,-3\n", "Row 5, column 'distance': the distance is '-3'"),
        (TABLES["pairs"] + ",t,3\n", "Row 5, column 'client': the client is empty"),
        (TABLES["matrix"] + "b,1,far\n", "Row 4, column 't': the distance is 'far'"),
        ("0,1,2\n1,0,3\n2,3,0\n", "a matrix needs labels"),
        ("0 1 2 5 1\n1 0 3 5 1\n2 3 0 4 1\n5 5 4 0 1\n1 1 1 1 0\n", "a matrix needs labels"),
        ("distance,name,other\n1,s,a\n", "--column client=NAME --column site=NAME"),
    ],
)
def test_bad_distances_are_named(refusal, text, words):
    assert words in refusal(text)


def test_an_id_that_is_spelt_in_two_ways_is_refused(loaded, saved):
    with pytest.raises(InputError, match=r"'7' match no id, and the clients '007' have no distances"):
        loaded(CLIENTS, distances=saved(TABLES["pairs"].replace("007", "7"), "distances"))


def test_san_francisco_alone_and_with_its_places(data):
    tracts, roads, stores = sorted((data / "san-francisco").glob("*.csv"))
    columns = {"client": "DestinationName", "site": "name"}
    alone = read(roads, k=4, columns=columns)
    placed = read(tracts, k=4, sites=stores, distances=roads, columns=columns)
    for problem in (alone, placed):
        client, site = problem.clients.index["060750479.01"], problem.sites.index["Store_1"]
        assert problem.distances.shape == (205, 16)
        assert problem.distances.between(client, site) == 671.5733459664615
        assert problem.amounts.demand[client] == 6540
    assert placed.clients.geographic
