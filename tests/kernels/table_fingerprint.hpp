// A hash of all that a swap table tells along a random walk.
#pragma once

#include <cstdio>
#include <memory>
#include <numeric>

#include "swap/swap_table.hpp"

using namespace qapbench;
using Numbers = std::vector<cost_t>;

static std::uint64_t state = 1, hash = 0;

static int below(int bound) {
    state = state * 6364136223846793005 + 1442695040888963407;
    return (state >> 33) % bound;
}

static void see(cost_t value) { hash = hash * 1099511628211 + value; }

static void print(const char *what, int size) {
    std::printf("%s %d %llx\n", what, size, static_cast<unsigned long long>(hash));
}

// One symmetric matrix, or any matrix and its transpose.
static Numbers random_terms(int n, int terms, int high) {
    Numbers matrix(terms * n * n);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            if (i != j) matrix[i * n + j] = matrix[(terms - 1) * n * n + j * n + i] = below(high);
    return matrix;
}

static void swap_table(PackedInstance *pack(const KernelMatrices &), int n, int terms, int bits,
                       int high, bool narrow, int steps = 200) {
    const Numbers flow = random_terms(n, terms, high), distance = random_terms(n, terms, high);
    const Numbers linear = random_terms(n, 1, high);
    const std::unique_ptr<PackedInstance> packed(
        pack({n, terms, flow.data(), distance.data(), linear.data(), 1, bits, narrow, nullptr, n}));
    const std::unique_ptr<SwapTable> table(packed->new_table()), child(packed->new_table());
    std::iota(table->p.begin(), table->p.end(), 0);
    // Filling a large table would take minutes under emulation, and its updates need no true start.
    for (int v = n - 1; v >= (n < 1000 ? 0 : n - 2); v--) table->fill_facility(v);
    table->unmark();
    for (int step = 0; step < steps; step++) {
        const int u = below(n), v = (u + 1 + below(n - 1)) % n;
        table->mark(u, v, below(2));
        child->branch(*table, u, v);
        table->swap(u, v);
        for (SwapTable *each : {table.get(), child.get()})
            for (Kind kind : {UNMARKED, MARKED, ANY}) {
                see(each->cost), see(each->delta(0, n - 1));
                if (n >= 1000) continue;
                const Swap best = each->best(kind);
                see(best.u), see(best.v), see(best.delta);
                if (each == table.get() || best.u < 0) continue;
                each->drop(kind, best);
                see(each->best(kind).u), see(each->best(kind).v);
            }
    }
    print("swap table", n);
}
