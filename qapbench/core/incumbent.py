"""The best answer of a run that is still under way, for another thread to read."""

import time
from collections.abc import Callable
from typing import Generic, TypeVar

AnswerT = TypeVar("AnswerT")
FoundT = TypeVar("FoundT")

_READING_SHARE = 0.02


class Incumbent(Generic[AnswerT]):
    """The run offers a function that builds its answer, so an offer that nobody reads is cheap."""

    def __init__(self, on_offer: Callable[[], None] | None = None) -> None:
        self.began = time.monotonic()
        self._on_offer = on_offer
        self._build: Callable[[], AnswerT] | None = None
        self._built: tuple[object, AnswerT | None] = None, None

    @property
    def seconds(self) -> float:
        """The time since the run began."""
        return time.monotonic() - self.began

    def offer(self, build: Callable[[], AnswerT]) -> None:
        """Replaces the answer. Any thread may call `build`, at any later time."""
        self._build = build
        if self._on_offer is not None:
            self._on_offer()

    def answer(self) -> AnswerT | None:
        """The same object until the next offer, or None before the first."""
        build, (source, answer) = self._build, self._built
        if build is not None and build is not source:
            answer = build()
            self._built = build, answer
        return answer


def offering(
    incumbent: Incumbent[AnswerT] | None, convert: Callable[[FoundT], AnswerT]
) -> Callable[[Callable[[], FoundT]], None] | None:
    """The `on_best` for a run whose answers are of another type, or None if nobody watches."""
    if incumbent is None:
        return None
    return lambda build: incumbent.offer(lambda: convert(build()))


def pause_after(work_seconds: float, least: float) -> float:
    """How long a reader should wait, so that a large instance's run hardly pays for its reading."""
    return max(least, work_seconds / _READING_SHARE)
