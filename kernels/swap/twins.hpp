// Twins are two indices of a matrix that can change places and leave it as it was.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace qapbench {

// For each index, the first of its twins, which may be itself. Twins must also have equal rows in
// `linear`, unless that is null. A weighted sum of each row rules out nearly all pairs in O(1).
template <class Entry>
std::vector<int> first_twins(const Entry *matrix, const std::int64_t *linear, std::ptrdiff_t n) {
    std::vector<std::uint64_t> weights(n), sums(n);
    std::uint64_t state = 1;
    for (auto &weight : weights) weight = state = (state ^ state >> 29) * 0x2545F4914F6CDD1D + 1;
    // A float's low bits may all be zero, and a product would push the others out.
    const auto folded = [](std::uint64_t bits) { return bits ^ bits >> 32; };
    const auto at = [=](std::ptrdiff_t i, std::ptrdiff_t j) { return matrix[i * n + j]; };
    const auto are_twins = [&](int u, int v) {
        if (sums[u] - sums[v] != folded(at(u, v)) * (weights[v] - weights[u])) return false;
        if (at(u, v) != at(v, u) || at(u, u) != at(v, v)) return false;
        for (int k = 0; k < n; k++)
            if (k != u && k != v && (at(u, k) != at(v, k) || at(k, u) != at(k, v))) return false;
        return !linear || std::equal(linear + u * n, linear + (u + 1) * n, linear + v * n);
    };

    std::vector<int> first(n);
    for (int u = 0; u < n; u++) {
        for (int k = 0; k < n; k++) sums[u] += folded(at(u, k)) * weights[k];
        sums[u] -= folded(at(u, u)) * weights[u];
        for (int k = 0; linear && k < n; k++) sums[u] += folded(linear[u * n + k]) * ~weights[k];
        while (first[u] < u && !(first[first[u]] == first[u] && are_twins(u, first[u]))) first[u]++;
    }
    return first;
}

}  // namespace qapbench
