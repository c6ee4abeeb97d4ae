// The cost of each free facility (a row) at each free location (a column), and the vector passes
// over that matrix. It loses a row and a column with each placement.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "common/aligned.hpp"
#include "common/dispatch.hpp"
#include "swap/swap_table.hpp"

namespace qapbench::greedy {

using Index = std::ptrdiff_t;
constexpr Index STRIP = 8, BAND = 4;  // a pass takes this many columns, and rows, at a time

struct alignas(32) StripRow {
    float cells[STRIP] = {NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
};

// The weight of a cell in a random draw.
enum Weighting {
    EVEN,     // 1
    FALLING,  // from 1 at the lowest cost down to 0 at the highest
    INVERSE,  // 1 / (cost - lowest + spacing)
};

// The cells lie in strips of columns. They are floats, which are exact up to 2^24 and fill a
// vector with twice as many values as doubles. Spare cells hold NaN, which fails every comparison.
struct CostMatrix {
    int size = 0, padded;
    float lowest = 0, highest = 0, bound = 0;  // cells above the bound weigh nothing
    AlignedVector<StripRow> strips;
    std::vector<float> by_row, by_column, least, sums;

    explicit CostMatrix(int n)
        : padded((n + STRIP - 1) / STRIP * STRIP),
          strips(padded / STRIP * padded),
          by_row(padded),
          by_column(padded),
          least(padded),
          sums(padded) {}

    StripRow &strip_row(Index row, unsigned column) {
        return strips[column / STRIP * padded + row];
    }
    float &at(Index row, unsigned column) { return strip_row(row, column).cells[column % STRIP]; }
    float spacing() const { return (highest - lowest) / (size * size); }
};

struct Passes {
    void (*add_outer_product)(CostMatrix &);
    void (*weigh[3])(CostMatrix &);
    void (*weigh_column[3])(CostMatrix &, int);
};

#define VECTOR_CODE "grasp/candidate_passes.hpp"
#include "common/for_each_path.hpp"

}  // namespace qapbench::greedy
