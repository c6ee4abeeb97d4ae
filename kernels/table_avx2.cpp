// The swap table in AVX2. Nothing here runs unless has_avx2().
#include <algorithm>
#include <type_traits>

#include "swap_table.hpp"

#ifdef QAPBENCH_HAS_AVX2
#include <immintrin.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2")
#endif

namespace qapbench::avx2 {
#define VECTOR_BYTES 32
#include "vector_table.hpp"
}  // namespace qapbench::avx2

#ifdef __clang__
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif
#endif
