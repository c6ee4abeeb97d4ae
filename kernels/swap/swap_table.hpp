// The interface between the search loops and the vector code.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <memory>
#include <vector>

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "cells are read as little-endian words");

namespace qapbench {

using cost_t = std::int64_t;
constexpr cost_t NO_DELTA = std::numeric_limits<cost_t>::max();

// Exchanges the locations of facilities u < v. If there is no such swap, u is -1 and delta
// NO_DELTA.
struct Swap {
    int u, v;
    cost_t delta;
};

// Which swaps a query looks at. UNMARKED leaves out those between two moved facilities (see
// `branch`).
enum Kind { UNMARKED, MARKED, ANY };

// Finds a table's cells and their marks. A store of a byte may alias anything, so a loop that sets
// marks is faster with a copy of this than with the table.
struct Cells {
    unsigned char *bytes;
    const std::ptrdiff_t *column_start;  // in bytes, by the lesser facility
    std::ptrdiff_t lane_bytes, row_bytes;

    // If u is v, this is a cell that nothing reads.
    unsigned char *at(std::ptrdiff_t u, std::ptrdiff_t v) const {
        const std::ptrdiff_t lesser = u < v ? u : v;
        return bytes + column_start[lesser] + (u + v - lesser) * row_bytes;
    }
    bool marked(std::ptrdiff_t u, std::ptrdiff_t v) const {
        return at(u, v)[lane_bytes - 1] & 0x80;
    }
    void mark(std::ptrdiff_t u, std::ptrdiff_t v, bool on) const {
        unsigned char &top = at(u, v)[lane_bytes - 1];
        top = (top & 0x7f) | (on << 7);
    }
};

// A permutation, its cost, and the cost change of each of its swaps.
//
// A cell holds one swap. Its top bit is a mark, which a search may use as it likes. The other bits
// hold the delta plus a constant bias, so that they are never negative.
//
// Updates only ever add to a cell, so a mark stays until it is changed. The pass that updates the
// cells also finds each facility's best marked and best unmarked swap, as a signed and an unsigned
// minimum. Ties go to the first pair in row order.
//
// To swap two twins changes nothing, so no query offers that swap. Its cell holds the greatest
// value, which stands for no swap, and keeps it because the updates of a delta of 0 add 0.
class SwapTable {
public:
    int n;
    std::vector<int> p;
    cost_t cost = 0;
    Cells cells;

    virtual ~SwapTable() = default;

    // To load a permutation: set p and cost, fill_facility(v) for v = n - 1 down to 0, then
    // unmark().
    virtual void fill_facility(int v) = 0;
    // Clears every mark, and counts no facility as moved.
    virtual void unmark() = 0;
    virtual void copy(const SwapTable &other) = 0;

    // Makes a swap, in O(n^2). Marks stay with their pairs of facilities.
    virtual void swap(int r, int s) = 0;
    // Becomes `parent` after a swap, and counts r and s as moved. A pair is then marked if just
    // one of its facilities has moved. The parent is changed meanwhile, but is restored.
    virtual void branch(SwapTable &parent, int r, int s) = 0;

    // These see the marks as they were at the last swap, branch or unmark.
    cost_t least(Kind kind) const { return least_deltas[kind]; }
    virtual Swap best(Kind kind) const = 0;
    // Hides best(kind) until the table next changes, so that best(kind) gives the next best swap.
    virtual void drop(Kind kind, const Swap &best) = 0;

    cost_t delta(int u, int v) const { return decode(cells.at(u, v), 0); }
    // The least delta of u with a later facility that is not its twin.
    cost_t least_after(int u) const { return decode(least_bytes + u * cells.lane_bytes, NO_DELTA); }
    bool marked(int u, int v) const { return cells.marked(u, v); }
    void mark(int u, int v, bool on) { cells.mark(u, v, on); }

protected:
    unsigned char *least_bytes;
    std::uint64_t value_mask;
    cost_t bias, scale, least_deltas[3] = {NO_DELTA, NO_DELTA, NO_DELTA};

private:
    cost_t decode(const unsigned char *bytes, cost_t of_no_swap) const {
        std::uint64_t bits;
        std::memcpy(&bits, bytes, sizeof bits);
        bits &= value_mask;
        return bits == value_mask ? of_no_swap : (cost_t(bits) - bias) * scale;
    }
};

// An instance in the form that qap/search/numerics gives it. A swap changes the cost by
// `scale` times the change in the linear term and in sum over i < j of flow * distance. If neither
// matrix is symmetric there are two terms: the matrices and their transposes.
struct KernelMatrices {
    int n, terms;
    const cost_t *flow, *distance;  // terms x n x n, with zero diagonals
    const cost_t *linear;           // location x facility, or null
    cost_t scale;
    int lane_bits;  // 16, 32 or 64: every |delta| / scale is below 2^(lane_bits - 2) - 1
    bool narrow;    // whether the entries and their differences fit half a lane, and deltas 61 bits
    const int *twins;  // for each facility the first of its twins, or null
    int active;        // The facilities from this one on are twins without any costs.
};

// An instance packed into lanes. Threads may share it. It must outlive its tables.
class PackedInstance {
public:
    virtual ~PackedInstance() = default;
    virtual SwapTable *new_table() const = 0;
    // Sets out[u] to the cost of facility u at `location`, with all the others placed as in p. The
    // values may have overflowed, so only this is exact: the difference between two facilities at
    // one location, less the same difference at another. Returns the cost that 1 stands for.
    virtual double placement_costs(const int *p, int location, std::uint64_t *out) const = 0;
};

// Packs an instance for the vector path of this processor.
PackedInstance *new_packed_instance(const KernelMatrices &matrices);

}  // namespace qapbench
