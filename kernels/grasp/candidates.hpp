// The candidates of a greedy construction: what each free facility would add to the cost at each
// free location. A placement adds an outer product, so a whole construction takes n^3 / 3 products.
#pragma once

#include <numeric>

#include "grasp/candidate_costs.hpp"

namespace qapbench::greedy {

// A candidate, by its places in `facilities` and `locations`.
struct Cell {
    int row, column;
};

class Candidates : public CostMatrix {
public:
    std::vector<int> facilities, locations;
    std::vector<int> row_of, column_of;  // their inverses, with -1 for what is taken
    std::vector<int> p;
    std::vector<float> noise;  // by row: a factor on the flows that the next placement adds

    // The matrices are n by n, and `linear` may be null.
    Candidates(int n, const cost_t *flow, const cost_t *distance, const cost_t *linear)
        : CostMatrix(n), p(n), noise(n, 1), n(n), passes(ON_VECTOR_PATH(PASSES)) {
        // If either matrix is symmetric, the two directions of a pair fold into one product.
        const bool fold_flow = symmetric(distance), fold_distance = !fold_flow && symmetric(flow);
        terms.push_back(
            {with_transpose(flow, 1, fold_flow), with_transpose(distance, 1, fold_distance)});
        if (!fold_flow && !fold_distance)
            terms.push_back({with_transpose(flow, 0, 1), with_transpose(distance, 0, 1)});
        for (int i = 0; i < n; i++)
            for (int k = 0; k < n; k++)
                at(i, k) = flow[i * n + i] * distance[k * n + k] + (linear ? linear[i * n + k] : 0);
        initial_costs = strips;
    }

    // Frees every facility and location.
    void reset() {
        size = n, strips = initial_costs;
        facilities.resize(n);
        std::iota(facilities.begin(), facilities.end(), 0);
        row_of = column_of = locations = facilities;
        std::fill(by_column.begin(), by_column.end(), 0);
        passes.add_outer_product(*this);
    }

    float cost(Cell cell) { return at(cell.row, cell.column); }

    // Makes a placement and updates the costs. The last row and column fill the gaps that it
    // leaves.
    void place(Cell cell) {
        const int facility = facilities[cell.row], location = locations[cell.column], last = --size;
        p[facility] = location;
        row_of[facilities[cell.row] = facilities[last]] = cell.row;
        column_of[locations[cell.column] = locations[last]] = cell.column;
        row_of[facility] = column_of[location] = -1;
        for (int first = 0; first <= last; first += STRIP) {
            strip_row(cell.row, first) = strip_row(last, first);
            strip_row(last, first) = StripRow();
        }
        float *to = &at(0, cell.column), *from = &at(0, last);
        for (Index row = 0; row < last; row++) to[row * STRIP] = from[row * STRIP];
        by_column[last] = NAN;
        for (const Term &term : terms) {
            const float *flow = &term.flow[facility * n], *distance = &term.distance[location * n];
            for (Index i = 0; i < last; i++) {
                by_row[i] = flow[facilities[i]] * noise[i];
                by_column[i] = distance[locations[i]];
            }
            passes.add_outer_product(*this);
        }
    }

    // A cost that at least `count` cells do not exceed, and seldom many more. count <= size.
    float bound_for(int count) {
        if (count == 1) return lowest;
        std::copy_n(least.begin(), size, sums.begin());
        std::nth_element(sums.begin(), sums.begin() + count - 1, sums.begin() + size);
        return sums[count - 1];
    }

    // The total weight of the cells that cost no more than a bound. If all cost the same, each
    // weighs 1.
    double weigh(float up_to, Weighting kind) {
        bound = up_to, weighting = lowest < highest ? kind : EVEN;
        passes.weigh[weighting](*this);
        return accumulate_sums();
    }

    // Draws a cell in proportion to its weight, from two uniform numbers in [0, 1). It uses up the
    // sums, so each draw needs a call of `weigh` first.
    Cell draw_weighted(double across, double down) {
        const int column = index_at_share(across);
        passes.weigh_column[weighting](*this, column);
        accumulate_sums();
        return {index_at_share(down), column};
    }

private:
    struct Term {
        std::vector<float> flow, distance;
    };
    const int n;
    const Passes passes;
    Weighting weighting = EVEN;
    std::vector<Term> terms;
    AlignedVector<StripRow> initial_costs;

    // Turns the sums into running totals, and returns the last.
    double accumulate_sums() {
        std::partial_sum(sums.begin(), sums.begin() + size, sums.begin());
        return sums[size - 1];
    }

    // The index of the first running total that is above this share of the whole.
    int index_at_share(double share) const {
        const float level = std::min(float(share), 1 - 0x1p-23f) * sums[size - 1];
        return std::count_if(&sums[0], &sums[size - 1], [=](float sum) { return sum <= level; });
    }

    bool symmetric(const cost_t *matrix) const {
        for (int i = 0; i < n; i++)
            for (int j = 0; j < i; j++)
                if (matrix[i * n + j] != matrix[j * n + i]) return false;
        return true;
    }

    std::vector<float> with_transpose(const cost_t *matrix, double own, double transposed) const {
        std::vector<float> out(n * n);
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++)
                out[i * n + j] = own * matrix[i * n + j] + transposed * matrix[j * n + i];
        return out;
    }
};

}  // namespace qapbench::greedy
