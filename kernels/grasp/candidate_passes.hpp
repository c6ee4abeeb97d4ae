// The passes over a `Square`, compiled once for each vector width. Each lane keeps to one column,
// so the width changes no result.

typedef float V __attribute__((vector_size(VECTOR_BYTES)));
constexpr Index WIDTH = VECTOR_BYTES / sizeof(float);

// By copying, because Clang takes any reference to a vector to be aligned.
inline V lanes(const float &first) {
    V values;
    std::memcpy(&values, &first, sizeof values);
    return values;
}
inline void store(float &first, V values) { std::memcpy(&first, &values, sizeof values); }

// Adds the outer product of `by_row` and `by_column` to the cells, and finds their extremes.
inline void charge(Square &square) {
    const Index size = square.size;
    const float *by_row = square.by_row.data();
    V lowest = V{} + INFINITY, highest = -lowest;
    for (Index first = 0; first < size; first += WIDTH) {
        const V by_column = lanes(square.by_column[first]);
        float *cells = &square.at(0, first);
        V least = V{} + INFINITY;
        for (Index top = 0; top < size; top += BAND)
            for (Index row = top; row < top + BAND; row++) {
                const V cost = lanes(cells[row * STRIP]) + by_row[row] * by_column;
                store(cells[row * STRIP], cost);
                least = cost < least ? cost : least;
                highest = cost > highest ? cost : highest;
            }
        store(square.least[first], least);
        lowest = least < lowest ? least : lowest;
    }
    square.lowest = lowest[0], square.highest = highest[0];
    for (int i = 1; i < WIDTH; i++) {
        square.lowest = std::min(square.lowest, lowest[i]);
        square.highest = std::max(square.highest, highest[i]);
    }
}

template <Weighting Kind>
inline V weight(V cost, const Square &square) {
    V value = V{} + 1;
    if (Kind == FALLING) value = (square.highest - cost) * (1 / (square.highest - square.lowest));
    if (Kind == INVERSE) value /= cost - square.lowest + square.spacing();
    return cost <= square.bound ? value : V{};
}

// Sums the weights in each column. A strip with nothing up to the bound is not read.
template <Weighting Kind>
void weigh(Square &__restrict square) {
    const Index size = square.size;
    for (Index first = 0; first < size; first += WIDTH) {
        const float *least = &square.least[first];
        const Index rows = *std::min_element(least, least + WIDTH) <= square.bound ? size : 0;
        float *cells = &square.at(0, first);
        V sums[BAND] = {};  // so that no addition waits for the one before
        for (Index top = 0; top < rows; top += BAND)
            for (Index i = 0; i < BAND; i++)
                sums[i] += weight<Kind>(lanes(cells[(top + i) * STRIP]), square);
        store(square.sums[first], (sums[0] + sums[1]) + (sums[2] + sums[3]));
    }
}

// Replaces the sums with the weights in one column, by row.
template <Weighting Kind>
void weigh_column(Square &__restrict square, int column) {
    const float *cells = &square.at(0, column);
    for (Index first = 0; first < square.size; first += WIDTH) {
        V cost{};
        for (Index i = 0; i < WIDTH; i++) cost[i] = cells[(first + i) * STRIP];
        store(square.sums[first], weight<Kind>(cost, square));
    }
}

constexpr Passes PASSES = {
    charge,
    {weigh<EVEN>, weigh<FALLING>, weigh<INVERSE>},
    {weigh_column<EVEN>, weigh_column<FALLING>, weigh_column<INVERSE>},
};
