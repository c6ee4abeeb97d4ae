// Compiles the swap table for each vector path.
#include <algorithm>
#include <type_traits>
#ifdef __x86_64__
// GCC 12 warns of the operands that its own AVX-512 intrinsics leave undefined on purpose.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>
#pragma GCC diagnostic pop
#endif

#include "common/aligned.hpp"
#include "common/dispatch.hpp"
#include "swap/swap_table.hpp"

namespace qapbench {

#define VECTOR_CODE "swap/vector_table.hpp"
#define WITH_AVX512
#include "common/for_each_path.hpp"

PackedInstance *new_packed_instance(const KernelMatrices &matrices) {
#ifdef __x86_64__
    // In a smaller table, most lanes of such wide vectors would be unused.
    if (matrices.n > 16 && widest_path() == AVX512) return avx512::pack_instance(matrices);
#endif
    return ON_VECTOR_PATH(pack_instance)(matrices);
}

}  // namespace qapbench
