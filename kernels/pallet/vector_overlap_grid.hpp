// The overlap grid in vectors of VECTOR_BYTES. overlap_grid.hpp includes this once for each width.

template <class Lane>
struct Vector {
    typedef Lane Type __attribute__((vector_size(VECTOR_BYTES), may_alias));
};

template <class Lane>
class VectorOverlapGrid final : public OverlapGrid {
    using V = typename Vector<Lane>::Type;
    using Wrapping = typename Vector<std::make_unsigned_t<Lane>>::Type;
    static constexpr int WIDTH = VECTOR_BYTES / sizeof(Lane);
    static constexpr Lane NOWHERE = std::numeric_limits<Lane>::max();  // pads each row

    // Lanes in memory, aligned for loading as vectors.
    class Array {
        struct alignas(VECTOR_BYTES) Chunk {
            Lane lanes[WIDTH];
        };
        qapbench::AlignedVector<Chunk> chunks;

    public:
        void resize(int lanes) { chunks.resize((lanes + WIDTH - 1) / WIDTH); }
        int size() const { return chunks.size(); }
        V *vectors() const { return (V *)chunks.data(); }
        Lane &operator[](int lane) const { return ((Lane *)chunks.data())[lane]; }
    };

    // The intervals that a box can occupy along one axis. `intersect(i, sign)` sets each factor to
    // the length that its interval shares with interval i, times the sign.
    struct Spans {
        Array starts, ends, factors;

        void resize(int count) { starts.resize(count), ends.resize(count), factors.resize(count); }
        void set(int i, std::int64_t start, std::int64_t extent) {
            starts[i] = start, ends[i] = start + extent;
        }
        void intersect(int i, Lane sign) {
            const V start = broadcast(starts[i]), end = broadcast(ends[i]);
            const V *from = starts.vectors(), *to = ends.vectors();
            V *shared = factors.vectors();
            for (int j = 0, n = starts.size(); j < n; j++)
                shared[j] = max(min(to[j], end) - max(from[j], start), V{}) * sign;
        }
    };

    Spans rows, columns;    // the columns of the second orientation follow those of the first
    int first_row[3] = {};  // of each orientation, and then the number of rows
    int stride = 0;         // vectors in a row
    Array empty, grid, draft;
    std::vector<int> hits;
    std::vector<int> row_at;  // of each vector, which saves a division in every move

public:
    explicit VectorOverlapGrid(const std::vector<Orientation> &orientations) {
        const int count = orientations.size();
        for (int t = 0; t < 2; t++)
            first_row[t + 1] = first_row[t] + (t < count ? orientations[t].xs.size() : 0);
        for (const Orientation &orientation : orientations)
            stride = std::max<int>(stride, (orientation.ys.size() - 1) / WIDTH + 1);
        const int across = stride * WIDTH;
        rows.resize(first_row[2]), columns.resize(2 * across), empty.resize(first_row[2] * across);
        for (int t = 0; t < count; t++) {
            const int used = orientations[t].ys.size();
            for (int j = 0; j < used; j++)
                columns.set(t * across + j, orientations[t].ys[j], orientations[t].dy);
            for (int r = first_row[t]; r < first_row[t + 1]; r++) {
                rows.set(r, orientations[t].xs[r - first_row[t]], orientations[t].dx);
                for (int j = used; j < across; j++) empty[r * across + j] = NOWHERE;
            }
        }
        grid = draft = empty;
        hits.resize(grid.size()), row_at.resize(grid.size());
        for (int r = 0; r < first_row[2]; r++) std::fill_n(&row_at[r * stride], stride, r);
        values = &grid[0], lane_bytes = sizeof(Lane);
    }

    int cells() const override { return grid.size() * WIDTH; }
    void clear() override { std::copy_n(&empty[0], cells(), &grid[0]); }

    PlacedBox box(int position) const override {
        const int r = row_of(position), c = column_of(position);
        return {rows.starts[r], columns.starts[c], rows.ends[r] - rows.starts[r],
                columns.ends[c] - columns.starts[c]};
    }

    void add(int position, int sign) override {
        factorise(position, sign);
        for (int t = 0; t < 2; t++) {
            const V *y = columns.factors.vectors() + t * stride;
            int from = 0, to = stride;  // the vectors of a row that the box reaches
            while (from < to && byte_mask(V(y[from] != 0)) == 0) from++;
            while (from < to && byte_mask(V(y[to - 1] != 0)) == 0) to--;
            for (int r = first_row[t]; r < first_row[t + 1]; r++) {
                if (!rows.factors[r]) continue;
                const V x = broadcast(rows.factors[r]);
                V *cell = grid.vectors() + r * stride;
                for (int j = from; j < to; j++) cell[j] += x * y[j];
            }
        }
    }

    std::int64_t draft_without(int position) override {
        factorise(std::max(position, 0), position < 0 ? 0 : -1);
        return lowest(sweep(grid, draft));
    }

    void commit_draft_with(int position) override {
        factorise(position, 1);
        sweep(draft, grid);
    }

    std::int64_t least_above(std::int64_t level) const override {
        // The shift wraps the values up to `level` round to the top, so a plain minimum skips them.
        const Wrapping shift = Wrapping(broadcast(NOWHERE)) - Wrapping(broadcast(level));
        const V *cell = draft.vectors();
        V least = broadcast(NOWHERE);
        for (int j = 0, n = draft.size(); j < n; j++)
            least = min(least, V(Wrapping(cell[j]) + shift));
        const Lane value = V(Wrapping(broadcast(lowest(least))) - shift)[0];
        return value <= level || value == NOWHERE ? INT64_MAX : value;
    }

    int collect(std::int64_t level, int barred, int *positions) override {
        const V wanted = broadcast(level), *cell = draft.vectors();
        const int n = draft.size();
        int *const first = hits.data(), *last = first, count = 0;
#pragma GCC unroll 4
        for (int j = 0; j < n; j++) *last = j, last += byte_mask(V(cell[j] == wanted)) != 0;
        for (const int *j = first; j < last; j++)
            for (unsigned rest = byte_mask(V(cell[*j] == wanted)); rest;) {
                const int byte = __builtin_ctz(rest);
                rest ^= ((1u << sizeof(Lane)) - 1) << byte;
                positions[count] = *j * WIDTH + byte / sizeof(Lane);
                count += positions[count] != barred;
            }
        return count;
    }

private:
    int row_of(int position) const { return row_at[unsigned(position) / WIDTH]; }
    int column_of(int position) const {
        const int r = row_of(position);
        return position - (r - (r >= first_row[1])) * stride * WIDTH;
    }

    void factorise(int position, int sign) {
        rows.intersect(row_of(position), sign);
        columns.intersect(column_of(position), 1);
    }

    // Adds the factors' outer product on the way from one array to the other. Returns the minima.
    V sweep(const Array &from, Array &to) const {
        V least = broadcast(NOWHERE);
        const std::ptrdiff_t n = stride;
        const V *in = from.vectors(), *ys = columns.factors.vectors();
        V *out = to.vectors();
        for (int t = 0; t < 2; t++) {
            const Lane *first = &rows.factors[0] + first_row[t];
            const Lane *end = &rows.factors[0] + first_row[t + 1];
            for (std::ptrdiff_t j = 0, top = first_row[t] * n; j < n; j++) {
                const V y = ys[t * n + j];
                std::ptrdiff_t at = top + j;
#pragma GCC unroll 4
                for (const Lane *x = first; x < end; x++, at += n)
                    least = min(least, out[at] = in[at] + broadcast(*x) * y);
            }
        }
        return least;
    }

    static V broadcast(Lane x) { return V{} + x; }
    static V min(V a, V b) { return a < b ? a : b; }
    static V max(V a, V b) { return a > b ? a : b; }

    static Lane lowest(V x) {
        Lane least = NOWHERE, lanes[WIDTH];
        __builtin_memcpy(lanes, &x, sizeof x);
#pragma GCC unroll 1
        for (Lane lane : lanes) least = lane < least ? lane : least;
        return least;
    }

    // A bit for each byte of a comparison's result.
    static unsigned byte_mask(V x) {
#if VECTOR_BYTES == 32
        return _mm256_movemask_epi8(__m256i(x));
#elif defined(__x86_64__)
        return _mm_movemask_epi8(__m128i(x));
#else
        unsigned bits = 0;
        for (int i = 0; i < WIDTH; i++)
            bits |= (x[i] & ((1u << sizeof(Lane)) - 1)) << i * sizeof(Lane);
        return bits;
#endif
    }
};

inline OverlapGrid *narrowest_grid(const std::vector<Orientation> &orientations,
                                   std::int64_t largest) {
    if (largest < INT16_MAX) return new VectorOverlapGrid<std::int16_t>(orientations);
    if (largest < INT32_MAX) return new VectorOverlapGrid<std::int32_t>(orientations);
    return new VectorOverlapGrid<std::int64_t>(orientations);
}
