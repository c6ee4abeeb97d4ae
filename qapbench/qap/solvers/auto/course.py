"""Carries out `auto`'s plan: first any trials, and then the steps that they leave standing."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from itertools import pairwise

from qapbench._kernels.graph.graph_model import GraphModel
from qapbench._kernels.search import Search
from qapbench._kernels.search.breakout import BreakoutSearch
from qapbench._kernels.search.descent import polish
from qapbench.qap.analysis.labelling import canonical
from qapbench.qap.analysis.measures import SAMPLE
from qapbench.qap.analysis.structure import Structure, structure_of
from qapbench.qap.data.instance import Permutation, is_integral
from qapbench.qap.methods.budget import Budget, has_budget, part_of
from qapbench.qap.methods.embedding import embed
from qapbench.qap.methods.graph_matching import PATIENCE, matched_answers
from qapbench.qap.methods.graph_search import anneal, beam_answers
from qapbench.qap.methods.groups import Groups, best_of_rounds, cost_floor, find_groups
from qapbench.qap.methods.softassign import cooled_answers
from qapbench.qap.methods.workers import in_parallel
from qapbench.qap.search.numerics.graph import graph_of
from qapbench.qap.search.numerics.rounding import Rounded, rounded_copy
from qapbench.qap.solvers.auto.plan import (
    CANONICAL_ORDER_PAYS,
    Stage,
    Step,
    opening_for,
    plan_for,
    rounded_share,
)
from qapbench.qap.solvers.auto.settings import NOISE, STRUCTURED, Settings
from qapbench.qap.solvers.auto.table_phase import search_on_table

Action = Callable[[Search], Iterable[Permutation | list[int]] | None]
"""It searches until its stop rule, and may return other answers besides its best."""

_MOST_FOUNDERS = 8  # from each stage
_MOST_COOLING_STEPS = 10_000  # So many that the budget sets the pace.
_JUMP, _DIRECTED, _PATIENCE = 0.15, 0.75, 10  # as for `bls`, but soon making a long jump
_GROWTH = 5  # Each epoch ends when this many times as much has been spent as before it.
_LONG_RUN_SECONDS = 5  # on a usual processor
_SHORTEST_EPOCH = 200  # swaps for each facility


class Course:
    """One run of `auto`. It keeps the search's account of which method did what."""

    def __init__(self, search: Search, workers: int, settings: Settings | None = None) -> None:
        self._search, self._workers, self._given_settings = search, workers, settings
        self._answers: list[set[tuple[int, ...]]] = []  # of each stage of this epoch
        self._best_cost = search.best_cost
        self._seconds: dict[str, float] = {}
        search.seconds_by_method = self._seconds

    def run(self) -> None:
        search = self._search
        is_guided = search.start is not None or search.stop.target is not None
        if opening := opening_for(search.n, _budget_of(search)):
            self._take(search, opening, opening.share, search.start)
        for epoch in epochs_of(search):
            self._answers.clear()
            plan = plan_for(self._structure, epoch.n, _budget_of(epoch), is_guided=is_guided)
            costs = {}
            if plan.trial_share:
                floor = cost_floor(epoch.model)
                for step in reversed(plan.steps):  # The last must not see the others' answers.
                    costs[step] = self._take(epoch, step, plan.trial_share, None) - floor
            for step in plan.chosen(costs):
                self._take(epoch, step, step.share, epoch.permutation)

    def _take(self, epoch: Search, step: Step, share: float, start: Permutation | None) -> int:
        """Returns the best cost that the step reaches."""
        if not has_budget(epoch):
            return epoch.best_cost
        began = epoch.seconds
        with part_of(epoch, share, start) as search:
            *earlier, last = step.stages
            for stage in earlier:
                with part_of(search, stage.share, search.permutation) as part:
                    self._act(part, stage)
            self._act(search, last)
        self._seconds[step.method] = self._seconds.get(step.method, 0) + epoch.seconds - began
        if search.best_cost < self._best_cost:
            self._best_cost, self._search.found_by = search.best_cost, step.method
        return search.best_cost

    def _act(self, search: Search, stage: Stage) -> None:
        """If it pays, floats are searched rounded, and the answer finished in full precision."""
        if not has_budget(search):
            return
        share = rounded_share(stage, search.n, _budget_of(search))
        if not share or (rounded := self._rounded) is None:
            self._search_by(search, stage)
            return
        with part_of(search, share, search.start, rounded) as fork:
            self._search_by(fork, stage)
        STRUCTURED.walk_to_the_end(search, search.permutation)
        if search.permutation is not None:
            polish(search, search.permutation)

    def _search_by(self, search: Search, stage: Stage) -> None:
        everywhere = partial(self._on_each_worker, search)
        match stage.action:
            case "match":
                everywhere(_match)
            case "cool":
                everywhere(self._cool)
            case "walk":
                everywhere(lambda fork: self._settings.walk_to_the_end(fork, fork.permutation))
            case "beam":
                everywhere(partial(beam_answers, graph=self._graph))
            case "embed":
                everywhere(partial(embed, model=self._graph))
            case "anneal":
                everywhere(partial(anneal, graph=self._graph, heat=stage.heat))
            case "regroup" if self._groups:
                everywhere(partial(best_of_rounds, groups=self._groups))
            case "jump":
                everywhere(self._jump)
            case "breed":
                degree, founders = self._structure.mean_degree, self._founders()
                search_on_table(search, self._settings, degree, founders, self._workers)

    def _on_each_worker(self, search: Search, action: Action) -> None:
        """Has each worker search from the best so far, and keeps their answers."""
        start, answers = search.permutation, set[tuple[int, ...]]()

        def work(fork: Search, worker: int) -> None:
            if worker and start is not None:
                fork.submit(start)
            for answer in [*(action(fork) or ()), fork.permutation]:
                if answer is not None:
                    answers.add(tuple(map(int, answer)))

        in_parallel(search, self._workers, work)
        self._answers.append(answers)

    def _founders(self) -> list[list[int]]:
        """The best few answers of each stage so far, the cheapest first."""
        cost = self._search.model.cost
        ranked = (sorted(sorted(answers), key=cost)[:_MOST_FOUNDERS] for answers in self._answers)
        return sorted((list(answer) for best in ranked for answer in best), key=cost)

    def _cool(self, search: Search) -> None:
        for found in cooled_answers(search, _MOST_COOLING_STEPS, [self._settings.cooling_factor]):
            search.submit(found)
            return

    def _jump(self, search: Search) -> None:
        """Breakout search, which goes on from the best so far, even if that is of the opening."""
        start = self._search.permutation if search.permutation is None else search.permutation
        kernel = BreakoutSearch(search, _JUMP, _PATIENCE, _DIRECTED, least_recent=0, strong=0.2)
        kernel.run(search.next_start() if start is None else start)

    @cached_property
    def _structure(self) -> Structure:
        matrices = self._search.model.compact
        if self._search.n > SAMPLE and _budget_of(self._search) >= CANONICAL_ORDER_PAYS:
            matrices = canonical(matrices[0]), canonical(matrices[1])
        return structure_of(*matrices)

    @cached_property
    def _settings(self) -> Settings:
        return self._given_settings or (NOISE if self._structure.is_noise else STRUCTURED)

    @cached_property
    def _rounded(self) -> Rounded | None:
        search = self._search
        if is_integral(search.instance) or search.model.lane_bits < 64:
            return None
        start = search.next_start() if search.permutation is None else search.permutation
        optimum = polish(search, start)
        return None if optimum is None else rounded_copy(search.model, optimum)

    @cached_property
    def _graph(self) -> GraphModel:
        return GraphModel(graph_of(self._search.model, with_arcs=self._structure.is_sparse))

    @cached_property
    def _groups(self) -> Groups | None:
        return find_groups(self._search)


def _budget_of(search: Search) -> float:
    """What is left, in swaps for each facility."""
    return Budget.left_of(search).swaps / search.n


def _match(search: Search) -> None:
    for found in matched_answers(search, patience=PATIENCE):
        search.submit(found)


def epochs_of(search: Search) -> Iterator[Search]:
    """Divides a long run into forks of growing length, so that good answers come all along it.

    Each epoch begins afresh. A short run has only one.
    """
    budget, start, ends = Budget.left_of(search), search.start, [1]
    if budget.swaps > _LONG_RUN_SECONDS * budget.swaps_per_second:
        while budget.swaps >= _GROWTH * ends[-1] * _SHORTEST_EPOCH * search.n:
            ends.append(_GROWTH * ends[-1])
    for begin, end in pairwise([0, *ends]):
        if has_budget(search):
            with part_of(search, (end - begin) / (ends[-1] - begin), start) as epoch:
                yield epoch
