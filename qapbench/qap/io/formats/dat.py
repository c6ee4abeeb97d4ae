"""QAPLIB's format: n, the flow matrix, the distance matrix, and perhaps a linear term."""

import logging
import os
import re
from pathlib import Path
from typing import TextIO

import numpy as np

from qapbench.core.errors import InputError
from qapbench.core.reading import Reading
from qapbench.files.text import open_text
from qapbench.qap.bounds import lower_bound
from qapbench.qap.data.instance import Instance
from qapbench.qap.data.matrices import LARGEST_N, LabelledMatrix, Matrix
from qapbench.qap.io.formats.scanner import Numbers, Words, line_widths, scan_with_comments

_ROUNDING = 1e-9
_ROLE = re.compile(
    r"(?P<flow>(?<![a-z])(flows?|flux|flujos?)(?![a-z])|fluss|^\W*(matrix|name)?\W*f\W*$)"
    r"|(?P<distance>dist[aâá]n|(?<![a-z])dist(?![a-z])|entfernung|^\W*(matrix|name)?\W*d\W*$)",
    re.IGNORECASE,
)


def read_own_dat(path: Path) -> tuple[Instance, Reading]:
    """A user's file, in which titles that name the matrices outrank their order."""
    with open_text(path) as stream:
        parser = _Parser(stream, str(path))
    turned, remarks = parser.text.order()
    instance = _instance(parser, turned)
    remarks += parser.text.remarks()
    parts, stated = ["flows", "distances"], instance.best_known
    parts += ["a linear term"] * (instance.linear is not None)
    if stated is not None and stated < (bound := lower_bound(instance)) - _ROUNDING * abs(bound):
        instance.best_known = None
        remarks.append(
            f"left out its best-known cost of {stated}, below the lower bound of {bound}"
        )
    elif stated is not None:
        parts.append(f"a best-known cost of {stated}")
    content = f"{', '.join(parts[:-1])} and {parts[-1]}"
    summary = f"{path}: QAPLIB's format, with n = {instance.n:,}, {content}."
    return instance, Reading(summary + parser.text.summary(), remarks)


def read_dat(path: Path) -> Instance:
    """The matrices in the file's order, as the catalogue has them."""
    with open_text(path) as stream:
        return parse_dat(stream, str(path))


def parse_dat(stream: TextIO, origin: str) -> Instance:
    return _instance(_Parser(stream, origin), turned=False)


def _instance(parser: "_Parser", turned: bool) -> Instance:
    origin, (stack, optimum, solution) = parser.origin, parser.finish()
    matrices = [stack[1], stack[0], *stack[2:]] if turned else list(stack)
    try:
        flow, distance, *linear = map(LabelledMatrix, ("flow", "distance", "linear"), matrices)
        instance = Instance(flow, distance, linear[0] if linear else None, best_known=optimum)
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
    if solution is not None:
        costs = [instance.cost(each) for each in (solution, np.argsort(solution))]
        if optimum is None:
            instance.best_known = min(costs) if turned else costs[0]
        elif not np.isclose(costs, optimum, _ROUNDING).any():
            instance.best_known = None
            logging.getLogger(__name__).warning(
                f"{origin}: the solution at its end costs {costs[0]}, and not {optimum} as "
                "stated, so it gives no best-known cost"
            )
    return instance


def write_dat(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Writes the n by n matrices, padding included. Floats keep all their digits."""
    with Path(path).open("w", encoding="ascii") as stream:
        stream.write(f"{instance.n}\n")
        for matrix in (instance.flow, instance.distance, instance.linear):
            if matrix is not None:
                stream.write("\n")
                stream.writelines(" ".join(map(str, row.tolist())) + "\n" for row in matrix)


class _Text:
    """The titles and comments of a file, and what they say of its matrices."""

    def __init__(self) -> None:
        self.count = 0
        self.first = ""
        self.numeric: list[str] = []
        self.titles: dict[int, tuple[str, list[str | None]]] = {}

    def add(self, words: Words, matrix: int | None) -> None:
        """`matrix` is the one that it stands before. The nearest line to name a role counts."""
        text = " ".join(words.tokens)
        quoted = f"line {words.line} ({text[:40] + '...' * (len(text) > 40)!r})"
        self.count += 1
        self.first = self.first or quoted
        if words.mostly_numbers and not words.is_comment:
            self.numeric.append(quoted)
        if matrix is not None and (roles := [role.lastgroup for role in _ROLE.finditer(text)]):
            self.titles[matrix] = quoted, list(dict.fromkeys(roles))

    def order(self) -> tuple[bool, list[str]]:
        """Whether the distances come first, and any remark on that."""
        (first, before), (second, after) = (self.titles.get(at, ("", [])) for at in (0, 1))
        if (before, after) == (["distance"], ["flow"]):
            return True, [
                f"took the distances first and then the flows, as {first} and {second} say"
            ]
        against = [first] * (before[:1] == ["distance"]) + [second] * (after[:1] == ["flow"])
        if not against:
            return False, []
        return False, [
            f"took the flows first, as is usual, despite {' and '.join(against)}; if the distances "
            "come first, title the matrices 'Distance' and 'Flow'"
        ]

    def remarks(self) -> list[str]:
        remarks = [
            f"skipped {line} as text, though it is mostly numbers" for line in self.numeric[:3]
        ]
        more = len(self.numeric) - 3
        return remarks + [f"skipped {more:,} more of that kind"] * (more > 0)

    def summary(self) -> str:
        if self.count > 1:
            return f" Skipped the text on {self.count:,} lines, first on {self.first}."
        return f" Skipped the text on {self.first}." if self.count else ""


class _Parser:
    """The numbers of a file so far. Line breaks matter only to tell an optimum apart."""

    def __init__(self, stream: TextIO, origin: str) -> None:
        self.origin = origin
        self.n = 0
        self.count = -1  # Of the numbers after n.
        self.runs: list[Numbers] = []
        self.suspect: Words | None = None
        self.skipped = 0
        self.text = _Text()
        for piece in scan_with_comments(stream, origin):
            if isinstance(piece, Numbers):
                self.add(piece)
                continue
            self.text.add(piece, self._next_matrix())
            if not piece.is_comment:
                self.skip(piece)

    def add(self, numbers: Numbers) -> None:
        if not self.runs:
            self.n = self._size(numbers)
        self.runs.append(numbers)
        self.count += len(numbers.values)
        # Decimal commas can double the count, and get a message of their own at the end.
        if self.count > 6 * self.n**2 + 1000:
            raise self._error(f"too many numbers: {self._needs()}, but there are far more")

    def skip(self, words: Words) -> None:
        """Text without a comment mark may stand before, between and after the matrices."""
        if self.runs:
            beside_n = int(self.runs[0].widths[0]) - 1
            extra = self.count % self.n**2
            at_the_end = extra in (1, 2, self.n, self.n + 1) and self.count > 2 * self.n**2
            between = extra in (0, beside_n if beside_n < 3 else 0) or at_the_end
            self.skipped += words.numbers * words.mostly_numbers
            if not between or words.is_data or self.skipped >= max(self.n**2 - 1, 3):
                raise self._error(words.fault)
        if words.numbers > (self.suspect.numbers if self.suspect else 0) and (
            words.mostly_numbers or words.tokens[0].isdigit() or self.runs
        ):
            self.suspect = words

    def finish(self) -> tuple[Matrix, int | float | None, Matrix | None]:
        """The two or three matrices, and any best-known cost and solution."""
        if not self.runs:
            raise self._error("there is no line of numbers; the file should start with n")
        n, count = self.n, self.count
        lines, widths = line_widths(self.runs)
        self._check_commas()
        exact = count in (2 * n * n, 3 * n * n)
        extra = count - 1 in (2 * n * n, 3 * n * n)
        first = extra and widths[0] == 2
        last = extra and widths[-1] == 1 and not (first or exact)
        if not (exact or first or last) and (dialect := self._dialect(widths)):
            return dialect
        odd = _odd_row(n, widths)
        # A file with an optimum that lacks one entry has the count of a file with no optimum.
        lost = odd is not None and widths[odd] == n - 1 and _sets_one_apart(widths, odd)
        if lost or not (exact or first or last):
            nearest = 2 * n * n if count < 2.5 * n * n else 3 * n * n
            amount = "few" if lost or count < nearest else "many"
            place = f"the last is on line {lines[-1]}"
            if odd is not None:
                place = f"line {lines[odd]} has {widths[odd]} where other rows have {n}"
            found = count - (lost and exact)
            raise self._error(
                f"too {amount} numbers: {self._needs()}, but there are {found}; {place}"
            )
        values = np.concatenate([run.values for run in self.runs])
        self.runs.clear()
        optimum = values[1 if first else -1].item() if first or last else None
        matrices = values[1 + first : len(values) - last].reshape(-1, n, n)
        return matrices, _cost(optimum), None

    def _next_matrix(self) -> int | None:
        """The index of the matrix that would begin here, if any."""
        if not self.runs:
            return 0
        beside_n = int(self.runs[0].widths[0]) - 1
        index, extra = divmod(self.count - (beside_n if beside_n < 3 else 0), self.n**2)
        return None if extra else index

    def _dialect(self, widths: Matrix) -> tuple[Matrix, int | float | None, Matrix | None] | None:
        """Reads a variant with n, a bound and the best cost on top, or a solution at the end."""
        n, values = self.n, np.concatenate([run.values for run in self.runs])
        top = int(widths[0]) if widths[0] <= 3 else 1
        stated = values[top - 1].item() if top > 1 else None
        if top == 3 and (values[1] > 0 and values[1] != stated):
            return None
        # For 0, 1 or 2 numbers besides the permutation: where it may begin, and where its cost is.
        endings: dict[int, list[tuple[int, int | None]]] = {0: [(0, None)], 1: [(0, n), (1, 0)]}
        endings[2] = [(2, 1)]
        for count in (3, 2):
            end = top + count * n * n
            if end not in np.cumsum(widths):
                continue
            matrices, rest = values[top:end].reshape(-1, n, n), values[end:]
            if top == 3 and not len(rest):
                return matrices, _cost(stated) or None, None
            for first, at in endings.get(len(rest) - n, []):
                solution = rest[first : first + n] - rest[first : first + n].min()
                if n > 2 and rest[first:][:n].min() in (0, 1) and set(solution) == set(range(n)):
                    cost = stated if at is None else rest[at].item()
                    return matrices, _cost(cost), solution.astype(np.intp)
        return None

    def _size(self, numbers: Numbers) -> int:
        n, place = numbers.values[0].item(), f"line {numbers.lines[0]}"
        if n < 1 or n % 1:
            raise self._error(f"{place}: the first number must be the size n, but is {n}")
        if n > LARGEST_N:
            raise self._error(f"{place}: n = {n} is above the limit of {LARGEST_N:,}")
        return int(n)

    def _check_commas(self) -> None:
        """Refuses a file whose count would be right if its commas were inside the numbers."""
        commas = [run for run in self.runs if run.commas]
        rest, square = self.count - sum(run.commas for run in commas), self.n**2
        valid = {2 * square, 2 * square + 1, 3 * square, 3 * square + 1}
        if commas and rest in valid and (self.count not in valid or self.count - rest == square):
            raise self._error(
                f"{commas[0].first_comma} is ambiguous, as it could be read two ways: as one "
                "number or as two; write decimals with a point, and thousands without a comma"
            )

    def _needs(self) -> str:
        square = self.n**2
        return f"n = {self.n} needs {2 * square} after it ({3 * square} with a linear term)"

    def _error(self, message: str) -> InputError:
        hint = f"\nskipped as a title: {self.suspect.fault}" if self.suspect else ""
        joint = "," if message.startswith("line") else ":"
        return InputError(f"{self.origin}{joint} {message}{hint}")


def _cost(stated: float | None) -> int | float | None:
    return int(stated) if stated is not None and stated % 1 == 0 else stated


def _odd_row(n: int, widths: Matrix) -> int | None:
    """In a file of one row a line, the index of the only row of another length."""
    rows = widths[1:-1] if widths[-1] == 1 else widths[1:]
    odd = np.flatnonzero(rows != n)
    regular = n > 2 and widths[0] <= 2 and len(rows) in (2 * n, 3 * n)
    return int(odd[0]) + 1 if regular and len(odd) == 1 else None


def _sets_one_apart(widths: Matrix, short: int) -> bool:
    """Whether a number stands where an optimum would, and is not the rest of the short row."""
    return bool((widths[0] == 2 and short != 1) or (widths[-1] == 1 and short != len(widths) - 2))
