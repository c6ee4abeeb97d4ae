"""Shows Python which vector path `dispatch.hpp` chooses."""


cdef extern from "common/dispatch.hpp" namespace "qapbench":
    bint use_avx2()


def vector_path():
    """`avx2` where the processor has it, unless QAPBENCH_SIMD is `off`; otherwise `portable`."""
    return "avx2" if use_avx2() else "portable"
