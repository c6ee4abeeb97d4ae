// A plant, and the run that searches it. Departments are called i and j, and locations k and l.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <vector>

namespace qapbench::plant {

using std::vector;
using Plan = vector<int>;
constexpr double INF = INFINITY;

// The numbers below `count` in the order of a key. Ties go by number.
template <class Key>
vector<int> sorted_by(int count, Key key) {
    vector<std::pair<double, int>> keyed(count);
    for (int i = 0; i < count; i++) keyed[i] = {key(i), i};
    std::sort(keyed.begin(), keyed.end());
    vector<int> order(count);
    for (int i = 0; i < count; i++) order[i] = keyed[i].second;
    return order;
}

struct Rule {
    int other;
    double least, most;
};

// It borrows the arrays of a `Model`.
struct Plant {
    int n, m, alternatives, max_moves;  // max_moves is -1 if there is no such rule
    const double *flow, *distance, *linear;
    const int64_t *sizes, *capacities;
    const uint8_t *allowed;
    const int *kinds, *current = nullptr;
    vector<vector<Rule>> rules;  // each is listed under both of its departments

    bool limited() const { return max_moves >= 0; }
    double f(int i, int j) const { return flow[i * n + j]; }
    double d(int k, int l) const { return distance[k * m + l]; }
    double alone(int i, int k) const { return linear[i * m + k] + f(i, i) * d(k, k); }
    bool admits(int i, int k) const { return allowed[i * m + k] && sizes[i] <= capacities[k]; }
    bool is_move(int i, int k) const { return current && current[i] != k; }

    bool breaks(const Rule &rule, int k, int l) const {
        return std::min(d(k, l), d(l, k)) < rule.least || std::max(d(k, l), d(l, k)) > rule.most;
    }

    bool keeps_rules_at(const Plan &plan, int i) const {
        for (const Rule &rule : rules[i])
            if (breaks(rule, plan[i], plan[rule.other])) return false;
        return admits(i, plan[i]);
    }

    int moves(const Plan &plan) const {
        int count = 0;
        for (int i = 0; i < n; i++) count += is_move(i, plan[i]);
        return count;
    }

    vector<int64_t> room(const Plan &plan) const {
        vector<int64_t> left(capacities, capacities + m);
        for (int i = 0; i < n; i++) left[plan[i]] -= sizes[i];
        return left;
    }

    bool is_feasible(const Plan &plan) const {
        const auto left = room(plan);
        for (int i = 0; i < n; i++)
            if (left[plan[i]] < 0 || !keeps_rules_at(plan, i)) return false;
        return !limited() || moves(plan) <= max_moves;
    }

    double cost(const Plan &plan) const {
        double total = 0;
        for (int i = 0; i < n; i++) {
            double row = linear[i * m + plan[i]];
            for (int j = 0; j < n; j++) row += f(i, j) * d(plan[i], plan[j]);
            total += row;
        }
        return total;
    }

    // Whether two plans are mirror images, provided that they cost the same.
    bool mirrors(const Plan &one, const Plan &other) const {
        vector<int> image(m, -1), source(m, -1), used;
        for (int i = 0; i < n; i++) {
            const int k = one[i], l = other[i];
            if (image[k] == l) continue;
            if (image[k] >= 0 || source[l] >= 0 || kinds[k] != kinds[l]) return false;
            image[k] = l, source[l] = k;
            used.push_back(k);
            for (int u : used)
                if (d(k, u) != d(l, image[u]) || d(u, k) != d(image[u], l)) return false;
        }
        return true;
    }
};

// Thrown from any depth when the run must end.
struct Halt {};

// The stop rule and the generator, which are Cython's. Work is counted in elementary operations,
// and all shares of effort are shares of work, so that the clock decides nothing but the end.
struct Run {
    void *monitor = nullptr;
    bool (*may_go_on)(void *monitor, int64_t work, bool begins_iteration);
    void (*improved)(void *monitor, double cost);
    double (*draw)(uint64_t *rng);
    uint64_t rng;
    int64_t work = 0, most_work = INT64_MAX;

    void spend(int64_t amount, bool begins_iteration = false) {
        work += amount;
        if (work > most_work || (monitor && !may_go_on(monitor, amount, begins_iteration)))
            throw Halt();
    }
    double uniform() { return draw(&rng); }
    int below(int bound) { return uniform() * bound; }
};

}  // namespace qapbench::plant
