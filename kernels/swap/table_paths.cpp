// Compiles the swap table for each vector path.
#include <algorithm>
#include <type_traits>
#ifdef __x86_64__
#include <immintrin.h>
#endif

#include "common/aligned.hpp"
#include "common/dispatch.hpp"
#include "swap/swap_table.hpp"

namespace qapbench {

#define VECTOR_CODE "swap/vector_table.hpp"
#include "common/for_each_path.hpp"

PackedInstance *new_packed_instance(const KernelMatrices &matrices) {
    return ON_VECTOR_PATH(pack_instance)(matrices);
}

}  // namespace qapbench
