// For each position on a pallet, the area that a box there would share with the boxes placed.
//
// The overlap of two boxes is an x factor times a y factor, so placing or lifting a box changes
// the grid by an outer product. The grid has a row for each x of each turn of the box, and a
// column for each y. A position is its cell's index.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>
#include <vector>

struct Placed {
    std::int64_t x, y, dx, dy;
};

// One way for the box to lie, and the corners at which it may.
struct Turn {
    std::int64_t dx, dy;
    std::vector<std::int64_t> xs, ys;
};

class OverlapGrid {
public:
    virtual ~OverlapGrid() = default;
    virtual int cells() const = 0;
    virtual Placed box(int position) const = 0;
    virtual std::int64_t at(int position) const = 0;
    virtual void clear() = 0;
    virtual void add(int position, int sign) = 0;
    // The least overlap above `level`, or INT64_MAX if there is none.
    virtual std::int64_t least_above(std::int64_t level) const = 0;
    // Lists the positions at `level`, in order and but for `barred`, and returns their number.
    virtual int collect(std::int64_t level, int barred, int *positions) const = 0;
};

template <class Lane>
struct Vector16 {
    typedef Lane Type __attribute__((vector_size(16)));
};

template <class Lane>
class OverlapGridOf final : public OverlapGrid {
    using V = typename Vector16<Lane>::Type;
    using Wrapping = typename Vector16<std::make_unsigned_t<Lane>>::Type;
    static constexpr int WIDTH = 16 / sizeof(Lane);
    static constexpr Lane NOWHERE = std::numeric_limits<Lane>::max();  // pads each row

    struct Row {
        Lane left, right;
        int turn;
        int first[2], last[2];  // for each turn, the rows that overlap this one
    };

    std::vector<Turn> turns;
    std::vector<Row> rows;
    int stride = 0;                 // vectors in a row
    std::vector<V> bottoms, tops;   // a row of each for each turn
    std::vector<V> empty, grid;

    static V min(V a, V b) { return a < b ? a : b; }
    static V max(V a, V b) { return a > b ? a : b; }
    static V all(std::int64_t x) { return V{} + Lane(x); }

public:
    explicit OverlapGridOf(const std::vector<Turn> &given) : turns(given) {
        for (const Turn &turn : turns)
            stride = std::max<int>(stride, (turn.ys.size() - 1) / WIDTH + 1);
        bottoms.resize(turns.size() * stride), tops.resize(turns.size() * stride);
        for (int t = 0; t < int(turns.size()); t++) {
            const Turn &turn = turns[t];
            std::vector<V> blank(stride, all(NOWHERE));
            for (int j = 0; j < int(turn.ys.size()); j++) {
                bottoms[t * stride + j / WIDTH][j % WIDTH] = turn.ys[j];
                tops[t * stride + j / WIDTH][j % WIDTH] = turn.ys[j] + turn.dy;
                blank[j / WIDTH][j % WIDTH] = 0;
            }
            for (std::int64_t x : turn.xs) {
                rows.push_back(row_at(x, t));
                empty.insert(empty.end(), blank.begin(), blank.end());
            }
        }
        clear();
    }

    int cells() const override { return grid.size() * WIDTH; }
    std::int64_t at(int position) const override { return grid[position / WIDTH][position % WIDTH]; }
    void clear() override { grid = empty; }

    Placed box(int position) const override {
        const Row &row = rows[position / (stride * WIDTH)];
        const Turn &turn = turns[row.turn];
        return {row.left, turn.ys[position % (stride * WIDTH)], turn.dx, turn.dy};
    }

    void add(int position, int sign) override {
        const Row own = rows[position / (stride * WIDTH)];
        const Placed placed = box(position);
        const V bottom = all(placed.y), top = all(placed.y + placed.dy);
        for (int t = 0, n = stride; t < int(turns.size()); t++) {
            V y_factors[n];
            for (int j = 0, k = t * n; j < n; j++, k++)
                y_factors[j] = max(min(tops[k], top) - max(bottoms[k], bottom), V{});
            V *cell = grid.data() + own.first[t] * n;
            for (int r = own.first[t]; r < own.last[t]; r++) {
                const Lane left = std::max(rows[r].left, own.left);
                const V x_factor = all(sign * (std::min(rows[r].right, own.right) - left));
                for (int j = 0; j < n; j++) *cell++ += x_factor * y_factors[j];
            }
        }
    }

    std::int64_t least_above(std::int64_t level) const override {
        // The shift wraps the values up to `level` round to the top, so a plain minimum skips them.
        const Wrapping shift = Wrapping(all(NOWHERE)) - Wrapping(all(level));
        V lowest = all(NOWHERE);
#pragma GCC unroll 4
        for (V cell : grid) lowest = min(lowest, V(Wrapping(cell) + shift));
        Lane least = NOWHERE;
        for (int i = 0; i < WIDTH; i++) least = std::min<Lane>(least, lowest[i]);
        least = V(Wrapping(all(least)) - shift)[0];
        return least <= level || least == NOWHERE ? INT64_MAX : least;
    }

    int collect(std::int64_t level, int barred, int *positions) const override {
        const V wanted = all(level);
        int count = 0;
        for (int j = 0, n = grid.size(); j < n; j++) {
            const V equal = V(grid[j] == wanted);
            std::uint64_t halves[2];
            std::memcpy(halves, &equal, sizeof equal);
            if (!(halves[0] | halves[1])) continue;
            for (int i = 0; i < WIDTH; i++) {
                positions[count] = j * WIDTH + i;
                count += (equal[i] != 0) & (j * WIDTH + i != barred);
            }
        }
        return count;
    }

private:
    Row row_at(std::int64_t x, int own_turn) const {
        Row row{Lane(x), Lane(x + turns[own_turn].dx), own_turn, {}, {}};
        for (int t = 0, before = 0; t < int(turns.size()); before += turns[t++].xs.size()) {
            const auto begin = turns[t].xs.begin(), end = turns[t].xs.end();
            row.first[t] = before + (std::upper_bound(begin, end, x - turns[t].dx) - begin);
            row.last[t] = before + (std::lower_bound(begin, end, row.right) - begin);
        }
        return row;
    }
};

// The grid with the narrowest lanes that hold every length and overlap up to `largest`.
inline OverlapGrid *new_overlap_grid(const std::vector<Turn> &turns, std::int64_t largest) {
    if (largest < INT16_MAX) return new OverlapGridOf<std::int16_t>(turns);
    if (largest < INT32_MAX) return new OverlapGridOf<std::int32_t>(turns);
    return new OverlapGridOf<std::int64_t>(turns);
}
