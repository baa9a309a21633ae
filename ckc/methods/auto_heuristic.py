"""The default heuristic: our search on every thread."""

from ckc.auto.finishing import run_default
from ckc.auto.rounds import patience, play_round, round_length
from ckc.auto.searcher import Graphs, Searcher, find_start
from ckc.solve import Solve

_MOST_PATIENCES = 5


def run(solve: Solve) -> None:
    run_default(solve, search)


def search(solve: Solve) -> None:
    start, graphs = find_start(solve), Graphs(solve)
    if solve.done():
        return
    searchers = [Searcher(solve, graphs, start, stream) for stream in range(solve.settings.threads)]
    solve.stage = "searching"
    spent = improved_at = 0
    enough = patience(solve.problem)
    while not solve.done():
        stalled = spent - improved_at > enough or spent > _MOST_PATIENCES * enough
        if stalled and solve.settings.time_limit is None:
            return
        upper, work = solve.upper, round_length(spent)
        play_round(solve, searchers, work)
        spent += work
        if solve.upper < upper:
            improved_at = spent
