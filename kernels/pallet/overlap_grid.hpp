// For each position on a pallet, the area that a box there would share with the boxes placed.
//
// The overlap of two boxes is an x factor times a y factor, so placing or lifting a box changes
// the grid by an outer product. The grid has a row for each x of each orientation of the box, and a
// column for each y. A position is its cell's index.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <type_traits>
#include <vector>

#include "common/aligned.hpp"
#include "common/dispatch.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

struct PlacedBox {
    std::int64_t x, y, dx, dy;
};

// One way for the box to lie, with the coordinates that its lower left corner may then have.
struct Orientation {
    std::int64_t dx, dy;
    std::vector<std::int64_t> xs, ys;
};

// A box's moves are evaluated on the draft, a second grid from which that box has been taken out.
// So a rejected move leaves nothing to undo.
class OverlapGrid {
public:
    virtual ~OverlapGrid() = default;
    virtual int cells() const = 0;
    virtual PlacedBox box(int position) const = 0;
    virtual void clear() = 0;
    virtual void add(int position, int sign) = 0;

    // Sets the draft to the grid without the box at `position`, or to the whole grid if that is -1.
    // Returns the draft's least value.
    virtual std::int64_t draft_without(int position) = 0;
    // The draft's least value above `level`, or INT64_MAX if there is none.
    virtual std::int64_t least_above(std::int64_t level) const = 0;
    // Lists the positions at which the draft equals `level`, except `barred`. Returns their number.
    virtual int collect(std::int64_t level, int barred, int *positions) = 0;
    // Makes the grid the draft with a box at `position`.
    virtual void commit_draft_with(int position) = 0;

    std::int64_t at(int position) const {
        if (lane_bytes == 2) return static_cast<const std::int16_t *>(values)[position];
        if (lane_bytes == 4) return static_cast<const std::int32_t *>(values)[position];
        return static_cast<const std::int64_t *>(values)[position];
    }

protected:
    const void *values;
    int lane_bytes;
};

#define VECTOR_CODE "pallet/vector_overlap_grid.hpp"
#include "common/for_each_path.hpp"

// A grid whose lanes hold every length and overlap up to `largest`.
inline OverlapGrid *new_overlap_grid(const std::vector<Orientation> &orientations,
                                     std::int64_t largest) {
    return ON_VECTOR_PATH(narrowest_grid)(orientations, largest);
}
