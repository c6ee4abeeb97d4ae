"""A small random generator with explicit state (SplitMix64), the same on every machine."""

from libc.stdint cimport uint64_t

ctypedef uint64_t Rng  # any value is a valid state, so a seed is one


cdef inline uint64_t next_bits(Rng* rng) noexcept nogil:
    rng[0] += 0x9E3779B97F4A7C15ULL
    cdef uint64_t z = rng[0]
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL
    return z ^ (z >> 31)


cdef inline int random_below(Rng* rng, int bound) noexcept nogil:
    """An integer in [0, bound)."""
    return <int>(((next_bits(rng) >> 32) * <uint64_t>bound) >> 32)


cdef inline double uniform(Rng* rng) noexcept nogil:
    """A float in [0, 1)."""
    return (next_bits(rng) >> 11) * (1.0 / 9007199254740992.0)


cdef inline void shuffle(Rng* rng, int* items, int count) noexcept nogil:
    cdef int i, j
    for i in range(count - 1, 0, -1):
        j = random_below(rng, i + 1)
        items[i], items[j] = items[j], items[i]
