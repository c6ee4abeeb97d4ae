// Where the parts of a swap table lie in its one block of vectors.
//
// Strip j holds the cells (u, v) of WIDTH facilities u, in one vector for each v from the first of
// those facilities on. So the strips shorten, and the first rows of each form stairs. Only the
// first `kept` strips exist, since the others would hold nothing but pairs of idle facilities.
//
// A vector store may alias anything, so the compiler would read a table's members again after each
// one. The loops therefore work with a copy of this.
template <class L, class Strips>
struct TableLayout {
    using V = typename L::V;
    static constexpr int WIDTH = L::WIDTH, LEADING_ROWS = 5;

    V *block;
    std::ptrdiff_t n;
    Strips strips, kept;

    // The index that strip j's vector for v = 0 would have, counted from the first strip.
    static INLINE std::ptrdiff_t strip_start(std::ptrdiff_t j, std::ptrdiff_t n) {
        return j * n - WIDTH * (j * (j + 1) >> 1);
    }
    static std::ptrdiff_t size(int n, int strips, int kept) {
        return LEADING_ROWS * strips + strip_start(kept - 1, n) + n;
    }

    // These rows are by facility: its least key of a kind, all ones if it has moved, its location.
    INLINE V *minima(Kind kind) const { return block + kind * std::ptrdiff_t(strips); }
    INLINE V *moved() const { return block + 3 * std::ptrdiff_t(strips); }
    INLINE V *locations() const { return block + 4 * std::ptrdiff_t(strips); }
    // This is indexed by v.
    INLINE V *strip(std::ptrdiff_t j) const {
        return block + LEADING_ROWS * std::ptrdiff_t(strips) + strip_start(j, n);
    }
};
