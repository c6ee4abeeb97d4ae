// The swap table, compiled once for each vector width. docs/architecture.md derives the update.
//
// After r and s are swapped, let a = flow[r] - flow[s], let b[v] be how much further v is from
// r's new location than from its old one, and let w = flow * b. Every cell (u, v) changes by
// -(a[u] - a[v]) * (b[u] - b[v]), and those of r and s by a further patch that is linear in w.
// So a swap costs one pass over a triangle and one product with a constant matrix.

#include "swap/lanes.hpp"
#include "swap/look_up.hpp"
#include "swap/table_layout.hpp"
#include "swap/two_rows.hpp"
#include "swap/vector_instance.hpp"

template <class Lane, bool Narrow, class Strips>
class VectorSwapTable final : public SwapTable {
    using L = Lanes<Lane, Narrow>;
    using V = typename L::V;
    using Wide = typename L::Wide;
    using Item = typename L::Item;
    using Layout = TableLayout<L, Strips>;
    using Index = std::ptrdiff_t;
    static constexpr int WIDTH = L::WIDTH, SCRATCH_ROWS = 7 + 4 * L::WIDE_VECTORS;
    static constexpr Lane MARK = Lane(1) << (L::BITS - 1), BIAS = MARK / 2, NOTHING = MARK - 1;

public:
    explicit VectorSwapTable(const VectorInstance<Lane, Narrow, Strips> &packed)
        : packed(packed),
          storage(Layout::size(packed.n, packed.strips)),
          large_scratch(SCRATCH_ROWS * packed.strips > MOST_VECTORS_ON_STACK
                            ? SCRATCH_ROWS * packed.strips
                            : 0),
          layout{storage.at(0), packed.n, packed.strips} {
        n = packed.n;
        p.resize(n);
        cells = {reinterpret_cast<unsigned char *>(layout.strip(0)), packed.column_start.data(),
                 sizeof(Lane), sizeof(V)};
        least_bytes = reinterpret_cast<unsigned char *>(layout.minima(ANY));
        value_mask = NOTHING, bias = BIAS, scale = packed.scale;
    }

    // A delta has two halves: u moves to the location of v, and v to that of u. This adds the first
    // half to every cell of v.
    void fill_facility(int v) override {
        const Layout at = layout;
        V *there = SCRATCH(packed.COST_ROWS * at.strips, large_scratch);
        const V *distances_to = there + at.strips;
        packed.costs_at(p.data(), p[v], there);
        for (int term = 0; term < packed.terms; term++)
            for (int j = 0; j < at.strips; j++)
                there[j] += L::times(packed.flow(term, v)[j], distances_to[j]);
        const Lane own = L::items(there)[v];
        for (int j = 0; j <= v / WIDTH; j++) at.strip(j)[v] = there[j] + Lane(BIAS - own);
        Item *cells = column(v);
        for (Index u = v + 1; u < at.n; u++) cells[u * WIDTH] += L::items(there)[u] - own;
    }

    void unmark() override {
        const Layout at = layout;
        std::copy(p.begin(), p.end(), L::items(at.locations()));
        for (Index j = 0; j < at.strips; j++) {
            V *cells = at.strip(j) + j * WIDTH;
            at.moved()[j] = V{};
            sweep(at, j, cells, [=](Index i) { return cells[i] & NOTHING; });
        }
        find_all_least(at);
    }

    void copy(const SwapTable &other) override {
        const VectorSwapTable &from = static_cast<const VectorSwapTable &>(other);
        p = from.p, cost = from.cost;
        std::memmove(layout.block, from.layout.block, Layout::size(n, layout.strips) * sizeof(V));
        for (Kind kind : {UNMARKED, MARKED, ANY}) {
            dropped[kind] = from.dropped[kind];
            least_keys[kind] = from.least_keys[kind], least_deltas[kind] = from.least_deltas[kind];
        }
    }

    void swap(int r, int s) override { update(*this, r, s); }

    void branch(SwapTable &parent, int r, int s) override {
        update(static_cast<VectorSwapTable &>(parent), r, s);
    }

    Swap best(Kind kind) const override {
        const cost_t delta = least(kind);
        if (delta == NO_DELTA) return {-1, -1, NO_DELTA};
        const Lane key = least_keys[kind];
        V first = ~V{}, numbers = L::lane_numbers();
        for (int j = 0; j < layout.strips; j++, numbers += WIDTH)
            first = L::min(first, numbers | ~L::equal(layout.minima(kind)[j], L::broadcast(key)));
        const int u = L::lowest(first);
        const Swap &last = dropped[kind];
        const bool tied = (last.u == u) & (last.delta == delta);
        Index v = 1 + (tied ? last.v : u);
        const Item *cells = column(u);
        const Lane bits = key_bits(kind), wanted = key ^ key_flip(kind);
        while ((cells[v * WIDTH] & bits) != wanted) v++;
        return {u, int(v), delta};
    }

    void drop(Kind kind, const Swap &best) override {
        // Finds this facility's next best key. The dropped key is subtracted from each, so that the
        // keys that were dropped earlier wrap around to huge values and lose every comparison.
        const Layout at = layout;
        const Index u = best.u, j = best.u / unsigned(WIDTH);
        const V *cells = at.strip(j);
        const Lane key = least_keys[kind];
        const V bits = L::broadcast(key_bits(kind)), base = L::broadcast(key ^ key_flip(kind));
        V before = L::broadcast(NOTHING - key - 1), after = L::broadcast(NOTHING - key);
        for (Index v = u + 1; v < best.v; v++)
            before = L::min(before, (cells[v] & bits) - (base + 1));
        for (Index v = best.v + 1; v < at.n; v++) after = L::min(after, (cells[v] & bits) - base);
        at.minima(kind)[j] +=
            L::min(before + 1, after) & L::equal(facilities_of(j), L::broadcast(u));
        dropped[kind] = best;
        find_least(at, kind);
    }

private:
    const VectorInstance<Lane, Narrow, Strips> &packed;
    Vectors<L> storage, large_scratch;
    const Layout layout;
    Lane least_keys[3] = {};
    Swap dropped[3] = {};

    INLINE Item *column(int u) const {
        return reinterpret_cast<Item *>(cells.bytes + cells.column_start[u]);
    }
    static INLINE V facilities_of(Index j) { return L::lane_numbers() + Lane(j * WIDTH); }

    // Cells are ranked by their key, (cell & bits) ^ flip. It is the biased delta if the cell is of
    // this kind, and otherwise above NOTHING.
    static INLINE Lane key_bits(Kind kind) { return kind == ANY ? NOTHING : Lane(~Lane(0)); }
    static INLINE Lane key_flip(Kind kind) { return kind == MARKED ? MARK : 0; }

    INLINE void find_least(const Layout at, Kind kind) {
        V least = at.minima(kind)[0];
        for (Index j = 1; j < at.strips; j++) least = L::min(least, at.minima(kind)[j]);
        set_least(kind, least);
    }

    INLINE void find_all_least(const Layout at) {
        V least[3] = {~V{}, ~V{}, ~V{}};
        for (Index j = 0; j < at.strips; j++)
            for (Kind kind : {UNMARKED, MARKED, ANY})
                least[kind] = L::min(least[kind], at.minima(kind)[j]);
        for (Kind kind : {UNMARKED, MARKED, ANY})
            dropped[kind].u = -1, set_least(kind, least[kind]);
    }

    INLINE void set_least(Kind kind, V keys) {
        const Lane key = least_keys[kind] = L::lowest(keys);
        least_deltas[kind] = key < NOTHING ? (cost_t(key) - cost_t(BIAS)) * scale : NO_DELTA;
    }

    // Sets each row i of strip j, counted from its first at `cells`, to row(i), and keeps the
    // minima. The first row holds no pair u < v and is skipped. On the stairs, the lanes with
    // u >= v are left out.
    template <class Row>
    static INLINE void sweep(const Layout at, Index j, V *cells, Row row) {
        const V *outside = reinterpret_cast<const V *>(STAIRS.lanes);
        const Index rows = at.n - j * WIDTH, stairs = std::min<Index>(WIDTH, rows);
        V unmarked = L::broadcast(NOTHING), marked = ~V{};
        const auto keep = [&](V x) {
            unmarked = L::min(unmarked, x);
            marked = L::signed_min(marked, x);
        };
#pragma GCC unroll 1
        for (Index i = 1; i < stairs; i++) keep((cells[i] = row(i)) | outside[i]);
#pragma GCC unroll 2
        for (Index i = WIDTH; i < rows; i++) keep(cells[i] = row(i));
        at.minima(UNMARKED)[j] = unmarked | at.moved()[j];
        at.minima(MARKED)[j] = marked ^ MARK;
        at.minima(ANY)[j] = L::min(unmarked, marked ^ MARK);
    }

    // Row i has all ones from lane i on.
    static constexpr struct alignas(64) Stairs {
        Lane lanes[WIDTH][WIDTH] = {};
        constexpr Stairs() {
            for (int i = 0; i < WIDTH; i++)
                for (int u = i; u < WIDTH; u++) lanes[i][u] = ~Lane(0);
        }
    } STAIRS{};

    // What one term of a swap adds to the cells. Each is a row of vectors, by facility. Those named
    // `wide` are in the form that `broadcast_from` reads.
    struct Change {
        V *a, *b, *patch_r, *patch_s, *wide_a, *wide_b;
        TwoRows<L> patches;
    };

    // One copy of this serves both callers, which halves the time to compile it.
    __attribute__((noinline)) void update(VectorSwapTable &parent, int r, int s) {
        const Layout to = layout;
        Layout from = to;
        from.block = parent.layout.block;
        const bool branching = &parent != this;
        const Index strips = to.strips, wide = L::WIDE_VECTORS * strips;
        const int x = parent.p[r], y = parent.p[s];
        const Lane delta = (parent.column(std::min(r, s))[std::max(r, s) * WIDTH] & NOTHING) - BIAS;
        cost = parent.cost + typename L::Signed(delta) * scale;

        V *old_b = SCRATCH(SCRATCH_ROWS * strips, large_scratch), *w = old_b + 2 * strips;
        V *rows = w + strips, *buffer = rows + 4 * strips;
        const Change change{rows,
                            rows + strips,
                            rows + 2 * strips,
                            rows + 3 * strips,
                            L::BITS == 16 ? buffer : rows,
                            L::BITS == 16 ? buffer + wide : rows + strips,
                            TwoRows<L>(buffer + 2 * wide, strips)};
        for (int term = 0; term < packed.terms; term++) {
            const V *to_y = packed.distance(term, y), *to_x = packed.distance(term, x);
            for (Index j = 0; j < strips; j++) w[j] = to_y[j] - to_x[j];
            if (!look_up<L>(w, from.locations(), strips, old_b + term * strips))
                packed.gather(w, parent.p.data(), old_b + term * strips);
        }
        if (branching) std::copy_n(parent.p.data(), to.n, p.data());
        p[r] = y, p[s] = x;

        // A facility's first move flips the marks of all its pairs.
        const Lane marks = branching ? MARK : 0;
        Once once{delta, Lane(~L::items(from.moved())[r] & marks),
                  Lane(~L::items(from.moved())[s] & marks), Lane(x ^ y), Lane(-Lane(branching))};
        for (int term = 0; term < packed.terms; term++) {
            const V *crossed = old_b + packed.other(term) * strips;
            packed.multiply_flows(term, L::factors(crossed, strips, buffer), w);
            if (term == 0 && packed.has_linear)
                for (Index j = 0; j < strips; j++)
                    w[j] += packed.linear(y)[j] - packed.linear(x)[j];
            prepare(change, from, to, term, r, s, old_b + term * strips, w, once);
            apply(change, from, to, r, s);
            from = to, once = {};
        }
        find_all_least(to);
    }

    // What only the first term of a swap adds.
    struct Once {
        Lane delta, flip_r, flip_s;
        Lane locations;  // the exclusive or of the two
        Lane moved;      // all ones for a branch
    };

    INLINE void prepare(const Change change, const Layout from, const Layout to, int term, int r,
                        int s, const V *old_b, const V *w, const Once once) const {
        const V *flow_r = packed.flow(term, r), *back_r = packed.flow(packed.other(term), r);
        const V *flow_s = packed.flow(term, s), *back_s = packed.flow(packed.other(term), s);
        // The cell (r, s) only changes its sign, so its patch takes back the common change.
        const Lane b_r = L::items(old_b)[s], b_s = L::items(old_b)[r];
        const Lane common = Wide(L::items(flow_r)[s] + L::items(flow_s)[r]) * Wide(b_s - b_r);
        const V between = L::broadcast(common - 2 * once.delta + once.flip_r + once.flip_s);
        const V w_r = L::broadcast(L::items(w)[r] + once.flip_r);
        const V w_s = L::broadcast(L::items(w)[s] + once.flip_s);
        V facilities = L::lane_numbers();
        for (Index j = 0; j < to.strips; j++, facilities += WIDTH) {
            const V is_r = L::equal(facilities, L::broadcast(r));
            const V is_s = L::equal(facilities, L::broadcast(s)), either = is_r | is_s;
            to.locations()[j] = from.locations()[j] ^ (either & once.locations);
            to.moved()[j] = from.moved()[j] | (either & once.moved);

            const V a = flow_r[j] - flow_s[j], b = old_b[j] ^ (either & Lane(b_r ^ b_s));
            const V for_r = w[j] - w_r + L::times(flow_r[j] + back_r[j], b);
            const V for_s = w_s - w[j] - L::times(flow_s[j] + back_s[j], b);
            const V patch_r = (for_r & ~is_s) | (between & is_s), patch_s = for_s & ~is_r;
            change.a[j] = L::HALVED ? L::halves(a, b) : a, change.b[j] = b;
            if constexpr (L::BITS == 16)
                L::widen(a, j, change.wide_a), L::widen(b, j, change.wide_b);
            change.patch_r[j] = patch_r, change.patch_s[j] = patch_s;
            change.patches.set(j, patch_r, patch_s);
        }
    }

    // Sets the cells to those of `from` plus the change.
    static INLINE void apply(const Change change, const Layout from, const Layout to, Index r,
                             Index s) {
        V *old = from.strip(0), *cells = to.strip(0);
        V facilities = L::lane_numbers();
        for (Index j = 0, top = 0; j < to.strips; j++, top += WIDTH, facilities += WIDTH) {
            // Rows r and s get their patches first, and a parent gets them back afterwards. If such
            // a row lies above this strip, its patch goes to the unused first row, which saves a
            // branch.
            V &old_r = old[std::max<Index>(r - top, 0)], &old_s = old[std::max<Index>(s - top, 0)];
            old_r += change.patch_r[j], old_s += change.patch_s[j];

            const V a_u = change.a[j], b_u = change.b[j];
            const Wide *a = reinterpret_cast<const Wide *>(change.wide_a) + top;
            const Wide *b = reinterpret_cast<const Wide *>(change.wide_b) + top;
            const auto plain = [=](Index i) {
                const V a_v = L::broadcast_from(a, i);
                if constexpr (L::HALVED)
                    return old[i] - L::differences_product(a_u, a_v);
                else
                    return old[i] - L::times(a_u - a_v, b_u - L::broadcast_from(b, i));
            };
            // On short strips a mispredicted branch costs more than the patches do.
            if (to.n - top <= 40 || std::size_t(r - top) < WIDTH || std::size_t(s - top) < WIDTH) {
                const auto columns = TwoRows<L>::choose(L::equal(facilities, L::broadcast(r)),
                                                        L::equal(facilities, L::broadcast(s)));
                sweep(to, j, cells,
                      [=](Index i) { return plain(i) + change.patches.at(top + i, columns); });
            } else {
                sweep(to, j, cells, plain);
            }
            if (old != cells) old_r -= change.patch_r[j], old_s -= change.patch_s[j];
            old += to.n - top, cells += to.n - top;
        }
    }
};

template <class Lane, bool Narrow>
PackedInstance *pack_by_size(const KernelMatrices &matrices) {
    // In small tables the loops' overheads are half the work, so the commonest sizes are compiled
    // with their loops unrolled. More sizes would lengthen the build.
    constexpr int WIDTH = Lanes<Lane, Narrow>::WIDTH;
    [[maybe_unused]] const int strips = matrices.terms == 1 ? (matrices.n + WIDTH - 1) / WIDTH : 0;
    if constexpr (VECTOR_BYTES > 16 && sizeof(Lane) == 2)
        if (strips == 2) return new VectorInstance<Lane, Narrow, Fixed<2>>(matrices);
    if constexpr (VECTOR_BYTES == 32 && sizeof(Lane) == 2) {
        if (strips == 3) return new VectorInstance<Lane, Narrow, Fixed<3>>(matrices);
        if (strips == 4) return new VectorInstance<Lane, Narrow, Fixed<4>>(matrices);
    }
    return new VectorInstance<Lane, Narrow, int>(matrices);
}

template <class Lane>
PackedInstance *pack_in_lanes(const KernelMatrices &matrices) {
    if constexpr (VECTOR_BYTES > 16)
        if (matrices.narrow) return pack_by_size<Lane, true>(matrices);
    return pack_by_size<Lane, false>(matrices);
}

PackedInstance *pack_instance(const KernelMatrices &matrices) {
    if (matrices.lane_bits == 16) return pack_in_lanes<std::uint16_t>(matrices);
    if (matrices.lane_bits == 32) return pack_in_lanes<std::uint32_t>(matrices);
    return pack_in_lanes<std::uint64_t>(matrices);
}
