// The pairs that a user has forbidden on a swap table, each for any number of swaps.
#pragma once

#include <algorithm>
#include <functional>
#include <utility>

#include "swap/swap_table.hpp"

namespace qapbench {

// A forbidden pair is marked in the table, as is any pair of two empty locations. The table looks
// at its marks only during a swap, so a new one waits in `pending` until then.
class ForbiddenPairs {
public:
    // False after a mark was changed between swaps. The table's best unmarked swap is then unknown.
    bool settled = true;

    // Allows every pair, but for those of empty locations. The table must have no marks.
    void clear(SwapTable &table, int facility_count) {
        n = table.n, facilities = facility_count;
        for (const auto &[due, pair] : expiries) until[pair] = 0;
        expiries.clear(), pending.clear();
        for (int u = facilities; u < n; u++)
            for (int v = u + 1; v < n; v++) table.mark(u, v, true);
        settled = n - facilities < 2;
    }
    // Whether the table has any, or still remembers some.
    bool any_marks() const { return !expiries.empty() || !settled || n - facilities >= 2; }

    // u < v.
    bool has(int u, int v) const {
        return u >= facilities || (!until.empty() && until[u * n + v] > swaps);
    }
    // Of a pair that is forbidden, and is not of two empty locations.
    std::int64_t swaps_left(int u, int v) const { return until[u * n + v] - swaps; }

    void forbid(SwapTable &table, int u, int v, std::int64_t count) {
        if (u >= facilities) return;
        until.resize(n * n);
        if (expiries.size() > 2 * until.size()) forget_replaced();
        const int pair = u * n + v;
        if (count == 0 && has(u, v)) table.mark(u, v, false), settled = false;
        if (count > 0 && !has(u, v)) pending.push_back(pair);
        expiries.emplace_back(swaps + std::min<std::int64_t>(count, NO_DELTA - swaps), pair);
        until[pair] = expiries.back().first;
        std::push_heap(expiries.begin(), expiries.end(), std::greater<>());
    }

    // Call this just before each swap.
    void count_swap(SwapTable &table) {
        swaps++;
        for (int pair : pending) table.mark(pair / n, pair % n, until[pair] > swaps);
        pending.clear();
        while (!expiries.empty() && expiries.front().first <= swaps) {
            const int pair = expiries.front().second;
            if (until[pair] <= swaps) table.mark(pair / n, pair % n, false);
            std::pop_heap(expiries.begin(), expiries.end(), std::greater<>());
            expiries.pop_back();
        }
    }

    // The best swap that is allowed, if `settled`.
    Swap best(SwapTable &table) const {
        Swap swap = table.best(UNMARKED);
        for (; swap.u >= 0 && has(swap.u, swap.v); swap = table.best(UNMARKED))
            table.drop(UNMARKED, swap);
        return swap;
    }

private:
    int n = 0, facilities = 0;
    std::int64_t swaps = 0;
    std::vector<std::int64_t> until;  // by u * n + v: the count of swaps that frees the pair
    std::vector<std::pair<std::int64_t, int>> expiries;  // a heap of those counts, with their pairs
    std::vector<int> pending;

    // A pair that is forbidden again leaves its old expiry in the heap.
    void forget_replaced() {
        expiries.clear();
        for (int pair = 0; pair < n * n; pair++)
            if (until[pair] > swaps) expiries.emplace_back(until[pair], pair);
        std::make_heap(expiries.begin(), expiries.end(), std::greater<>());
    }
};

}  // namespace qapbench
