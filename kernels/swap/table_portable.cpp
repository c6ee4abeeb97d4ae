// The swap table in 16-byte vectors, which any GCC or Clang target has: SSE2, NEON or scalars.
#include <algorithm>
#include <type_traits>

#include "swap/swap_table.hpp"

namespace qapbench::portable {
#define VECTOR_BYTES 16
#include "swap/vector_table.hpp"
}  // namespace qapbench::portable
