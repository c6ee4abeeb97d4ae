// For each position on a pallet, the area that a box there would share with the boxes placed.
//
// The overlap of two boxes is an x factor times a y factor, so placing or lifting a box changes
// the grid by an outer product. The grid has a row for each x of each turn of the box, and a
// column for each y. A position is its cell's index.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <type_traits>
#include <vector>

#include "common/dispatch.hpp"

#ifdef QAPBENCH_HAS_AVX2
#include <immintrin.h>
#endif

struct Placed {
    std::int64_t x, y, dx, dy;
};

// One way for the box to lie, and the corners at which it may.
struct Turn {
    std::int64_t dx, dy;
    std::vector<std::int64_t> xs, ys;
};

// A move is made on a draft, the grid less one box, so that a rejected one has nothing to undo.
class OverlapGrid {
public:
    virtual ~OverlapGrid() = default;
    virtual int cells() const = 0;
    virtual Placed box(int position) const = 0;
    virtual void clear() = 0;
    virtual void add(int position, int sign) = 0;

    // Drafts the grid without the box at `position`, or as it is for -1. Returns its least value.
    virtual std::int64_t draft_without(int position) = 0;
    // The draft's least value above `level`, or INT64_MAX if there is none.
    virtual std::int64_t least_above(std::int64_t level) const = 0;
    // Lists the draft's positions at `level`, in order and but for `barred`. Returns their number.
    virtual int collect(std::int64_t level, int barred, int *positions) = 0;
    // Makes the grid the draft with a box at `position`.
    virtual void adopt_with(int position) = 0;

    std::int64_t at(int position) const {
        if (lane_bytes == 2) return static_cast<const std::int16_t *>(values)[position];
        if (lane_bytes == 4) return static_cast<const std::int32_t *>(values)[position];
        return static_cast<const std::int64_t *>(values)[position];
    }

protected:
    const void *values;
    int lane_bytes;
};

namespace portable {
#define VECTOR_BYTES 16
#include "pallet/overlap_lanes.hpp"
#undef VECTOR_BYTES
}  // namespace portable

#ifdef QAPBENCH_HAS_AVX2
BEGIN_AVX2
namespace avx2 {
#define VECTOR_BYTES 32
#include "pallet/overlap_lanes.hpp"
#undef VECTOR_BYTES
}  // namespace avx2
END_AVX2
#else
namespace avx2 = portable;
#endif

// A grid whose lanes hold every length and overlap up to `largest`.
inline OverlapGrid *new_overlap_grid(const std::vector<Turn> &turns, std::int64_t largest,
                                     bool wide) {
    return wide ? avx2::narrowest_grid(turns, largest) : portable::narrowest_grid(turns, largest);
}
