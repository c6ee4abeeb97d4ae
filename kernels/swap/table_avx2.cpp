// The swap table in AVX2.
#include <algorithm>
#include <type_traits>

#include "swap/swap_table.hpp"

#ifdef QAPBENCH_HAS_AVX2
#include <immintrin.h>

BEGIN_AVX2
namespace qapbench::avx2 {
#define VECTOR_BYTES 32
#include "swap/vector_table.hpp"
}  // namespace qapbench::avx2
END_AVX2
#endif
