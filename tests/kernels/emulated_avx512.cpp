// Prints the fingerprints of swap tables on the path that its argument names, `portable` or
// `avx512`. SIMDe stands in for the wide instructions, so that any processor can run them.
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

#include <algorithm>
#include <string>
#include <type_traits>

#include "common/aligned.hpp"
#include "table_fingerprint.hpp"

// SIMDe 0.7 gives the first of these names a wrong definition, and lacks the others.
#undef _mm512_madd_epi16
#define _mm512_madd_epi16 simde_mm512_madd_epi16
#undef _mm512_cvtepi32_epi16
#undef _mm512_cmpeq_epi16_mask
typedef std::int32_t Ints __attribute__((vector_size(64)));
typedef std::int16_t Shorts __attribute__((vector_size(32)));
#define _mm512_cvtepi32_epi16(x) __m256i(__builtin_convertvector(Ints(x), Shorts))
#define _mm512_cmpeq_epi16_mask(a, b) \
    (_mm512_cmpge_epi16_mask(a, b) & _mm512_cmpge_epi16_mask(b, a))

namespace qapbench::portable {
#define VECTOR_BYTES 16
#include "swap/vector_table.hpp"
#undef VECTOR_BYTES
}  // namespace qapbench::portable

namespace qapbench::avx512 {
#define VECTOR_BYTES 64
#include "swap/vector_table.hpp"
#undef VECTOR_BYTES
}  // namespace qapbench::avx512

int main(int, char **arguments) {
    const auto pack =
        std::string(arguments[1]) == "avx512" ? avx512::pack_instance : portable::pack_instance;
    // These sizes lie on both sides of whole vectors, and of the longest rows of 32-bit and 64-bit
    // lanes that are shuffled.
    for (int n : {256, 257}) swap_table(pack, n, 1, 32, 500, true, 20);
    for (int n : {20, 33, 64, 65, 100})
        for (int terms : {1, 2})
            for (bool narrow : {true, false}) {
                swap_table(pack, n, terms, 16, 5, narrow, 20);
                swap_table(pack, n, terms, 32, 500, narrow, 20);
                swap_table(pack, n, terms, 64, 1 << 24, narrow, 20);
            }
}
