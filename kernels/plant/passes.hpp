// The passes over rows of departments. No sum runs along a row, so all paths give the same bits.

typedef double Doubles __attribute__((vector_size(VECTOR_BYTES), aligned(8), may_alias));
constexpr int WIDTH = VECTOR_BYTES / sizeof(double);

inline Doubles load(const double *values) { return *reinterpret_cast<const Doubles *>(values); }
inline void store(double *values, Doubles lanes) { *reinterpret_cast<Doubles *>(values) = lanes; }
inline Doubles positive(Doubles x) { return x > 0 ? x : Doubles{}; }
inline Doubles lesser(Doubles x, Doubles y) { return x < y ? x : y; }
inline Doubles is_equal(Doubles x, double y) { return x == y ? Doubles{} + 1 : Doubles{}; }

inline Doubles gather(const double *values, const int *indices) {
#if VECTOR_BYTES == 32
    return Doubles{values[indices[0]], values[indices[1]], values[indices[2]], values[indices[3]]};
#else
    return Doubles{values[indices[0]], values[indices[1]]};
#endif
}

inline double least_of(Doubles lanes) {
    double least = lanes[0];
    for (int lane = 1; lane < WIDTH; lane++) least = std::min(least, lanes[lane]);
    return least;
}

// Adds the product of a column and a row to `count` columns of a table.
inline void add_product(double *table, int width, const double *column, int m, const double *row,
                        int count) {
    for (int k = 0; k < m; k++, table += width) {
        const double factor = column[k];
        for (int j = 0; j < count; j += WIDTH)
            store(table + j, load(table + j) + factor * load(row + j));
    }
}

// Fills row k of the changes, and `values` with those of the shifts to k. Returns the least.
inline double price_shifts(const Scan &scan, int k, double room, double price) {
    const Scan s = scan;
    const int row = k * s.width;
    const double before = price * std::max(0.0, -room);
    Doubles least = Doubles{} + INF;
    for (int j = 0; j < s.width; j += WIDTH) {
        Doubles change = load(s.costs + row + j) - load(s.here + j);
        if (s.broken) change += s.rule_price * load(s.broken + row + j);
        change = load(s.tabu_until + row + j) > s.now ? Doubles{} + INF : change;
        store(s.changes + row + j, change);
        change += load(s.relief + j) + (price * positive(load(s.sizes + j) - room) - before);
        if (s.home)
            change +=
                s.move_price * positive(load(s.excess_moves + j) - is_equal(load(s.home + j), k));
        store(s.values + j, change);
        least = lesser(least, change);
    }
    return least_of(least);
}

// Fills `values` for the swaps of i with the departments below `count`. Returns the least.
inline double price_swaps(const Scan &scan, int i, int count, const double *flows,
                          const double *detours) {
    const Scan s = scan;
    const int k = s.plan[i];
    const double size = s.sizes[i], room = s.room[i], price = s.price[i], paid = s.paid[i];
    Doubles least = Doubles{} + INF;
    for (int j = 0; j < count; j += WIDTH) {
        const Doubles growth = load(s.sizes + j) - size;
        Doubles change = load(s.changes + k * s.width + j) + gather(s.changes + i, s.rows + j);
        change += load(flows + j) * gather(detours, s.plan + j);
        change += (price * positive(growth - room) - paid) +
                  (load(s.price + j) * positive(-growth - load(s.room + j)) - load(s.paid + j));
        if (s.home) {
            const Doubles returns =
                is_equal(load(s.home + j), k) + is_equal(load(s.at + j), s.home[i]);
            change +=
                s.move_price * positive(load(s.excess_moves + j) + (k == s.home[i]) - returns);
        }
        store(s.values + j, change);
        least = lesser(least, change);
    }
    return least_of(least);
}
