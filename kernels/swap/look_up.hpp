// Sets out[i] to row[indices[i]] by shuffles, where that is faster than a load for each lane.
// All three have `count` vectors. Returns false, having done nothing, where it is not faster.

#if VECTOR_BYTES == 64
// One instruction looks up lanes in two vectors of the row.
template <class L>
INLINE bool look_up(const typename L::V *row, const typename L::V *indices, int count,
                    typename L::V *out) {
    using V = typename L::V;
    if (count > L::WIDTH) return false;
    for (int j = 0; j < count; j++) {
        const Raw at = Raw(indices[j]);
        V found{};
        for (int k = 0; k < count; k += 2) {
            const Raw low = Raw(row[k]), high = Raw(row[std::min(k + 1, count - 1)]);
            const V here = V(L::BITS == 16   ? _mm512_permutex2var_epi16(low, at, high)
                             : L::BITS == 32 ? _mm512_permutex2var_epi32(low, at, high)
                                             : _mm512_permutex2var_epi64(low, at, high));
            found = indices[j] >= L::broadcast(k * L::WIDTH) ? here : found;
        }
        out[j] = found;
    }
    return true;
}

#elif VECTOR_BYTES == 32
// One instruction looks up 32 bytes in a table of 16, and gives zero for a negative index. So the
// values and the indices must fit signed bytes, and two vectors of indices are looked up at once.
template <class L>
INLINE bool look_up(const typename L::V *row, const typename L::V *indices, int count,
                    typename L::V *out) {
    using V = typename L::V;
    constexpr int MOST = 8;
    if constexpr (L::BITS == 16 && L::FACTORS == 2) {
        if (count > MOST) return false;
        // An index finds something in its own table and in all before it. So each table is kept
        // as its exclusive or with the last, and that of all the findings is the value.
        Raw tables[MOST];
        V last{};
        for (int k = 0; k < count; k++) {
            const Raw bytes = _mm256_packs_epi16(Raw(row[k]), Raw(row[k]));
            tables[k] = _mm256_permute4x64_epi64(Raw(V(bytes) ^ last), 0x88);
            last = V(bytes);
        }
        for (int j = 0; j < count; j += 2) {
            const int next = std::min(j + 1, count - 1);
            Raw at = Raw(indices[j] | indices[next] << 8), found{};
            for (int k = 0; k < count; k++, at = _mm256_sub_epi8(at, _mm256_set1_epi8(16)))
                found ^= _mm256_shuffle_epi8(tables[k], at);
            out[next] = V(_mm256_srai_epi16(found, 8));
            out[j] = V(_mm256_srai_epi16(_mm256_slli_epi16(found, 8), 8));
        }
        return true;
    }
    return false;
}

#else
template <class L>
INLINE bool look_up(const typename L::V *, const typename L::V *, int, typename L::V *) {
    return false;
}
#endif
