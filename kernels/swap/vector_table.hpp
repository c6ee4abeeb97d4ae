// The swap table, compiled once for each vector width. docs/architecture.md derives the update.
//
// After r and s are swapped, let a = flow[r] - flow[s], let b[v] be how much further v is from
// r's new location than from its old one, and let w = flow * b. Every cell (u, v) changes by
// -(a[u] - a[v]) * (b[u] - b[v]), and those of r and s by a further patch that is linear in w.
// So a swap costs one pass over a triangle and one product with a constant matrix.

#include "swap/lanes.hpp"
#include "swap/vector_instance.hpp"

template <class Lane, bool Narrow, class Strips>
class VectorSwapTable final : public SwapTable {
    using L = Lanes<Lane, Narrow>;
    using V = typename L::V;
    using Wide = typename L::Wide;
    using Item = typename L::Item;
    static constexpr int WIDTH = L::WIDTH, SCRATCH_ROWS = 6 + 4 * L::WIDE_VECTORS;
    static constexpr Lane MARK = Lane(1) << (L::BITS - 1), BIAS = MARK / 2, NOTHING = MARK - 1;

public:
    explicit VectorSwapTable(const VectorInstance<Lane, Narrow, Strips> &packed)
        : packed(packed),
          strips(packed.strips),
          storage(4 * strips + packed.strip_start(strips - 1) + packed.n),
          large_scratch(SCRATCH_ROWS * strips > MOST_VECTORS_ON_STACK ? SCRATCH_ROWS * strips : 0) {
        n = packed.n;
        p.resize(n);
        cell_bytes = reinterpret_cast<unsigned char *>(strip(0));
        least_bytes = reinterpret_cast<unsigned char *>(minima(ANY));
        column_start = packed.column_start.data();
        lane_bytes = sizeof(Lane), row_bytes = sizeof(V);
        value_mask = NOTHING, bias = BIAS, scale = packed.scale;
    }

    // A delta has two halves: u moves to the location of v, and v to that of u. This adds the first
    // half to every cell of v.
    void fill_facility(int v) override {
        V *there = SCRATCH(packed.COST_ROWS * strips, large_scratch),
          *distances_to = there + strips;
        packed.costs_at(p.data(), p[v], there);
        for (int term = 0; term < packed.terms; term++)
            for (int j = 0; j < strips; j++)
                there[j] += L::times(packed.flow(term, v)[j], distances_to[j]);
        const Lane own = L::items(there)[v];
        for (int j = 0; j <= v / WIDTH; j++) strip(j)[v] = there[j] + Lane(BIAS - own);
        Item *cells = column(v);
        for (int u = v + 1, end = n; u < end; u++) cells[u * WIDTH] += L::items(there)[u] - own;
    }

    void unmark() override {
        for (int j = 0; j < strips; j++) {
            V *cells = strip(j);
            moved()[j] = V{};
            sweep(j, [&](int v) { return cells[v] & NOTHING; });
        }
        find_all_least();
    }

    void copy(const SwapTable &other) override {
        const VectorSwapTable &from = static_cast<const VectorSwapTable &>(other);
        p = from.p, cost = from.cost, storage = from.storage;
        std::copy_n(from.dropped, 3, dropped);
        for (Kind kind : {UNMARKED, MARKED, ANY}) find_least(kind);
    }

    void swap(int r, int s) override { update<false>(*this, r, s); }

    void branch(SwapTable &parent, int r, int s) override {
        update<true>(static_cast<VectorSwapTable &>(parent), r, s);
    }

    Swap best(Kind kind) const override {
        const cost_t delta = least(kind);
        if (delta == NO_DELTA) return {-1, -1, NO_DELTA};
        const Lane key = least_keys[kind];
        V first = ~V{}, numbers = L::lane_numbers();
        for (int j = 0; j < strips; j++, numbers += WIDTH)
            first = L::min(first, numbers | ~L::equal(minima(kind)[j], L::broadcast(key)));
        const int u = L::lowest(first);
        const Swap &last = dropped[kind];
        int v = 1 + ((last.u == u) & (last.delta == delta) ? last.v : u);
        const Item *cells = column(u);
        while (key_of(cells[v * WIDTH], kind) != key) v++;
        return {u, v, delta};
    }

    void drop(Kind kind, const Swap &best) override {
        // Finds this facility's next best key. The dropped key is subtracted from each, so that the
        // keys that were dropped earlier wrap around to huge values and lose every comparison.
        const Item *cells = column(best.u);
        const Lane key = L::items(minima(kind))[best.u];
        Lane before = NOTHING - key - 1, after = NOTHING - key;
        for (int v = best.u + 1; v < best.v; v++)
            before = std::min(before, Lane(key_of(cells[v * WIDTH], kind) - key - 1));
        for (int v = best.v + 1; v < n; v++)
            after = std::min(after, Lane(key_of(cells[v * WIDTH], kind) - key));
        const Lane step = std::min(Lane(before + 1), after);
        L::items(minima(kind))[best.u] = key + step;
        dropped[kind] = best;
        find_least(kind);
    }

private:
    const VectorInstance<Lane, Narrow, Strips> &packed;
    const Strips strips;
    Vectors<L> storage;  // three kinds of minima by facility, the moved facilities, the strips
    Vectors<L> large_scratch;
    Lane least_keys[3] = {};
    Swap dropped[3] = {};

    INLINE V *vectors(std::ptrdiff_t i) const { return const_cast<V *>(storage.at(0)) + i; }
    INLINE V *minima(Kind kind) const { return vectors(kind * strips); }
    INLINE V *moved() const { return vectors(3 * strips); }
    INLINE V *strip(int j) const { return vectors(4 * strips + packed.strip_start(j)); }
    INLINE Item *column(int u) const {
        return reinterpret_cast<Item *>(cell_bytes + column_start[u]);
    }

    // The value by which cells are ranked: the biased delta if the cell is of this kind, and
    // otherwise a value above NOTHING.
    static INLINE Lane key_of(Lane cell, Kind kind) {
        return (cell ^ (kind == MARKED ? MARK : 0)) & (kind == ANY ? NOTHING : Lane(~Lane(0)));
    }

    INLINE void find_least(Kind kind) {
        V least = minima(kind)[0];
        for (int j = 1; j < strips; j++) least = L::min(least, minima(kind)[j]);
        const Lane key = least_keys[kind] = L::lowest(least);
        least_deltas[kind] = key < NOTHING ? (cost_t(key) - cost_t(BIAS)) * scale : NO_DELTA;
    }

    INLINE void find_all_least() {
        for (Kind kind : {UNMARKED, MARKED, ANY}) dropped[kind].u = -1, find_least(kind);
    }

    // Sets each row v of strip j to row(v), and keeps the minima. A strip's first row holds no
    // pair u < v and is skipped. In its next rows, the lanes with u >= v are left out.
    template <class Row>
    INLINE void sweep(int j, Row row) {
        V *cells = strip(j);
        V unmarked = L::broadcast(NOTHING), marked = ~V{}, outside = ~V{};
        const int top = j * WIDTH, end = n, corner = std::min(top + WIDTH, end);
        const auto keep = [&](V x) {
            unmarked = L::min(unmarked, x);
            marked = L::signed_min(marked, x);
        };
        int v = top + 1;
        for (; v < corner; v++) {
            std::memcpy(&outside, TRIANGLE_MASK.lanes + WIDTH - (v - top), sizeof outside);
            keep((cells[v] = row(v)) | outside);
        }
#pragma GCC unroll 2
        for (; v < end; v++) keep(cells[v] = row(v));
        minima(UNMARKED)[j] = unmarked | moved()[j];
        minima(MARKED)[j] = marked ^ MARK;
        minima(ANY)[j] = L::min(unmarked, marked ^ MARK);
    }

    // WIDTH zeros and then WIDTH ones. A load at an offset gives a mask of the lanes with u >= v.
    static constexpr struct alignas(64) TriangleMask {
        Lane lanes[2 * WIDTH] = {};
        constexpr TriangleMask() {
            for (int i = WIDTH; i < 2 * WIDTH; i++) lanes[i] = ~Lane(0);
        }
    } TRIANGLE_MASK{};

    // What one term of a swap adds to the cells. Each is a row of vectors, by facility.
    struct Change {
        V *a, *b, *patch_r, *patch_s;
    };

    template <bool Branch>
    INLINE void update(VectorSwapTable &from, int r, int s) {
        const int x = from.p[r], y = from.p[s];
        const Lane delta = (from.column(std::min(r, s))[std::max(r, s) * WIDTH] & NOTHING) - BIAS;
        cost = from.cost + typename L::Signed(delta) * scale;
        if (Branch) p = from.p;
        p[r] = y, p[s] = x;

        V *b = SCRATCH(SCRATCH_ROWS * strips, large_scratch);
        V *w = b + 2 * strips, *buffer = b + 6 * strips;
        Change change{b + 3 * strips, b, b + 4 * strips, b + 5 * strips};
        for (int term = 0; term < packed.terms; term++) {
            for (int j = 0; j < strips; j++)
                w[j] = packed.distance(term, y)[j] - packed.distance(term, x)[j];
            packed.gather(w, p.data(), b + term * strips);
        }

        for (int term = 0; term < packed.terms; term++, change.b += strips) {
            // b is in the new order and w wants the old, which differs only at r and s.
            const bool first = term == 0;
            const V *crossed = b + packed.other(term) * strips;
            const V reorder = L::broadcast(L::items(crossed)[s] - L::items(crossed)[r]);
            packed.multiply_flows(term, L::factors(crossed, strips, buffer), w);
            for (int j = 0; j < strips; j++) {
                change.a[j] = packed.flow(term, r)[j] - packed.flow(term, s)[j];
                w[j] += L::times(change.a[j], reorder);
                if (first && packed.has_linear) w[j] += packed.linear(y)[j] - packed.linear(x)[j];
            }
            // A facility's first move flips the marks of all its pairs.
            const Lane flip_r = Branch && first ? ~L::items(from.moved())[r] & MARK : 0;
            const Lane flip_s = Branch && first ? ~L::items(from.moved())[s] & MARK : 0;
            make_patches(change, term, r, s, w, flip_r, flip_s, first ? delta : 0);
            for (int j = 0; Branch && j < strips; j++)
                moved()[j] = from.moved()[j] | lane_of(r, j) | lane_of(s, j);
            apply(change, first ? from : *this, Branch && first, r, s, buffer);
        }
        find_all_least();
    }

    // All ones in the facility's lane, if strip j has it.
    static INLINE V lane_of(int facility, int j) {
        return L::equal(L::lane_numbers() + Lane(j * WIDTH), L::broadcast(facility));
    }

    INLINE void make_patches(const Change &change, int term, int r, int s, const V *w, Lane flip_r,
                             Lane flip_s, Lane delta) const {
        // The cell (r, s) only changes its sign, so its patch takes back the common change.
        const Item *a = L::items(change.a), *b = L::items(change.b);
        const Lane common = Wide(a[r] - a[s]) * Wide(b[r] - b[s]);
        const V between = L::broadcast(common - 2 * delta + flip_r + flip_s);
        const V w_r = L::broadcast(L::items(w)[r] + flip_r),
                w_s = L::broadcast(L::items(w)[s] + flip_s);
        const V *flow_r = packed.flow(term, r), *back_r = packed.flow(packed.other(term), r);
        const V *flow_s = packed.flow(term, s), *back_s = packed.flow(packed.other(term), s);
        for (int j = 0; j < strips; j++) {
            const V is_s = lane_of(s, j), others = ~(lane_of(r, j) | is_s);
            const V for_r = w[j] - w_r + L::times(flow_r[j] + back_r[j], change.b[j]);
            const V for_s = w_s - w[j] - L::times(flow_s[j] + back_s[j], change.b[j]);
            change.patch_r[j] = (for_r & others) | (between & is_s);
            change.patch_s[j] = for_s & others;
        }
    }

    // Sets the cells to those of `from` plus the change. That alters rows r and s of `from`, which
    // `restore_parent` undoes afterwards.
    INLINE void apply(const Change &change, VectorSwapTable &from, bool restore_parent, int r,
                      int s, V *buffer) {
        const int slot = L::WIDE_VECTORS * strips;
        for (int j = 0; L::HALVED && j < strips; j++)
            change.a[j] = L::halves(change.a[j], change.b[j]);
        const Wide *a = L::widen(change.a, strips, buffer);
        const Wide *b = L::widen(change.b, strips, buffer + slot);
        const Wide *patch_r = L::widen(change.patch_r, strips, buffer + 2 * slot);
        const Wide *patch_s = L::widen(change.patch_s, strips, buffer + 3 * slot);
        for (int j = 0; j < strips; j++) {
            // Rows r and s get their patches first. If such a row lies above this strip, its patch
            // goes to the strip's unused first row, which saves a branch.
            V *old = from.strip(j);
            V &old_r = old[std::max(r, j * WIDTH)], &old_s = old[std::max(s, j * WIDTH)];
            old_r += change.patch_r[j], old_s += change.patch_s[j];

            const V a_u = change.a[j], b_u = change.b[j];
            const V is_r = lane_of(r, j), is_s = lane_of(s, j);
            const auto plain = [=](int v) {
                const V a_v = L::broadcast_from(a, v);
                if constexpr (L::HALVED)
                    return old[v] - L::differences_product(a_u, a_v);
                else
                    return old[v] - L::times(a_u - a_v, b_u - L::broadcast_from(b, v));
            };
            const auto patched = [=](int v) {
                return plain(v) + ((L::broadcast_from(patch_r, v) & is_r) |
                                   (L::broadcast_from(patch_s, v) & is_s));
            };
            // On short strips a mispredicted branch costs more than the patches do.
            if (n - j * WIDTH <= 40 || r / WIDTH == j || s / WIDTH == j)
                sweep(j, patched);
            else
                sweep(j, plain);
            if (restore_parent) old_r -= change.patch_r[j], old_s -= change.patch_s[j];
        }
    }
};

template <class Lane, bool Narrow>
PackedInstance *pack_by_size(const KernelMatrices &matrices) {
    // In small tables the loops' overheads are half the work, so the commonest sizes are compiled
    // with their loops unrolled. More sizes would lengthen the build.
    if constexpr (VECTOR_BYTES == 32 && sizeof(Lane) == 2) {
        const int strips = matrices.terms == 1 ? (matrices.n + 15) / 16 : 0;
        if (strips == 2) return new VectorInstance<Lane, Narrow, Fixed<2>>(matrices);
        if (strips == 3) return new VectorInstance<Lane, Narrow, Fixed<3>>(matrices);
        if (strips == 4) return new VectorInstance<Lane, Narrow, Fixed<4>>(matrices);
    }
    return new VectorInstance<Lane, Narrow, int>(matrices);
}

template <class Lane>
PackedInstance *pack_in_lanes(const KernelMatrices &matrices) {
    if constexpr (VECTOR_BYTES == 32)
        if (matrices.narrow) return pack_by_size<Lane, true>(matrices);
    return pack_by_size<Lane, false>(matrices);
}

PackedInstance *pack_instance(const KernelMatrices &matrices) {
    if (matrices.lane_bits == 16) return pack_in_lanes<std::uint16_t>(matrices);
    if (matrices.lane_bits == 32) return pack_in_lanes<std::uint32_t>(matrices);
    return pack_in_lanes<std::uint64_t>(matrices);
}
