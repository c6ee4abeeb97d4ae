from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any

from qapbench._kernels.search import Search
from qapbench.core.errors import InputError, unknown
from qapbench.core.parameters import Parsed
from qapbench.core.strategy import Strategy, strategy
from qapbench.qap.methods.workers import Workers, in_parallel
from qapbench.qap.solvers import STRATEGIES

Member = str | Mapping[str, Any]

_FIRST_MINOR_REVISION = 12  # The part after the point, if every member is at revision 1.
_CANDIDATES = [name for name in STRATEGIES.names() if name != "portfolio"]


def _parts(member: Member) -> tuple[Strategy, dict[str, Any]]:
    """A member's strategy, and all its parameters."""
    given = {"name": member} if isinstance(member, str) else {**member}
    name = given.pop("name", None)
    if name is None:
        raise InputError(f"portfolio: the member {member!r:.60} has no name")
    if name == "portfolio" or "function" in given or "command" in given or ":" in name:
        raise InputError(f"portfolio: a member must be another built-in strategy, not {name}")
    if name not in _CANDIDATES:
        raise unknown("portfolio member", name, _CANDIDATES)
    parameters = STRATEGIES[name].validate(given)
    if parameters.get("workers", 1) != 1:
        raise InputError(f"portfolio: each member has one core, so {name} cannot have workers")
    return STRATEGIES[name], parameters


def _checked(members: object) -> list[Member]:
    """Each member as its name, with only the parameters that differ from their defaults."""
    if not isinstance(members, list | tuple) or not members:
        raise TypeError
    short: list[Member] = []
    for member, parameters in map(_parts, members):
        defaults = member.validate({})
        changed = {key: value for key, value in parameters.items() if value != defaults[key]}
        short.append({"name": member.name} | changed if changed else member.name)
    return short


_MEMBERS = Parsed(_checked, "a list such as [tabu, {name: concentric, k: 2}]")


@strategy(revision=1)
def portfolio(
    search: Search,
    *,
    members: Annotated[Sequence[Member], _MEMBERS] = ("tabu", "concentric"),
    workers: Workers = 2,
) -> None:
    """Several strategies at once on separate cores; the best answer wins.

    Spare workers run the members again, each with other random numbers. More members than workers
    run in rounds, which share the limits evenly. The iterations are the sum of the members' own.
    """
    team = [_parts(member) for member in members]
    rounds = -(-len(team) // workers)
    for done in range(rounds):
        share, left = rounds - done, search.iterations_left
        turn = search.fork(
            search.seconds_left / share,
            None if left is None else -(-left // share),
            None if done else search.start,
        )

        def work(fork: Search, index: int, first: int = done * workers) -> None:
            member, parameters = team[(first + index) % len(team)]
            member.function(fork, **parameters)

        in_parallel(turn, workers, work)
        search.join([turn])
        if not search.running():
            break


def _revision(parameters: Mapping[str, Any]) -> str:
    """Its revision rises with those of its members, since they decide its results."""
    members = {_parts(member)[0].name for member in parameters["members"]}
    raised = sum(int(STRATEGIES[name].revision) - 1 for name in members)
    return f"{portfolio.revision}.{_FIRST_MINOR_REVISION + raised}"


portfolio = replace(portfolio, revision_by_parameters=_revision)
