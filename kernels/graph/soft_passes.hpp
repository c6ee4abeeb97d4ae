// The passes of softassign over n by n floats. Every sum is taken in a fixed order, whatever the
// width of the vectors, so that all paths give the same bits.

typedef float Floats __attribute__((vector_size(VECTOR_BYTES), aligned(4), may_alias));
constexpr int WIDTH = VECTOR_BYTES / sizeof(float);

// Multiplies the matrix by the columns of x from `first` on, PANEL of them, and adds the transpose
// of that product to `out`. `panel` is room for a copy of those columns, which fits the cache.
inline void multiply_panel(const SparseRows &matrix, const float *x, int width, int first,
                           float *panel, float *out) {
    constexpr int VECTORS = PANEL / WIDTH, TILE = 16;
    const int count = std::min(PANEL, width - first), rows = matrix.starts.size() - 1;
    for (size_t j = 0; j < size_t(matrix.columns); j++)
        std::copy_n(x + j * width + first, count, panel + j * PANEL);
    for (int top = 0; top < rows; top += TILE) {
        alignas(64) float tile[TILE][PANEL];
        const int height = std::min(TILE, rows - top);
        for (int i = 0; i < height; i++) {
            Floats sums[VECTORS] = {};
            for (size_t at = matrix.starts[top + i]; at < matrix.starts[top + i + 1]; at++) {
                const auto [column, weight] = matrix.entries[at];
                const Floats *row = reinterpret_cast<const Floats *>(panel + column * PANEL);
                for (int v = 0; v < VECTORS; v++) sums[v] += weight * row[v];
            }
            for (int v = 0; v < VECTORS; v++) reinterpret_cast<Floats *>(tile[i])[v] = sums[v];
        }
        for (int k = 0; k < count; k++) {
            float *target = out + size_t(first + k) * rows + top;
            if (height == TILE)
                for (int i = 0; i < TILE; i++) target[i] += tile[i][k];
            else
                for (int i = 0; i < height; i++) target[i] += tile[i][k];
        }
    }
}

// The bits of a float as an integer with the same order. The function is its own inverse.
inline std::int32_t ordered(std::int32_t bits) { return bits ^ (bits >> 31 & 0x7FFFFFFF); }

// Replaces a row of gains by 2^(beta * (gain + price) + share * bias), scaled to a greatest entry
// of 1. The power is good to four digits, and is never below 2^-LEAST_POWER.
inline void exponentiate(float *__restrict row, const float *price, float beta, const float *bias,
                         float share, int n) {
    std::int32_t top = INT32_MIN;  // Compilers vectorise a maximum of integers, but not of floats.
    for (int k = 0; k < n; k++) {
        row[k] = beta * (row[k] + price[k]) + share * bias[k];
        top = std::max(top, ordered(same_bits<std::int32_t>(row[k])));
    }
    const float greatest = same_bits<float>(ordered(top));
    for (int k = 0; k < n; k++) {
        const float below = same_bits<float>(std::min(same_bits<std::uint32_t>(greatest - row[k]),
                                                      same_bits<std::uint32_t>(LEAST_POWER)));
        const int whole = int(below);
        const float x = below - whole;
        const float power = 1 + x * (-0.691557f + x * (0.231102f - x * 0.039545f));
        row[k] = same_bits<float>(same_bits<std::int32_t>(power) - (whole << 23));
    }
}

// One row's part in a round of Sinkhorn's balancing. Returns the factor that gives it a sum of 1
// under the columns' factors, and adds the row, times that factor, to `sums`.
inline float balance(const float *row, const float *factors, float *__restrict sums, int n) {
    constexpr int LANES = 32;
    Floats parts[LANES / WIDTH] = {};
    float total = 0;
    int k = 0;
    for (; k + LANES <= n; k += LANES)
        for (int v = 0; v < LANES / WIDTH; v++)
            parts[v] += reinterpret_cast<const Floats *>(row + k)[v] *
                        reinterpret_cast<const Floats *>(factors + k)[v];
    for (; k < n; k++) total += row[k] * factors[k];
    for (int step = LANES / WIDTH / 2; step * WIDTH >= 8; step /= 2)
        for (int v = 0; v < step; v++) parts[v] += parts[v + step];
    for (int lane = 0; lane < 8; lane++) total += parts[lane / WIDTH][lane % WIDTH];
    const float factor = 1 / total;
    for (k = 0; k < n; k++) sums[k] += factor * row[k];
    return factor;
}

// Moves a row of the soft assignment half way to the balanced row. Tiny entries are slow to
// compute with, so none falls below FLOOR.
inline void move_half_way(float *__restrict point, const float *row, float factor,
                          const float *factors, int n) {
    constexpr float FLOOR = 1e-12f;
    for (int k = 0; k < n; k++) point[k] = 0.5f * (point[k] + row[k] * factors[k] * factor) + FLOOR;
}
