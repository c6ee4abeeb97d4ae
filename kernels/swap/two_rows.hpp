// Two rows of values. For any index, it gives a vector that has the first row's value in one lane,
// the second row's in another, and zero in the rest.
template <class L, class = void>
class TwoRows {
    using V = typename L::V;
    using Wide = typename L::Wide;
    V *first, *second;

public:
    // `buffer` must hold 2 * WIDE_VECTORS * count vectors.
    INLINE TwoRows(V *buffer, int count)
        : first(buffer), second(buffer + L::WIDE_VECTORS * count) {}
    INLINE void set(std::ptrdiff_t j, V a, V b) const {
        L::widen(a, j, first), L::widen(b, j, second);
    }

    // The arguments are all ones in the two lanes.
    struct Choice {
        V of_first, of_second;
    };
    static INLINE Choice choose(V of_first, V of_second) { return {of_first, of_second}; }

    INLINE V at(std::ptrdiff_t i, Choice lanes) const {
        return (L::broadcast_from(reinterpret_cast<const Wide *>(first), i) & lanes.of_first) |
               (L::broadcast_from(reinterpret_cast<const Wide *>(second), i) & lanes.of_second);
    }
};

#if VECTOR_BYTES > 16
// One load broadcasts both values, and one shuffle of bytes sends each to its lane.
template <class L>
class TwoRows<L, std::enable_if_t<(L::BITS < 64)>> {
    using V = typename L::V;
    using Pair = std::conditional_t<L::BITS == 16, std::uint32_t, std::uint64_t>;
    V *pairs;

public:
    INLINE TwoRows(V *buffer, int) : pairs(buffer) {}
    INLINE void set(std::ptrdiff_t j, V a, V b) const {
        x86::interleave<L::BITS>(Raw(a), Raw(b), reinterpret_cast<Raw *>(pairs + 2 * j));
    }

    // Each byte says which byte of the pair goes there. A byte of all ones asks for zero.
    static INLINE V choose(V of_first, V of_second) {
        const V first = L::broadcast(L::BITS == 16 ? 0x0100 : 0x03020100);
        const V second = L::broadcast(L::BITS == 16 ? 0x0302 : 0x07060504);
        return (first | ~of_first) & (second | ~of_second);
    }

    INLINE V at(std::ptrdiff_t i, V bytes) const {
        Pair pair;
        std::memcpy(&pair, reinterpret_cast<const Pair *>(pairs) + i, sizeof pair);
        typedef Pair Pairs __attribute__((vector_size(VECTOR_BYTES)));
        return V(X86(shuffle_epi8)(Raw(Pairs{} + pair), Raw(bytes)));
    }
};
#endif
