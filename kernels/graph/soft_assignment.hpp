// The matrices of softassign, and its passes for each vector path.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <vector>

#include "common/dispatch.hpp"

namespace qapbench::soft {

constexpr int PANEL = 64;
constexpr float LEAST_POWER = 60;

template <class To, class From>
inline To same_bits(From value) {
    To bits;
    std::memcpy(&bits, &value, sizeof bits);
    return bits;
}

// The entries of a matrix that are not zero, row by row.
struct SparseRows {
    struct Entry {
        int column;
        float weight;
    };
    int columns = 0;
    std::vector<size_t> starts{0};
    std::vector<Entry> entries;

    void add_row(const float *row, float scale) {
        for (int j = 0; j < columns; j++)
            if (row[j] != 0) entries.push_back({j, scale * row[j]});
        starts.push_back(entries.size());
    }
};

#define VECTOR_CODE "graph/soft_passes.hpp"
#include "common/for_each_path.hpp"

struct Passes {
    decltype(&portable::multiply_panel) multiply_panel = ON_VECTOR_PATH(multiply_panel);
    decltype(&portable::exponentiate) exponentiate = ON_VECTOR_PATH(exponentiate);
    decltype(&portable::balance) balance = ON_VECTOR_PATH(balance);
    decltype(&portable::move_half_way) move_half_way = ON_VECTOR_PATH(move_half_way);
};

}  // namespace qapbench::soft
