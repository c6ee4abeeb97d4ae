// A square of costs that shrinks, and the vector passes over it.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "swap/swap_table.hpp"

namespace qapbench::greedy {

using Index = std::ptrdiff_t;
constexpr Index STRIP = 8, BAND = 4;  // a pass takes this many columns, and rows, at a time

struct alignas(32) StripRow {
    float cells[STRIP] = {NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
};

// What a cell weighs: 1; from 1 at the lowest cost down to 0 at the highest; or the inverse of its
// excess over the lowest, plus the spacing.
enum Weighting { EVEN, FALLING, INVERSE };

// The cells lie in strips of columns. They are floats, which are exact up to 2^24 and fill a
// vector twice as well as doubles. Spare cells hold NaN, which fails every comparison.
struct Square {
    int size = 0, padded;
    float lowest = 0, highest = 0, bound = 0;  // cells above the bound weigh nothing
    std::vector<StripRow> strips;
    std::vector<float> by_row, by_column, least, sums;

    explicit Square(int n)
        : padded((n + STRIP - 1) / STRIP * STRIP), strips(padded / STRIP * padded),
          by_row(padded), by_column(padded), least(padded), sums(padded) {}

    StripRow &strip_row(Index row, unsigned column) {
        return strips[column / STRIP * padded + row];
    }
    float &at(Index row, unsigned column) { return strip_row(row, column).cells[column % STRIP]; }
    float spacing() const { return (highest - lowest) / (size * size); }
};

struct Passes {
    void (*charge)(Square &);
    void (*weigh[3])(Square &);
    void (*weigh_column[3])(Square &, int);
};

namespace portable {
#define VECTOR_BYTES 16
#include "grasp/candidate_passes.hpp"
#undef VECTOR_BYTES
}  // namespace portable

#ifdef QAPBENCH_HAS_AVX2
BEGIN_AVX2
namespace avx2 {
#define VECTOR_BYTES 32
#include "grasp/candidate_passes.hpp"
#undef VECTOR_BYTES
}  // namespace avx2
END_AVX2
#else
namespace avx2 = portable;
#endif

}  // namespace qapbench::greedy
