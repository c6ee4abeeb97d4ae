// An instance's matrices in lanes, and the one product that a swap needs of them.

// Vectors on the heap, zeroed and aligned, with a spare one so that a word can be read anywhere.
template <class L>
class Vectors {
public:
    SHARED explicit Vectors(std::size_t count = 0) : blocks(count + 1) {}
    SHARED ~Vectors() = default;

    // The rows of a matrix with n columns, each filled up to a whole number of vectors.
    SHARED Vectors(const cost_t *matrix, std::size_t rows, int n)
        : Vectors(rows * ((n + L::WIDTH - 1) / L::WIDTH)) {
        for (std::size_t i = 0; i < rows; i++)
            std::copy_n(matrix + i * n, n, L::items(at(i * ((n + L::WIDTH - 1) / L::WIDTH))));
    }

    INLINE auto *at(std::size_t i) { return reinterpret_cast<typename L::V *>(&blocks[i]); }
    INLINE auto *at(std::size_t i) const {
        return reinterpret_cast<const typename L::V *>(&blocks[i]);
    }

private:
    struct alignas(VECTOR_BYTES) Block {
        unsigned char bytes[VECTOR_BYTES];
    };
    AlignedVector<Block> blocks;
};

// Stands in for an int whose value is known when compiling, so that loops over it unroll.
template <int Value>
struct Fixed {
    Fixed(int) {}
    INLINE constexpr operator int() const { return Value; }
};

// `Strips` is the type of the number of vectors in a row: int, or Fixed for a small instance. Fixed
// is used only where there is a single term, and every strip is kept.
template <class Lane, bool Narrow, class Strips>
class VectorSwapTable;

template <class Lane, bool Narrow, class Strips>
class VectorInstance final : public PackedInstance {
    using L = Lanes<Lane, Narrow>;
    using V = typename L::V;
    using Wide = typename L::Wide;
    static constexpr int WIDTH = L::WIDTH, PANEL = 4;

public:
    const int n, active;
    const Strips strips, kept;  // the vectors in a row, and those with an active facility
    const std::conditional_t<std::is_same_v<Strips, int>, int, Fixed<1>> terms;
    const cost_t scale;
    const bool has_linear;
    const std::vector<int> twins;
    std::vector<std::ptrdiff_t> column_start;

    SET_UP explicit VectorInstance(const KernelMatrices &given)
        : n(given.n),
          active(given.active),
          strips((n + WIDTH - 1) / WIDTH),
          kept((active + WIDTH - 1) / WIDTH),
          terms(given.terms),
          scale(given.scale),
          has_linear(given.linear),
          twins(given.twins, given.twins + (given.twins ? n : 0)),
          flows(given.flow, terms * n, n),
          distances(given.distance, terms * n, n),
          linears(given.linear, has_linear ? n : 0, n),
          depth((active + L::FACTORS - 1) / L::FACTORS),
          panels(std::size_t(terms) * depth * kept) {
        // The facilities without a strip share one column, just after the last strip.
        for (int u = 0; u < n; u++) {
            const int j = std::min<int>(u / WIDTH, kept), lane = j < kept ? u % WIDTH : 0;
            column_start.push_back((TableLayout<L, Strips>::strip_start(j, n) * WIDTH + lane) *
                                   sizeof(Lane));
        }
        V *out = panels.at(0);
        for (int term = 0; term < terms; term++)
            for (int first = 0; first < kept; first += PANEL)
                for (int k = 0; k < active; k += L::FACTORS)
                    for (int j = first; j < std::min<int>(first + PANEL, kept); j++, out++) {
                        *out = flow(term, k)[j];
                        if (Narrow) *out = L::halves(*out, k + 1 < n ? flow(term, k + 1)[j] : V{});
                    }
    }

    SwapTable *new_table() const override {
        return new VectorSwapTable<Lane, Narrow, Strips>(*this);
    }

    INLINE int other(int term) const { return terms - 1 - term; }
    INLINE const V *flow(int term, int facility) const { return row(flows, term * n + facility); }
    INLINE const V *distance(int term, int place) const { return row(distances, term * n + place); }
    INLINE const V *linear(int location) const { return row(linears, location); }

    // Reorders a row that is indexed by location, so that it is indexed by facility.
    // It does so for the first `count` facilities, and fills up their last vector with zeros.
    static INLINE void gather(const V *by_location, const int *p, int count, V *out) {
        out[(count - 1) / unsigned(WIDTH)] = V{};
#pragma GCC unroll 4
        for (int v = 0; v < count; v++) L::items(out)[v] = L::items(by_location)[p[v]];
    }

    // Sets `out` to the cost of each facility at a location, with the others placed as in p, and
    // `distances_to` to the distances from that location to each active facility. Those are the
    // first two of COST_ROWS rows, and the rest are scratch.
    static constexpr int COST_ROWS = 2 + L::WIDE_VECTORS;
    SHARED void costs_at(const int *p, int location, V *out) const {
        V *distances_to = out + strips, *buffer = out + 2 * strips;
        for (int j = 0; j < strips; j++) out[j] = has_linear ? linear(location)[j] : V{};
        for (int term = terms - 1; term >= 0; term--) {
            gather(distance(term, location), p, active, distances_to);
            multiply_flows(other(term), L::factors(distances_to, kept, buffer), out, true);
        }
    }

    double placement_costs(const int *p, int location, std::uint64_t *out) const override {
        Vectors<L> rows(COST_ROWS * strips);
        V *costs = rows.at(0);
        costs_at(p, location, costs);
        constexpr int SPARE_BITS = 64 - L::BITS;
        for (int u = 0, end = n; u < end; u++)
            out[u] = std::uint64_t(L::items(costs)[u]) << SPARE_BITS;
        return double(scale) / (std::uint64_t(1) << SPARE_BITS);
    }

    // Sets `out` to the sum over k of flow(term, k) * weights[k], or adds that to it.
    INLINE void multiply_flows(int term, const Wide *weights, V *out, bool add) const {
        const V *panel = panels.at(std::size_t(term) * depth * kept);
        int left = kept;
        for (; left >= PANEL; left -= PANEL, out += PANEL, panel += PANEL * depth)
            multiply_panel<PANEL>(panel, weights, out, add);
        if (left == 3) multiply_panel<3>(panel, weights, out, add);
        if (left == 2) multiply_panel<2>(panel, weights, out, add);
        if (left == 1) multiply_panel<1>(panel, weights, out, add);
    }

private:
    Vectors<L> flows, distances, linears;
    const int depth;
    // The flows again, in the order and the form in which `multiply_flows` reads them.
    Vectors<L> panels;

    INLINE const V *row(const Vectors<L> &matrix, std::size_t i) const {
        return matrix.at(i * strips);
    }

    template <int Count>
    INLINE void multiply_panel(const V *panel, const Wide *weights, V *out, bool add) const {
        V sums[Count];
        for (int j = 0; j < Count; j++) sums[j] = add ? out[j] : V{};
#pragma GCC unroll 2
        for (int k = 0; k < depth; k++, panel += Count) {
            const V weight = L::broadcast_from(weights, k);
            for (int j = 0; j < Count; j++) sums[j] += L::dot(panel[j], weight);
        }
        for (int j = 0; j < Count; j++) out[j] = sums[j];
    }
};
