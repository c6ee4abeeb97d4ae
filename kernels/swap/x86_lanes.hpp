// What the vector extensions cannot express, for AVX2 and for AVX-512.

#undef X86
#if VECTOR_BYTES == 64
#define X86(name) _mm512_##name
using Raw = __m512i;
#else
#define X86(name) _mm256_##name
using Raw = __m256i;
#endif

namespace x86 {

// Sets out[0] and out[1] to a[0], b[0], a[1], b[1] and so on, for lanes of 16 or 32 bits.
template <int Bits>
INLINE void interleave(Raw a, Raw b, Raw *out) {
    // Unpacking works within blocks of 16 bytes, so each block first gets the words that it needs.
#if VECTOR_BYTES == 64
    const Raw order = _mm512_set_epi64(7, 3, 6, 2, 5, 1, 4, 0);
    a = _mm512_permutexvar_epi64(order, a), b = _mm512_permutexvar_epi64(order, b);
#else
    a = _mm256_permute4x64_epi64(a, 0xd8), b = _mm256_permute4x64_epi64(b, 0xd8);
#endif
    out[0] = Bits == 16 ? X86(unpacklo_epi16)(a, b) : X86(unpacklo_epi32)(a, b);
    out[1] = Bits == 16 ? X86(unpackhi_epi16)(a, b) : X86(unpackhi_epi32)(a, b);
}

// The lower half of each lane, for lanes of 32 or 64 bits whose values fit it.
template <int Bits>
INLINE void store_lower_halves(Raw x, void *out) {
#if VECTOR_BYTES == 64
    const __m256i halves = Bits == 32 ? _mm512_cvtepi32_epi16(x) : _mm512_cvtepi64_epi32(x);
#else
    const __m256i even = _mm256_setr_epi32(0, 2, 4, 6, 0, 0, 0, 0);
    const __m128i halves =
        Bits == 32 ? _mm_packs_epi32(_mm256_castsi256_si128(x), _mm256_extracti128_si256(x, 1))
                   : _mm256_castsi256_si128(_mm256_permutevar8x32_epi32(x, even));
#endif
    std::memcpy(out, &halves, sizeof halves);
}

// The first lane in which a and b are equal, or all ones if there is none.
template <int Bits>
INLINE unsigned first_equal(Raw a, Raw b) {
#if VECTOR_BYTES == 64
    const std::uint64_t equal = Bits == 16   ? _mm512_cmpeq_epi16_mask(a, b)
                                : Bits == 32 ? _mm512_cmpeq_epi32_mask(a, b)
                                             : _mm512_cmpeq_epi64_mask(a, b);
    constexpr int BITS_FOR_A_LANE = 1;
#else
    const std::uint64_t equal =
        unsigned(_mm256_movemask_epi8(Bits == 16   ? _mm256_cmpeq_epi16(a, b)
                                      : Bits == 32 ? _mm256_cmpeq_epi32(a, b)
                                                   : _mm256_cmpeq_epi64(a, b)));
    constexpr int BITS_FOR_A_LANE = Bits / 8;
#endif
    return unsigned(__builtin_ctzll(equal | 1ull << 32)) / BITS_FOR_A_LANE | -unsigned(equal == 0);
}

template <class V>
INLINE V min(V a, V b) {
    return a < b ? a : b;
}

// The least of the unsigned lanes.
template <class Lane>
INLINE Lane lowest(Raw all) {
    typedef Lane Half __attribute__((vector_size(32)));
#if VECTOR_BYTES == 64
    Half x = min(Half(_mm512_castsi512_si256(all)), Half(_mm512_extracti64x4_epi64(all, 1)));
#else
    Half x = Half(all);
#endif
    typedef Lane Block __attribute__((vector_size(16)));
    Block y = min(Block(_mm256_castsi256_si128(__m256i(x))),
                  Block(_mm256_extracti128_si256(__m256i(x), 1)));
    if constexpr (sizeof(Lane) == 2) return _mm_cvtsi128_si32(_mm_minpos_epu16(__m128i(y)));
    y = min(y, Block(_mm_shuffle_epi32(__m128i(y), 0x4e)));
    if constexpr (sizeof(Lane) == 4) y = min(y, Block(_mm_shuffle_epi32(__m128i(y), 0xb1)));
    return y[0];
}

}  // namespace x86
