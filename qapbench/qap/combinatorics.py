"""Factoradic numbers, plain changes, and the sequence of starts that Íris makes from them.

A permutation of 0 to n - 1 can be built by inserting 0, 1, 2, ... in turn, where item i has i + 1
places to choose from. Digit i of a factoradic number has i + 1 values too, so n digits describe
one permutation. The orders here differ only in which digit changes fastest, and in the end from
which a digit counts its places.

Numbers are Python integers of any size. The compiled forms of the loops, which the strategies use,
are in `kernels/search/plain_changes.pyx`.
"""

import math
from collections.abc import Iterator, Sequence


def to_factoradic(number: int, length: int) -> list[int]:
    """Write a number in the factorial number system.

    Parameters
    ----------
    number : int
        A number from 0 to `length`! - 1.
    length : int
        How many digits to give.

    Returns
    -------
    list of int
        The digits, least significant first. Digit i is worth i! and lies from 0 to i.

    Raises
    ------
    ValueError
        If the number is out of range.

    Examples
    --------
    19 is 1 × 1! + 0 × 2! + 3 × 3!:

    >>> from qapbench.qap.combinatorics import to_factoradic
    >>> to_factoradic(19, 4)
    [0, 1, 0, 3]
    """
    _check_range(number, length)
    digits = []
    for radix in range(1, length + 1):
        number, digit = divmod(number, radix)
        digits.append(digit)
    return digits


def from_factoradic(digits: Sequence[int]) -> int:
    """Read a number from its factoradic digits, as the inverse of :func:`to_factoradic`.

    Parameters
    ----------
    digits : sequence of int
        The digits, least significant first. Digit i is worth i! and lies from 0 to i.

    Returns
    -------
    int
        The number.

    Raises
    ------
    ValueError
        If a digit is out of range.

    Examples
    --------
    >>> from qapbench.qap.combinatorics import from_factoradic
    >>> from_factoradic([0, 1, 0, 3])
    19
    """
    number = 0
    for place, digit in reversed(list(enumerate(digits))):
        if not 0 <= digit <= place:
            raise ValueError(f"factoradic digit {place} must lie in 0..{place}, not be {digit}")
        number = number * (place + 1) + digit
    return number


def plain_changes(n: int) -> Iterator[int]:
    """Generate the n! - 1 swaps of neighbours that lead through all permutations.

    This is the order of Steinhaus, Johnson and Trotter. The last item sweeps from end to end, and
    between its sweeps the other items make one step of their own plain changes.

    Parameters
    ----------
    n : int
        The number of items.

    Yields
    ------
    int
        A 0-based position, whose item changes places with the next one.

    Examples
    --------
    >>> from qapbench.qap.combinatorics import plain_changes
    >>> p = [0, 1, 2]
    >>> for i in plain_changes(3):
    ...     p[i], p[i + 1] = p[i + 1], p[i]
    ...     print(i, p)
    1 [0, 2, 1]
    0 [2, 0, 1]
    1 [2, 1, 0]
    0 [1, 2, 0]
    1 [1, 0, 2]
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
    """Find the permutation that a number of plain changes make of the identity.

    Parameters
    ----------
    rank : int
        The number of changes, from 0 to n! - 1.
    n : int
        The number of items.

    Returns
    -------
    list of int
        A permutation of 0 to n - 1.

    Raises
    ------
    ValueError
        If the rank is out of range.

    Examples
    --------
    >>> from qapbench.qap.combinatorics import plain_unrank
    >>> plain_unrank(2, 3)
    [2, 0, 1]
    """
    _check_range(rank, n)
    places = []
    for item in reversed(range(n)):
        rank, moves = divmod(rank, item + 1)
        places.append(moves if rank % 2 else item - moves)
    return _inserted(places[::-1])


def plain_rank(permutation: Sequence[int]) -> int:
    """Count the plain changes that lead from the identity to a permutation.

    It is the inverse of :func:`plain_unrank`.

    Parameters
    ----------
    permutation : sequence of int
        A permutation of 0 to n - 1.

    Returns
    -------
    int
        The rank, from 0 to n! - 1.

    Raises
    ------
    ValueError
        If the argument is not such a permutation.

    Examples
    --------
    >>> from qapbench.qap.combinatorics import plain_rank
    >>> plain_rank([2, 0, 1])
    2
    """
    if sorted(permutation) != list(range(len(permutation))):
        raise ValueError(f"not a permutation of 0..{len(permutation) - 1}")
    rank = 0
    for item in range(len(permutation)):
        place = [other for other in permutation if other <= item].index(item)
        rank = rank * (item + 1) + (place if rank % 2 else item - place)
    return rank


def iris_permutation(index: int, n: int) -> list[int]:
    """Find Í(index, n), a start of Íris, by Algorithm 3.2 of the Íris dissertation.

    Each factoradic digit of the index says where to insert one item. Digits count places from the
    right at first, and each odd digit switches the end from which the later digits count. So
    Í(0, n) is the identity, and Í(1, n) is the identity reversed.

    Parameters
    ----------
    index : int
        The place in the sequence, from 0 to n! - 1.
    n : int
        The number of items.

    Returns
    -------
    list of int
        A permutation of 0 to n - 1. Each index gives a different one.

    Raises
    ------
    ValueError
        If the index is out of range.

    Examples
    --------
    >>> from qapbench.qap.combinatorics import iris_permutation
    >>> [iris_permutation(index, 4) for index in (0, 1, 19)]
    [[0, 1, 2, 3], [3, 2, 1, 0], [2, 1, 0, 3]]
    """
    places, from_left = [], False
    for item, digit in enumerate(to_factoradic(index, n)):
        places.append(digit if from_left else item - digit)
        from_left ^= digit % 2 == 1
    return _inserted(places)


def regular_iris_permutation(index: int, n: int) -> list[int]:
    """Find Ǐ(index, n), the variant of Í that follows true plain changes.

    It is built as :func:`iris_permutation` is, but each digit counts from the end that plain
    changes would use. The two sequences differ from n = 5 on. The permutation's rank is the index
    with its factoradic digits reversed, so Ǐ(1, n) lies halfway through the plain changes.

    Parameters
    ----------
    index : int
        The place in the sequence, from 0 to n! - 1.
    n : int
        The number of items.

    Returns
    -------
    list of int
        A permutation of 0 to n - 1. Each index gives a different one.

    Raises
    ------
    ValueError
        If the index is out of range.

    Examples
    --------
    There are 120 permutations of five items:

    >>> from qapbench.qap.combinatorics import plain_rank, regular_iris_permutation
    >>> plain_rank(regular_iris_permutation(1, 5))
    60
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
