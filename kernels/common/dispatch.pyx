"""Shows Python which vector path `dispatch.hpp` chooses."""


cdef extern from "common/dispatch.hpp" namespace "qapbench":
    int widest_path()


def vector_path():
    """The widest that the processor has, unless QAPBENCH_SIMD is `avx2` or `off`."""
    return ("portable", "avx2", "avx512")[widest_path()]
