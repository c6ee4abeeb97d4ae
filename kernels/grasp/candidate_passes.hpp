// The passes over a `CostMatrix`, compiled once for each vector width. Each lane keeps to one
// column, so the width changes no result.

typedef float V __attribute__((vector_size(VECTOR_BYTES)));
constexpr Index WIDTH = VECTOR_BYTES / sizeof(float);

// By copying, because Clang takes any reference to a vector to be aligned.
inline V load(const float &first) {
    V values;
    std::memcpy(&values, &first, sizeof values);
    return values;
}
inline void store(float &first, V values) { std::memcpy(&first, &values, sizeof values); }

// Adds the outer product of `by_row` and `by_column` to the cells, and finds their extremes.
inline void add_outer_product(CostMatrix &costs) {
    const Index size = costs.size;
    const float *by_row = costs.by_row.data();
    V lowest = V{} + INFINITY, highest = -lowest;
    for (Index first = 0; first < size; first += WIDTH) {
        const V by_column = load(costs.by_column[first]);
        float *cells = &costs.at(0, first);
        V least = V{} + INFINITY;
        for (Index top = 0; top < size; top += BAND)
            for (Index row = top; row < top + BAND; row++) {
                const V cost = load(cells[row * STRIP]) + by_row[row] * by_column;
                store(cells[row * STRIP], cost);
                least = cost < least ? cost : least;
                highest = cost > highest ? cost : highest;
            }
        store(costs.least[first], least);
        lowest = least < lowest ? least : lowest;
    }
    costs.lowest = lowest[0], costs.highest = highest[0];
    for (int i = 1; i < WIDTH; i++) {
        costs.lowest = std::min(costs.lowest, lowest[i]);
        costs.highest = std::max(costs.highest, highest[i]);
    }
}

template <Weighting Kind>
inline V weight(V cost, const CostMatrix &costs) {
    V value = V{} + 1;
    if (Kind == FALLING) value = (costs.highest - cost) * (1 / (costs.highest - costs.lowest));
    if (Kind == INVERSE) value /= cost - costs.lowest + costs.spacing();
    return cost <= costs.bound ? value : V{};
}

// Sums the weights in each column. A strip with nothing up to the bound is not read.
template <Weighting Kind>
void weigh(CostMatrix &__restrict costs) {
    const Index size = costs.size;
    for (Index first = 0; first < size; first += WIDTH) {
        const float *least = &costs.least[first];
        const Index rows = *std::min_element(least, least + WIDTH) <= costs.bound ? size : 0;
        float *cells = &costs.at(0, first);
        V sums[BAND] = {};  // so that no addition waits for the one before
        for (Index top = 0; top < rows; top += BAND)
            for (Index i = 0; i < BAND; i++)
                sums[i] += weight<Kind>(load(cells[(top + i) * STRIP]), costs);
        store(costs.sums[first], (sums[0] + sums[1]) + (sums[2] + sums[3]));
    }
}

// Replaces the sums with the weights in one column, by row.
template <Weighting Kind>
void weigh_column(CostMatrix &__restrict costs, int column) {
    const float *cells = &costs.at(0, column);
    for (Index first = 0; first < costs.size; first += WIDTH) {
        V cost{};
        for (Index i = 0; i < WIDTH; i++) cost[i] = cells[(first + i) * STRIP];
        store(costs.sums[first], weight<Kind>(cost, costs));
    }
}

constexpr Passes PASSES = {
    add_outer_product,
    {weigh<EVEN>, weigh<FALLING>, weigh<INVERSE>},
    {weigh_column<EVEN>, weigh_column<FALLING>, weigh_column<INVERSE>},
};
