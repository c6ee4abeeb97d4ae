"""Factoradic numbers, plain changes, and the maps between them that give Íris its starts.

A permutation of 0..n-1 can be built by inserting 0, 1, 2, ... in turn, where item i has i + 1
places to choose from. Digit i of a factoradic number has i + 1 values too, so n digits describe
one permutation. The orders here differ only in which digit changes fastest, and in the end from
which a digit counts its places.

Numbers are Python integers of any size. The fast forms of the loops are in
kernels/search/plain_changes.pyx.
"""

import math
from collections.abc import Iterator, Sequence


def to_factoradic(number: int, length: int) -> list[int]:
    """The digits, least significant first. Digit i is worth i! and lies in 0..i."""
    _check_range(number, length)
    digits = []
    for radix in range(1, length + 1):
        number, digit = divmod(number, radix)
        digits.append(digit)
    return digits


def from_factoradic(digits: Sequence[int]) -> int:
    number = 0
    for place, digit in reversed(list(enumerate(digits))):
        if not 0 <= digit <= place:
            raise ValueError(f"factoradic digit {place} must lie in 0..{place}, not be {digit}")
        number = number * (place + 1) + digit
    return number


def plain_changes(n: int) -> Iterator[int]:
    """The n! - 1 steps through all permutations (Steinhaus, Johnson and Trotter).

    Each is a position, whose item changes places with the next. The last item sweeps from end to
    end, and between its sweeps the others make one step of their own.
    """
    if n < 2:
        return
    leftwards = True
    yield from reversed(range(n - 1))
    for position in plain_changes(n - 1):
        yield position + leftwards
        leftwards = not leftwards
        yield from reversed(range(n - 1)) if leftwards else range(n - 1)


def plain_unrank(rank: int, n: int) -> list[int]:
    """The permutation that so many plain changes make of the identity."""
    _check_range(rank, n)
    places = []
    for item in reversed(range(n)):
        rank, moves = divmod(rank, item + 1)
        places.append(moves if rank % 2 else item - moves)
    return _inserted(places[::-1])


def plain_rank(permutation: Sequence[int]) -> int:
    """How many plain changes lead from the identity to this permutation."""
    if sorted(permutation) != list(range(len(permutation))):
        raise ValueError(f"not a permutation of 0..{len(permutation) - 1}")
    rank = 0
    for item in range(len(permutation)):
        place = [other for other in permutation if other <= item].index(item)
        rank = rank * (item + 1) + (place if rank % 2 else item - place)
    return rank


def iris_permutation(index: int, n: int) -> list[int]:
    """Í(index, n), by the dissertation's Algorithm 3.2.

    Digits count places from the right at first, and each odd digit changes the end for those after
    it. So Í(1, n) is the identity reversed.
    """
    places, from_left = [], False
    for item, digit in enumerate(to_factoradic(index, n)):
        places.append(digit if from_left else item - digit)
        from_left ^= digit % 2 == 1
    return _inserted(places)


def regular_iris_permutation(index: int, n: int) -> list[int]:
    """Ǐ(index, n): as Í, but with the ends of true plain changes. They differ from n = 5 on.

    Its rank is the index with its digits reversed, so Ǐ(1, n) lies halfway through the changes.
    """
    rank = 0
    for item, digit in enumerate(to_factoradic(index, n)):
        rank = rank * (item + 1) + digit
    return plain_unrank(rank, n)


def _inserted(places: Sequence[int]) -> list[int]:
    permutation: list[int] = []
    for item, place in enumerate(places):
        permutation.insert(place, item)
    return permutation


def _check_range(number: int, n: int) -> None:
    if not 0 <= number < math.factorial(n):
        raise ValueError(f"the number must be at least 0 and below {n}!")
