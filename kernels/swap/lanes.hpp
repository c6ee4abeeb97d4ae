// Arithmetic on vectors of VECTOR_BYTES. A lane is one of the integers in a vector. Lanes are
// unsigned, so that sums may wrap around.
// `Narrow` promises that factors fit half a lane, where AVX2 has cheaper products.

#define INLINE inline __attribute__((always_inline))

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
    static INLINE V signed_min(V a, V b) {
        const SignedV x = SignedV(a), y = SignedV(b);
        return V(x < y ? x : y);
    }

    // Converts `count` vectors to the form that `broadcast_from` reads. The result may lie in
    // `buffer`, which must hold WIDE_VECTORS * count vectors.
    static INLINE const Wide *widen(const V *from, int count, V *buffer) {
        if constexpr (BITS != 16) return reinterpret_cast<const Wide *>(from);
        for (int j = 0; j < count; j++) {
#if VECTOR_BYTES == 32
            const __m256i x = _mm256_permute4x64_epi64(__m256i(from[j]), 0xd8);
            buffer[2 * j] = V(_mm256_unpacklo_epi16(x, x));
            buffer[2 * j + 1] = V(_mm256_unpackhi_epi16(x, x));
#else
            for (int i = 0; i < 2 * WIDTH; i++)
                buffer[2 * j + i / WIDTH][i % WIDTH] = from[j][i / 2];
#endif
        }
        return reinterpret_cast<const Wide *>(buffer);
    }
    static INLINE V broadcast_from(const Wide *values, int i) {
        Wide x;
        std::memcpy(&x, values + i, sizeof x);
        return V(WideV{} + x);
    }

    static INLINE Lane lowest(V x) {
#if VECTOR_BYTES == 32
        if constexpr (BITS == 16) {
            const __m128i low = _mm256_castsi256_si128(__m256i(x));
            const __m128i high = _mm256_extracti128_si256(__m256i(x), 1);
            return _mm_cvtsi128_si32(_mm_minpos_epu16(_mm_min_epu16(low, high)));
        }
        x = min(x, V(_mm256_permute4x64_epi64(__m256i(x), 0x4e)));
        x = min(x, V(_mm256_shuffle_epi32(__m256i(x), 0x4e)));
        if constexpr (BITS == 32) x = min(x, V(_mm256_shuffle_epi32(__m256i(x), 0xb1)));
        return x[0];
#else
        Lane least = x[0];
        for (int i = 1; i < WIDTH; i++) least = x[i] < least ? x[i] : least;
        return least;
#endif
    }

    static INLINE V times(V a, V b) {
#if VECTOR_BYTES == 32
        if constexpr (Narrow && BITS == 64) return V(_mm256_mul_epi32(__m256i(a), __m256i(b)));
#endif
        return a * b;
    }

    // A 32-bit product is two to four times as slow as a 16-bit one. So narrow factors are kept as
    // the halves of one lane, and `differences_product` multiplies (a - a') by (b - b') there.
    static constexpr bool HALVED = VECTOR_BYTES == 32 && Narrow && BITS == 32;
    static INLINE V halves(V a, V b) { return (a & Lane(0xffff)) | b << (BITS / 2); }
#if VECTOR_BYTES == 32
    static INLINE V differences_product(V halves, V others) {
        const __m256i differences = _mm256_sub_epi16(__m256i(halves), __m256i(others));
        return V(_mm256_madd_epi16(differences, _mm256_srli_epi32(differences, 16)));
    }
#endif

    // If factors are narrow, a lane holds two of them, and `dot` sums both products.
    static constexpr int FACTORS = Narrow ? 2 : 1;
    static INLINE Lane pair(Lane low, Lane high) {
        return (low & ((Lane(1) << BITS / 2) - 1)) | Lane(Wide(high) << BITS / 2);
    }
    static INLINE V dot(V flows, V values) {
#if VECTOR_BYTES == 32
        const __m256i a = __m256i(flows), b = __m256i(values);
        if constexpr (Narrow && BITS == 16) return V(_mm256_maddubs_epi16(a, b));
        if constexpr (Narrow && BITS == 32) return V(_mm256_madd_epi16(a, b));
        if constexpr (Narrow && BITS == 64)
            return times(flows, values) + times(flows >> 32, values >> 32);
#endif
        return flows * values;
    }

    // Like `widen`, but for values that go on to `dot`. Narrow values are packed in pairs.
    static INLINE const Wide *factors(const V *from, int count, V *buffer) {
#if VECTOR_BYTES == 32
        if constexpr (Narrow) {
            auto *halves = reinterpret_cast<__m128i *>(buffer);
            for (int j = 0; j < count; j++) {
                const __m256i x = __m256i(from[j]);
                if constexpr (BITS == 16) {
                    const __m256i bytes = _mm256_packs_epi16(x, x);
                    buffer[j] = V(_mm256_unpacklo_epi16(bytes, bytes));
                } else if constexpr (BITS == 32) {
                    const __m128i high = _mm256_extracti128_si256(x, 1);
                    halves[j] = _mm_packs_epi32(_mm256_castsi256_si128(x), high);
                } else {
                    const __m256i even = _mm256_setr_epi32(0, 2, 4, 6, 0, 0, 0, 0);
                    halves[j] = _mm256_castsi256_si128(_mm256_permutevar8x32_epi32(x, even));
                }
            }
            return reinterpret_cast<const Wide *>(buffer);
        }
#endif
        return widen(from, count, buffer);
    }
};
