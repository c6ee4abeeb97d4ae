// Arithmetic on vectors of VECTOR_BYTES. A lane is one of the integers in a vector. Lanes are
// unsigned, so that sums may wrap around.
// `Narrow` promises that factors fit half a lane, where x86 has cheaper products.

#define INLINE inline __attribute__((always_inline))
// The swap table has many forms, which are slow to compile. So one copy of a SHARED function serves
// all its callers, and code that only sets something up is compiled for size.
#define SHARED __attribute__((noinline))
#define SET_UP __attribute__((noinline, cold))

#if VECTOR_BYTES > 16
#include "swap/x86_lanes.hpp"
#endif

// Uninitialised vectors. Unlike a buffer in each table, the stack stays in the cache however many
// tables a search holds. But some threads have only 128 kB of it, so more come from `heap`.
constexpr int MOST_VECTORS_ON_STACK = 16384 / VECTOR_BYTES;
#define SCRATCH(count, heap)         \
    ((count) > MOST_VECTORS_ON_STACK \
         ? (heap).at(0)              \
         : static_cast<V *>(__builtin_alloca_with_align((count) * sizeof(V), 8 * VECTOR_BYTES)))

template <class Lane, bool Narrow>
struct Lanes {
    using Signed = std::make_signed_t<Lane>;
    typedef Lane V __attribute__((vector_size(VECTOR_BYTES), may_alias));
    typedef Signed SignedV __attribute__((vector_size(VECTOR_BYTES), may_alias));
    static constexpr int WIDTH = VECTOR_BYTES / sizeof(Lane), BITS = 8 * sizeof(Lane);

    // One load instruction can broadcast 32 bits, but not 16. So a 16-bit value that is to be
    // broadcast is first stored twice in a row, as a `Wide`.
    using Wide = std::conditional_t<BITS == 16, std::uint32_t, Lane>;
    typedef Wide WideV __attribute__((vector_size(VECTOR_BYTES), may_alias));
    static constexpr int WIDE_VECTORS = sizeof(Wide) / sizeof(Lane);

    typedef Lane __attribute__((may_alias)) Item;
    static INLINE Item *items(V *vectors) { return reinterpret_cast<Item *>(vectors); }
    static INLINE const Item *items(const V *vectors) {
        return reinterpret_cast<const Item *>(vectors);
    }

    static INLINE V broadcast(Lane x) { return V{} + x; }
    static INLINE V lane_numbers() {
        V numbers{};
        for (int i = 0; i < WIDTH; i++) numbers[i] = i;
        return numbers;
    }
    static INLINE V equal(V a, V b) { return V(a == b); }
    static INLINE V min(V a, V b) { return a < b ? a : b; }

    // The least of the vectors that it sees, lane by lane: of those lanes whose top bit is clear,
    // read as unsigned, and of those whose top bit is set, read as signed.
    struct LeastOfIntegers {
        V clear;
        SignedV set;
        INLINE LeastOfIntegers() : clear(~V{} >> 1), set(~SignedV{}) {}
        INLINE void see(V x) { clear = min(clear, x), set = set < SignedV(x) ? set : SignedV(x); }
        INLINE V as_unsigned() const { return clear; }
        INLINE V as_signed() const { return V(set); }
    };
#if VECTOR_BYTES == 32
    // AVX2 has no minimum of 64-bit integers. But read as doubles, their complements have those two
    // at the two ends. None is a NaN or subnormal, as narrow deltas leave the top bits alone.
    struct LeastOfDoubles {
        __m256d clear, set;
        INLINE LeastOfDoubles() : clear(_mm256_set1_pd(-0.0)), set(_mm256_setzero_pd()) {}
        INLINE void see(V x) {
            clear = _mm256_min_pd(__m256d(~x), clear), set = _mm256_max_pd(__m256d(~x), set);
        }
        INLINE V as_unsigned() const { return ~V(clear); }
        INLINE V as_signed() const { return ~V(set); }
    };
    using Least = std::conditional_t<Narrow && BITS == 64, LeastOfDoubles, LeastOfIntegers>;
#else
    using Least = LeastOfIntegers;
#endif

    // Stores vector j of a row in the form that `broadcast_from` reads. That takes WIDE_VECTORS.
    static INLINE void widen(V x, std::ptrdiff_t j, V *out) {
        if constexpr (BITS == 16) {
#if VECTOR_BYTES > 16
            x86::interleave<BITS>(Raw(x), Raw(x), reinterpret_cast<Raw *>(out + 2 * j));
#else
            for (int i = 0; i < 2 * WIDTH; i++) out[2 * j + i / WIDTH][i % WIDTH] = x[i / 2];
#endif
        } else {
            out[j] = x;
        }
    }
    static INLINE V broadcast_from(const Wide *values, std::ptrdiff_t i) {
        Wide x;
        std::memcpy(&x, values + i, sizeof x);
        return V(WideV{} + x);
    }

    static INLINE Lane lowest(V x) {
#if VECTOR_BYTES > 16
        return x86::lowest<Lane>(Raw(x));
#else
        Lane least = x[0];
        for (int i = 1; i < WIDTH; i++) least = x[i] < least ? x[i] : least;
        return least;
#endif
    }

    // The index of the first lane that holds `wanted`. There must be one. No branch depends on it.
    static INLINE int find(const V *row, int count, Lane wanted) {
#if VECTOR_BYTES > 16
        unsigned first = ~0u;
        for (int j = 0; j < count; j++)
            first = std::min(
                first, j * WIDTH | x86::first_equal<BITS>(Raw(row[j]), Raw(broadcast(wanted))));
        return first;
#else
        V first = ~V{}, numbers = lane_numbers();
        for (int j = 0; j < count; j++, numbers += WIDTH)
            first = min(first, numbers | ~equal(row[j], broadcast(wanted)));
        return lowest(first);
#endif
    }

    static INLINE V times(V a, V b) {
#if VECTOR_BYTES > 16
        if constexpr (Narrow && BITS == 64) return V(X86(mul_epi32)(Raw(a), Raw(b)));
#endif
        return a * b;
    }

    // A 32-bit product is two to four times as slow as a 16-bit one. So narrow factors are kept as
    // the halves of one lane, and `differences_product` multiplies (a - a') by (b - b') there.
    static constexpr bool HALVED = VECTOR_BYTES > 16 && Narrow &&BITS == 32;
    static INLINE V halves(V a, V b) { return (a & ((Lane(1) << BITS / 2) - 1)) | b << (BITS / 2); }
#if VECTOR_BYTES > 16
    static INLINE V differences_product(V halves, V others) {
        const Raw differences = X86(sub_epi16)(Raw(halves), Raw(others));
        return V(X86(madd_epi16)(differences, X86(srli_epi32)(differences, 16)));
    }
    // The sum, over both halves, of (a - other_a) times (b - other_b).
    static INLINE V differences_dot(V a, V other_a, V b, V other_b) {
        return V(X86(madd_epi16)(X86(sub_epi16)(Raw(a), Raw(other_a)),
                                 X86(sub_epi16)(Raw(b), Raw(other_b))));
    }
#endif

    // If factors are narrow, a lane holds two of them, and `dot` sums both products.
    static constexpr int FACTORS = Narrow ? 2 : 1;
    static INLINE V dot(V flows, V values) {
#if VECTOR_BYTES > 16
        const Raw a = Raw(flows), b = Raw(values);
        if constexpr (Narrow && BITS == 16) return V(X86(maddubs_epi16)(a, b));
        if constexpr (Narrow && BITS == 32) return V(X86(madd_epi16)(a, b));
        if constexpr (Narrow && BITS == 64)
            return times(flows, values) + times(flows >> 32, values >> 32);
#endif
        return flows * values;
    }

    // Widens a row of values that go on to `dot`, perhaps into `buffer`. Narrow values are paired.
    static INLINE const Wide *factors(const V *from, int count, V *buffer) {
#if VECTOR_BYTES > 16
        if constexpr (Narrow) {
            for (int j = 0; j < count; j++) {
                if constexpr (BITS == 16) {
                    const Raw bytes = X86(packs_epi16)(Raw(from[j]), Raw(from[j]));
                    buffer[j] = V(X86(unpacklo_epi16)(bytes, bytes));
                } else {
                    x86::store_lower_halves<BITS>(Raw(from[j]), items(buffer) + j * WIDTH / 2);
                }
            }
            return reinterpret_cast<const Wide *>(buffer);
        }
#endif
        if constexpr (BITS != 16) return reinterpret_cast<const Wide *>(from);
        for (int j = 0; j < count; j++) widen(from[j], j, buffer);
        return reinterpret_cast<const Wide *>(buffer);
    }
};
