"""The search for a large problem: rounds of jobs that run side by side.

A job sees only what was known when its round began, so timing cannot change the answer.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from ckc.arrays import NONE, Ints, Solution
from ckc.distances import PointDistances
from ckc.large.assignment import assign
from ckc.large.bounding import Arena, Bounder
from ckc.large.coarse import Coarse
from ckc.large.floating import Floating, Stage
from ckc.large.parts import Search, inner_solve
from ckc.large.plans import Plan, best_of
from ckc.large.point_bound import PointArena
from ckc.large.seeding import fresh_start, shaken_start, unshaken_start
from ckc.large.sizes import MOST_PAIRS, pairs_within
from ckc.large.space import Space
from ckc.large.table_bound import TableArena
from ckc.methods.checkpoints import OutOfTime, checkpoint_of
from ckc.solve import Solve
from ckc.threads import side_by_side

Rng = np.random.Generator
Job = Callable[[Rng], Plan | None]

_ROUGH = (Stage(40, 1, 5), Stage(40, 2, 10), Stage(100, 3, 8, 0.02))
_SHAPING = (Stage(100, 1, 10), Stage(100, 2, 50), Stage(100, 3, 50))
_POLISHING = (Stage(300, 4, 30), Stage(1000, 5, 15, 0.01))
_WORK_A_SECOND = 400_000_000
_FLOATED_CELLS_A_SECOND = 12_000
_MERGING_PAYS = 40  # clients for each center
_NOTABLE_GAIN = 0.002
_PATIENCE, _MOST_ROUNDS, _MOST_VAIN_ROUNDS = 2, 7, 12


class LargeSearch:
    def __init__(self, solve: Solve) -> None:
        self._solve, self._problem, self._check = solve, solve.problem, checkpoint_of(solve)
        distances, n, k = self._problem.distances, len(self._problem.clients), self._problem.rules.k
        self._space = (
            Space(self._problem, distances, self._check) if isinstance(distances, PointDistances) else None
        )
        self._coarse = Coarse(solve, self._space, self._check) if n >= _MERGING_PAYS * k else None
        self._best = None if solve.best is None else Plan(solve.upper, solve.best)
        self._bounder: Bounder | None = None
        self._whole: Search | None = None
        self.rounds = self._gained_in = 0
        # About as much as one floating takes, so that no job keeps the others waiting for long.
        self._work = int(_WORK_A_SECOND * min(6, max(0.7, min(n, 100 * k) / _FLOATED_CELLS_A_SECOND)))

    def stalled(self) -> bool:
        if self._best is None:
            return self.rounds >= _MOST_VAIN_ROUNDS
        return self.rounds >= _MOST_ROUNDS or self.rounds - self._gained_in > _PATIENCE + 1

    def play_round(self) -> None:
        solve, before = self._solve, self._best
        plans = side_by_side(self._do, enumerate(self._jobs()), solve.settings.threads)
        self._best = best_of([before, *plans])
        if self._best and self._best is not before:
            solve.offer(self._best.solution, on_tie=True)
            if before is None or self._best.radius < before.radius * (1 - _NOTABLE_GAIN):
                self._gained_in = self.rounds
        if self._bounder:
            solve.raise_bound(self._bounder.lower)
        self.rounds += 1

    def _jobs(self) -> list[Job]:
        if not self.rounds and self._space:
            return [self._first_plan]
        jobs: list[Job] = []
        if self.rounds and not (self._bounder and self._bounder.finished):
            jobs += [self._raise_bound] if self._best or not self._space else []
        if self._space:
            jobs += [self._float_afresh, *[self._float_shaken if self._best else self._float_afresh] * 2]
        if self._whole or self._is_listable():
            jobs.append(self._search_whole)
        if self._coarse or not jobs:
            jobs.append(self._search_coarse)
        return jobs

    def _do(self, numbered: tuple[int, Job]) -> Plan | None:
        number, job = numbered
        with suppress(OutOfTime):
            return self._offered(job(np.random.default_rng([self._solve.settings.seed, self.rounds, number])))
        return None

    def _offered(self, plan: Plan | None) -> Plan | None:
        if plan and plan.radius < self._solve.upper:
            self._solve.offer(plan.solution)
        return plan

    def _first_plan(self, rng: Rng) -> Plan | None:
        assert self._space
        start = fresh_start(self._space, rng)
        plan = self._offered(assign(self._problem, *start, math.inf, rng, self._check, least=False))
        return best_of([plan, self._floated(start, _ROUGH, rng)])

    def _float_afresh(self, rng: Rng) -> Plan | None:
        assert self._space
        return self._floated(fresh_start(self._space, rng), self._stages(0, rng), rng)

    def _float_shaken(self, rng: Rng) -> Plan | None:
        assert self._space and self._best
        start = shaken_start(self._space, self._best, rng)
        return self._floated(start, self._stages(int(rng.integers(1, 3)), rng), rng)

    def _stages(self, skipped: int, rng: Rng) -> list[Stage]:
        """Short at first. Later they vary, since long shaping helps even data and can harm clustered data."""
        effort = 0.3 if self.rounds == 1 else 2 ** rng.uniform(-2, 1)
        shaping = [stage._replace(calls=math.ceil(effort * stage.calls)) for stage in _SHAPING[skipped:]]
        return shaping + [
            stage._replace(calls=stage.calls // (1 + (self.rounds == 1))) for stage in _POLISHING
        ]

    def _floated(
        self, start: tuple[Ints, Ints], stages: "list[Stage] | tuple[Stage, ...]", rng: Rng
    ) -> Plan | None:
        assert self._space
        floating = Floating(self._space, *start, rng)
        for stage in stages:
            floating.settle(stage)
        return self._assigned(floating.sites, floating.center_of, rng)

    def _assigned(self, sites: Ints, center_of: Ints, rng: Rng) -> Plan | None:
        limit = self._best.radius if self._best else math.inf
        return assign(self._problem, sites, center_of, limit, rng, self._check)

    def _search_coarse(self, rng: Rng) -> Plan | None:
        self._coarse = self._coarse or Coarse(self._solve, self._space, self._check)
        work = self._work if self._best else self._work << min(self.rounds, 3)
        if (found := self._coarse.search(self._best, work, rng)) is None:
            return None
        plan = self._offered(self._assigned(*found, rng))
        if not self._space:
            return plan
        stages = [stage._replace(calls=stage.calls // 2) for stage in (_SHAPING[-1], *_POLISHING)]
        return best_of([plan, self._floated(unshaken_start(self._space, *found), stages, rng)])

    def _is_listable(self) -> bool:
        """Whether it is time to search the problem itself, and its pairs in range are few enough."""
        if self._best is None:
            return (self.rounds > 0 or not self._coarse) and pairs_within(
                self._problem, math.inf
            ) <= MOST_PAIRS
        ripe = self.rounds > 1 or not self._space
        return ripe and pairs_within(self._problem, self._best.radius) <= MOST_PAIRS

    def _search_whole(self, rng: Rng) -> Plan | None:
        inner = self._whole.inner if self._whole else inner_solve(self._solve, self._problem)
        if self._best and self._best.radius < inner.upper:
            inner.offer(self._best.solution)
        if self._whole is None:
            start = inner.best or Solution(
                np.array(self._problem.required, np.int64), np.full(len(self._problem.clients), NONE)
            )
            self._whole = Search(inner, start, 0, self._check)
        return self._whole.advance(self._work * (1 if self._space else 2))

    def _raise_bound(self, rng: Rng) -> None:
        self._bounder = self._bounder or Bounder(partial(self._arena, rng), self._solve.lower, self._check)
        self._bounder.advance(3 * self._work)

    def _arena(self, rng: Rng) -> Arena:
        upper = self._best.radius if self._best else math.inf
        return (
            PointArena(self._space, upper, rng)
            if self._space
            else TableArena(self._problem, upper, self._check)
        )
