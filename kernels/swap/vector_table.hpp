// The swap table, compiled once for each vector width. docs/architecture.md derives the update.
//
// After r and s are swapped, let a = flow[r] - flow[s], let b[v] be how much further v is from
// r's new location than from its old one, and let w = flow * b. Every cell (u, v) changes by
// -(a[u] - a[v]) * (b[u] - b[v]), and those of r and s by a further patch that is linear in w.
// So a swap costs one pass over a triangle and one product with a constant matrix.

#include "swap/lanes.hpp"
#include "swap/packed.hpp"

template <class Lane, bool Narrow, class Strips>
class Table final : public SwapTable {
    using L = Lanes<Lane, Narrow>;
    using V = typename L::V;
    using Wide = typename L::Wide;
    using Item = typename L::Item;
    static constexpr int WIDTH = L::WIDTH;
    static constexpr Lane MARK = Lane(1) << (L::BITS - 1), BIAS = MARK / 2, NOTHING = MARK - 1;

public:
    explicit Table(const Packed<Lane, Narrow, Strips> &packed)
        : packed(packed), strips(packed.strips),
          storage(4 * strips + packed.strip_start(strips - 1) + packed.n) {
        n = packed.n;
        p.resize(n);
        cell_bytes = reinterpret_cast<unsigned char *>(strip(0));
        least_bytes = reinterpret_cast<unsigned char *>(minima(ANY));
        column_start = packed.column_start.data();
        lane_bytes = sizeof(Lane), row_bytes = sizeof(V);
        value_mask = NOTHING, bias = BIAS, scale = packed.scale;
    }

    // Gives each cell of v the half that depends on where v is: what each facility would pay there.
    void fill(int v) override {
        V *near = SCRATCH(strips), *there = SCRATCH(strips);
        packed.pay_at(p.data(), p[v], near, there);
        for (int term = 0; term < packed.terms; term++)
            for (int j = 0; j < strips; j++) there[j] += L::times(packed.flow(term, v)[j], near[j]);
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
        rank_afresh();
    }

    void copy(const SwapTable &other) override {
        const Table &from = static_cast<const Table &>(other);
        p = from.p, cost = from.cost, storage = from.storage;
        std::copy_n(from.dropped, 3, dropped);
        for (Kind kind : {UNMARKED, MARKED, ANY}) find_least(kind);
    }

    void swap(int r, int s) override { update<false>(*this, r, s); }

    void branch(SwapTable &parent, int r, int s) override {
        update<true>(static_cast<Table &>(parent), r, s);
    }

    Swap best(Kind kind) const override {
        const cost_t delta = least(kind);
        if (delta == NO_DELTA) return {-1, -1, NO_DELTA};
        const Lane key = least_keys[kind];
        V first = ~V{}, numbers = L::lane_numbers();
        for (int j = 0; j < strips; j++, numbers += WIDTH)
            first = L::min(first, numbers | ~L::equal(minima(kind)[j], L::all(key)));
        const int u = L::lowest(first);
        const Swap &last = dropped[kind];
        int v = 1 + ((last.u == u) & (last.delta == delta) ? last.v : u);
        const Item *cells = column(u);
        while (key_of(cells[v * WIDTH], kind) != key) v++;
        return {u, v, delta};
    }

    void drop(Kind kind, const Swap &best) override {
        // Keys are counted from the dropped one, so that lesser ones wrap around to the top.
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
    const Packed<Lane, Narrow, Strips> &packed;
    const Strips strips;
    Vectors<L> storage;  // three kinds of minima by facility, the moved facilities, the strips
    Lane least_keys[3] = {};
    Swap dropped[3] = {};

    INLINE V *vectors(std::ptrdiff_t i) const { return const_cast<V *>(storage.at(0)) + i; }
    INLINE V *minima(Kind kind) const { return vectors(kind * strips); }
    INLINE V *moved() const { return vectors(3 * strips); }
    INLINE V *strip(int j) const { return vectors(4 * strips + packed.strip_start(j)); }
    INLINE Item *column(int u) const {
        return reinterpret_cast<Item *>(cell_bytes + column_start[u]);
    }

    // A cell's biased delta if it is of this kind, or else more than NOTHING.
    static INLINE Lane key_of(Lane cell, Kind kind) {
        return (cell ^ (kind == MARKED ? MARK : 0)) & (kind == ANY ? NOTHING : Lane(~Lane(0)));
    }

    INLINE void find_least(Kind kind) {
        V least = minima(kind)[0];
        for (int j = 1; j < strips; j++) least = L::min(least, minima(kind)[j]);
        const Lane key = least_keys[kind] = L::lowest(least);
        least_deltas[kind] = key < NOTHING ? (cost_t(key) - cost_t(BIAS)) * scale : NO_DELTA;
    }

    INLINE void rank_afresh() {
        for (Kind kind : {UNMARKED, MARKED, ANY}) dropped[kind].u = -1, find_least(kind);
    }

    // Sets each row v of strip j to row(v), and keeps the minima. A strip's first row holds no
    // pair u < v and is skipped. In its next rows, the lanes with u >= v are left out.
    template <class Row>
    INLINE void sweep(int j, Row row) {
        V *cells = strip(j);
        V unmarked = L::all(NOTHING), marked = ~V{}, outside = ~V{};
        const int top = j * WIDTH, end = n, corner = std::min(top + WIDTH, end);
        const auto keep = [&](V x) {
            unmarked = L::min(unmarked, x);
            marked = L::signed_min(marked, x);
        };
        int v = top + 1;
        for (; v < corner; v++) {
            std::memcpy(&outside, STAIRS.lanes + WIDTH - (v - top), sizeof outside);
            keep((cells[v] = row(v)) | outside);
        }
#pragma GCC unroll 2
        for (; v < end; v++) keep(cells[v] = row(v));
        minima(UNMARKED)[j] = unmarked | moved()[j];
        minima(MARKED)[j] = marked ^ MARK;
        minima(ANY)[j] = L::min(unmarked, marked ^ MARK);
    }

    static constexpr struct alignas(64) Stairs {
        Lane lanes[2 * WIDTH] = {};
        constexpr Stairs() {
            for (int i = WIDTH; i < 2 * WIDTH; i++) lanes[i] = ~Lane(0);
        }
    } STAIRS{};

    // What one term of a swap adds to the cells. Each is a row of vectors, by facility.
    struct Change {
        V *a, *b, *patch_r, *patch_s;
    };

    template <bool Branch>
    INLINE void update(Table &from, int r, int s) {
        const int x = from.p[r], y = from.p[s];
        const Lane delta = (from.column(std::min(r, s))[std::max(r, s) * WIDTH] & NOTHING) - BIAS;
        cost = from.cost + typename L::Signed(delta) * scale;
        if (Branch) p = from.p;
        p[r] = y, p[s] = x;

        V *b = SCRATCH(2 * strips), *w = SCRATCH(strips);
        V *room = SCRATCH(4 * L::WIDE_VECTORS * strips);
        Change change{SCRATCH(strips), b, SCRATCH(strips), SCRATCH(strips)};
        for (int term = 0; term < packed.terms; term++) {
            for (int j = 0; j < strips; j++)
                w[j] = packed.distance(term, y)[j] - packed.distance(term, x)[j];
            packed.gather(w, p.data(), b + term * strips);
        }

        for (int term = 0; term < packed.terms; term++, change.b += strips) {
            // b is in the new order and w wants the old, which differs only at r and s.
            const bool first = term == 0;
            const V *crossed = b + packed.other(term) * strips;
            const V reorder = L::all(L::items(crossed)[s] - L::items(crossed)[r]);
            packed.combine(term, L::factors(crossed, strips, room), w);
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
            apply(change, first ? from : *this, Branch && first, r, s, room);
        }
        rank_afresh();
    }

    // All ones in the facility's lane, if strip j has it.
    static INLINE V lane_of(int facility, int j) {
        return L::equal(L::lane_numbers() + Lane(j * WIDTH), L::all(facility));
    }

    INLINE void make_patches(const Change &change, int term, int r, int s, const V *w, Lane flip_r,
                             Lane flip_s, Lane delta) const {
        // The cell (r, s) only changes its sign, so its patch takes back the common change.
        const Item *a = L::items(change.a), *b = L::items(change.b);
        const Lane common = Wide(a[r] - a[s]) * Wide(b[r] - b[s]);
        const V between = L::all(common - 2 * delta + flip_r + flip_s);
        const V w_r = L::all(L::items(w)[r] + flip_r), w_s = L::all(L::items(w)[s] + flip_s);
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

    // Sets the cells to those of `from` with the change. If that is `borrowed`, it is put back.
    INLINE void apply(const Change &change, Table &from, bool borrowed, int r, int s, V *room) {
        const int slot = L::WIDE_VECTORS * strips;
        const Wide *a = L::widen(change.a, strips, room);
        const Wide *b = L::widen(change.b, strips, room + slot);
        const Wide *patch_r = L::widen(change.patch_r, strips, room + 2 * slot);
        const Wide *patch_s = L::widen(change.patch_s, strips, room + 3 * slot);
        for (int j = 0; j < strips; j++) {
            // Rows r and s are patched beforehand; above the strip, in its unused first row.
            V *old = from.strip(j);
            V &old_r = old[std::max(r, j * WIDTH)], &old_s = old[std::max(s, j * WIDTH)];
            old_r += change.patch_r[j], old_s += change.patch_s[j];

            const V a_u = change.a[j], b_u = change.b[j];
            const V is_r = lane_of(r, j), is_s = lane_of(s, j);
            const auto plain = [=](int v) {
                return old[v] - L::times(a_u - L::spread(a, v), b_u - L::spread(b, v));
            };
            const auto patched = [=](int v) {
                return plain(v) + ((L::spread(patch_r, v) & is_r) | (L::spread(patch_s, v) & is_s));
            };
            // On short strips a mispredicted branch costs more than the patches do.
            if (n - j * WIDTH <= 40 || r / WIDTH == j || s / WIDTH == j)
                sweep(j, patched);
            else
                sweep(j, plain);
            if (borrowed) old_r -= change.patch_r[j], old_s -= change.patch_s[j];
        }
    }
};

template <class Lane, bool Narrow>
Kernel *new_sized_kernel(const Terms &terms) {
    // In small tables the loops' overheads are half the work. Each size costs build time.
    if constexpr (VECTOR_BYTES == 32 && sizeof(Lane) == 2) {
        const int strips = terms.count == 1 ? (terms.n + 15) / 16 : 0;
        if (strips == 2) return new Packed<Lane, Narrow, Fixed<2>>(terms);
        if (strips == 3) return new Packed<Lane, Narrow, Fixed<3>>(terms);
        if (strips == 4) return new Packed<Lane, Narrow, Fixed<4>>(terms);
    }
    return new Packed<Lane, Narrow, int>(terms);
}

template <class Lane>
Kernel *new_kernel_of(const Terms &terms) {
    if constexpr (VECTOR_BYTES == 32)
        if (terms.narrow) return new_sized_kernel<Lane, true>(terms);
    return new_sized_kernel<Lane, false>(terms);
}

Kernel *new_kernel(const Terms &terms) {
    if (terms.lane_bits == 16) return new_kernel_of<std::uint16_t>(terms);
    if (terms.lane_bits == 32) return new_kernel_of<std::uint32_t>(terms);
    return new_kernel_of<std::uint64_t>(terms);
}
