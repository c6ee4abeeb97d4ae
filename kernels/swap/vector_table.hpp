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
    static constexpr int WIDTH = L::WIDTH, SCRATCH_ROWS = 9 + 6 * L::WIDE_VECTORS;
    static constexpr Lane MARK = Lane(1) << (L::BITS - 1), BIAS = MARK / 2, NOTHING = MARK - 1;

public:
    SET_UP explicit VectorSwapTable(const VectorInstance<Lane, Narrow, Strips> &packed)
        : packed(packed),
          storage(
              Layout::size(packed.n, packed.strips, packed.kept + (packed.kept < packed.strips))),
          large_scratch(SCRATCH_ROWS * packed.strips > MOST_VECTORS_ON_STACK
                            ? SCRATCH_ROWS * packed.strips
                            : 0),
          layout{storage.at(0), packed.n, packed.strips, packed.kept} {
        n = packed.n;
        p.resize(n);
        cells = {reinterpret_cast<unsigned char *>(layout.strip(0)), packed.column_start.data(),
                 sizeof(Lane), sizeof(V)};
        least_bytes = reinterpret_cast<unsigned char *>(layout.minima(ANY));
        value_mask = NOTHING, bias = BIAS, scale = packed.scale;
        std::fill(layout.minima(UNMARKED), layout.moved(), ~V{});
        for (int v = layout.kept * WIDTH; v < n; v++) layout.strip(layout.kept)[v] = ~V{};
    }

    // A delta has two halves: u moves to the location of v, and v to that of u. This adds the first
    // half to every cell of v.
    void fill_facility(int v) override {
        const Layout at = layout;
        V *there = SCRATCH(packed.COST_ROWS * at.strips, large_scratch);
        const V *distances_to = there + at.strips;
        packed.costs_at(p.data(), p[v], there);
        for (int term = 0; term < packed.terms; term++)
            for (int j = 0; j < at.kept; j++)
                there[j] += L::times(packed.flow(term, v)[j], distances_to[j]);
        const Lane own = L::items(there)[v];
        const int strips = std::min<int>(v / WIDTH + 1, at.kept);
        for (int j = 0; j < strips; j++) at.strip(j)[v] = there[j] + Lane(BIAS - own);
        if (v >= at.kept * WIDTH) return;
        Item *cells = column(v);
        for (Index u = v + 1; u < at.n; u++) cells[u * WIDTH] += L::items(there)[u] - own;
        for (Index u = v + 1, end = packed.twins.size(); u < end; u++)
            if (packed.twins[u] == packed.twins[v]) cells[u * WIDTH] = NOTHING;
    }

    void unmark() override {
        const Layout at = layout;
        std::copy(p.begin(), p.end(), L::items(at.locations()));
        std::fill(at.moved(), at.locations(), V{});
        for (Index j = 0; j < at.kept; j++) {
            V *cells = at.strip(j) + j * WIDTH;
            sweep(at, j, cells, [=](Index i) { return cells[i] & NOTHING; });
        }
        find_all_least(at);
    }

    void copy(const SwapTable &other) override {
        const VectorSwapTable &from = static_cast<const VectorSwapTable &>(other);
        p = from.p, cost = from.cost;
        std::memmove(layout.block, from.layout.block,
                     Layout::size(n, layout.strips, layout.kept) * sizeof(V));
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
        const int u = L::find(layout.minima(kind), layout.kept, key);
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
        for (Index j = 1; j < at.kept; j++) least = L::min(least, at.minima(kind)[j]);
        set_least(kind, least);
    }

    INLINE void find_all_least(const Layout at) {
        V least[3] = {~V{}, ~V{}, ~V{}};
        for (Index j = 0; j < at.kept; j++)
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
        typename L::Least least;
#pragma GCC unroll 1
        for (Index i = 1; i < stairs; i++) least.see((cells[i] = row(i)) | outside[i]);
#pragma GCC unroll 2
        for (Index i = WIDTH; i < rows; i++) least.see(cells[i] = row(i));
        const V unmarked = least.as_unsigned(), marked = least.as_signed() ^ MARK;
        at.minima(UNMARKED)[j] = unmarked | at.moved()[j];
        at.minima(MARKED)[j] = marked;
        at.minima(ANY)[j] = L::min(unmarked, marked);
    }

    // Row i has all ones from lane i on.
    static constexpr struct alignas(64) Stairs {
        Lane lanes[WIDTH][WIDTH] = {};
        constexpr Stairs() {
            for (int i = 0; i < WIDTH; i++)
                for (int u = i; u < WIDTH; u++) lanes[i][u] = ~Lane(0);
        }
    } STAIRS{};

    // A row of vectors by facility, whose entries can also be broadcast.
    struct Factor {
        V *row, *wide;
        INLINE void set(Index j, V x) const {
            row[j] = x;
            if constexpr (L::BITS == 16) L::widen(x, j, wide);
        }
        INLINE V of(Index v) const {
            return L::broadcast_from(reinterpret_cast<const Wide *>(L::BITS == 16 ? wide : row), v);
        }
    };

    // What a swap adds to the cells. With two terms, the second has the factors c and d. If the
    // lanes are halved, a holds both factors of a single term, or a and b those of both terms.
    struct Change {
        Factor a, b, c, d;
        V *patch_r, *patch_s;
        TwoRows<L> patches;
    };

    SHARED void update(VectorSwapTable &parent, int r, int s) {
        const Layout to = layout;
        Layout from = to;
        from.block = parent.layout.block;
        const bool branching = &parent != this;
        const Index strips = to.strips, wide = L::WIDE_VECTORS * strips;
        const int x = parent.p[r], y = parent.p[s];
        const Lane cell = parent.column(std::min(r, s))[std::max(r, s) * WIDTH] & NOTHING;
        const Lane delta = cell == NOTHING ? 0 : cell - BIAS;
        cost = parent.cost + typename L::Signed(delta) * scale;

        V *old_b = SCRATCH(SCRATCH_ROWS * strips, large_scratch), *w = old_b + 2 * strips;
        V *rows = w + strips, *buffer = rows + 6 * strips;
        const auto factor = [=](int i) { return Factor{rows + i * strips, buffer + i * wide}; };
        const Change change{factor(0),
                            factor(1),
                            factor(2),
                            factor(3),
                            rows + 4 * strips,
                            rows + 5 * strips,
                            TwoRows<L>(buffer + 4 * wide, strips)};
        for (int term = 0; term < packed.terms; term++) {
            const V *to_y = packed.distance(term, y), *to_x = packed.distance(term, x);
            for (Index j = 0; j < strips; j++) w[j] = to_y[j] - to_x[j];
            if (!look_up<L>(w, from.locations(), strips, old_b + term * strips))
                packed.gather(w, parent.p.data(), to.n, old_b + term * strips);
        }

        for (int term = 0; term < packed.terms; term++) {
            const V *crossed = old_b + packed.other(term) * strips;
            packed.multiply_flows(term, L::factors(crossed, to.kept, buffer), w, term > 0);
        }
        for (Index j = to.kept; j < strips; j++) w[j] = V{};
        if (packed.has_linear)
            for (Index j = 0; j < to.kept; j++) w[j] += packed.linear(y)[j] - packed.linear(x)[j];
        prepare(change, from, to, r, s, old_b, w, delta, x ^ y);
        if (packed.terms == 1)
            apply<1>(change, from, to, r, s);
        else
            apply<2>(change, from, to, r, s);
        find_all_least(to);
        if (branching) std::copy_n(parent.p.data(), to.n, p.data());
        p[r] = y, p[s] = x;
    }

    // The patches are linear in b, so those of two terms are made at once, from the sum.
    INLINE void prepare(const Change change, const Layout from, const Layout to, int r, int s,
                        const V *old_b, const V *w, Lane delta, Lane both_locations) const {
        const bool two = packed.terms == 2;
        const V *flow_r = packed.flow(0, r), *back_r = packed.flow(two, r);
        const V *flow_s = packed.flow(0, s), *back_s = packed.flow(two, s);
        const V *old_d = old_b + two * to.strips;
        // In a branch, a facility's first move flips the marks of all its pairs.
        const Lane moved = -Lane(from.block != to.block);
        const Lane flip_r = ~L::items(from.moved())[r] & moved & MARK;
        const Lane flip_s = ~L::items(from.moved())[s] & moved & MARK;
        // The cell (r, s) only changes its sign, so its patch takes back the common change.
        const Lane b_r = L::items(old_b)[s], b_s = L::items(old_b)[r];
        const Lane d_r = two ? L::items(old_d)[s] : 0, d_s = two ? L::items(old_d)[r] : 0;
        const Lane common =
            Wide(L::items(flow_r)[s] + L::items(flow_s)[r]) * Wide(b_s - b_r + d_s - d_r);
        const V between = L::broadcast(common - 2 * delta + flip_r + flip_s);
        const V w_r = L::broadcast(L::items(w)[r] + flip_r);
        const V w_s = L::broadcast(L::items(w)[s] + flip_s);
        V facilities = L::lane_numbers();
        for (Index j = 0; j < to.strips; j++, facilities += WIDTH) {
            const V is_r = L::equal(facilities, L::broadcast(r));
            const V is_s = L::equal(facilities, L::broadcast(s)), either = is_r | is_s;
            to.locations()[j] = from.locations()[j] ^ (either & both_locations);
            to.moved()[j] = from.moved()[j] | (either & moved);

            const V a = flow_r[j] - flow_s[j], b = old_b[j] ^ (either & Lane(b_r ^ b_s));
            V sum = b;
            if (two) {
                const V c = back_r[j] - back_s[j], d = old_d[j] ^ (either & Lane(d_r ^ d_s));
                change.a.set(j, L::HALVED ? L::halves(a, c) : a), change.c.set(j, c);
                change.b.set(j, L::HALVED ? L::halves(b, d) : b), change.d.set(j, d);
                sum += d;
            } else {
                change.a.set(j, L::HALVED ? L::halves(a, b) : a), change.b.set(j, b);
            }
            const V for_r = w[j] - w_r + L::times(flow_r[j] + back_r[j], sum);
            const V for_s = w_s - w[j] - L::times(flow_s[j] + back_s[j], sum);
            const V patch_r = (for_r & ~is_s) | (between & is_s), patch_s = for_s & ~is_r;
            change.patch_r[j] = patch_r, change.patch_s[j] = patch_s;
            change.patches.set(j, patch_r, patch_s);
        }
    }

    // Sets the cells to those of `from` plus the change.
    template <int Terms>
    static INLINE void apply(const Change change, const Layout from, const Layout to, Index r,
                             Index s) {
        V *old = from.strip(0), *cells = to.strip(0);
        V facilities = L::lane_numbers();
        for (Index j = 0, top = 0; j < to.kept; j++, top += WIDTH, facilities += WIDTH) {
            // Rows r and s get their patches first, and a parent gets them back afterwards. If such
            // a row lies above this strip, its patch goes to the unused first row, which saves a
            // branch.
            V &old_r = old[std::max<Index>(r - top, 0)], &old_s = old[std::max<Index>(s - top, 0)];
            old_r += change.patch_r[j], old_s += change.patch_s[j];

            const V a = change.a.row[j], b = change.b.row[j];
            const V c = Terms == 2 ? change.c.row[j] : V{}, d = Terms == 2 ? change.d.row[j] : V{};
            const auto plain = [=](Index i) {
                const Index v = top + i;
                if constexpr (L::HALVED && Terms == 1)
                    return old[i] - L::differences_product(a, change.a.of(v));
                else if constexpr (L::HALVED)
                    return old[i] - L::differences_dot(a, change.a.of(v), b, change.b.of(v));
                V cell = old[i] - L::times(a - change.a.of(v), b - change.b.of(v));
                if constexpr (Terms == 2) cell -= L::times(c - change.c.of(v), d - change.d.of(v));
                return cell;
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
    [[maybe_unused]] int strips = (matrices.n + WIDTH - 1) / WIDTH;
    if (matrices.terms == 2 || matrices.active <= (strips - 1) * WIDTH) strips = 0;
    if constexpr (VECTOR_BYTES == 64 && sizeof(Lane) == 2)
        if (strips == 1) return new VectorInstance<Lane, Narrow, Fixed<1>>(matrices);
    if constexpr (VECTOR_BYTES > 16 && (sizeof(Lane) == 2 || (sizeof(Lane) == 4 && Narrow))) {
        if (strips == 2) return new VectorInstance<Lane, Narrow, Fixed<2>>(matrices);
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
