// Costs from an instance's own floats, of which a swap table has only rounded copies.
#pragma once

#include <cmath>
#include <limits>

namespace qapbench {

class FloatCosts {
public:
    int n = 0;
    const double *flow = nullptr, *distance = nullptr, *linear = nullptr;  // The last may be null.

    double delta(const int *p, int u, int v) {
        const int x = p[u], y = p[v];
        double sum = 0;
        size = 0;
        const auto add = [&](double term) { sum += term, size += std::abs(term); };
        for (int k = 0; k < n; k++) {
            if (k == u || k == v) continue;
            add((a(u, k) - a(v, k)) * (b(y, p[k]) - b(x, p[k])) +
                (a(k, u) - a(k, v)) * (b(p[k], y) - b(p[k], x)));
        }
        add((a(u, u) - a(v, v)) * (b(y, y) - b(x, x)));
        add((a(u, v) - a(v, u)) * (b(y, x) - b(x, y)));
        if (linear) add(linear_delta(linear, p, u, v));
        return sum;
    }

    // The larger entries are subtracted first, so that a huge one which both sides pay cancels.
    double linear_delta(const double *costs, const int *p, int u, int v) const {
        const double *of_u = costs + u * n, *of_v = costs + v * n;
        const double first = of_u[p[v]], second = of_v[p[u]];
        const double old_first = of_u[p[u]], old_second = of_v[p[v]];
        return (std::fmax(first, second) - std::fmax(old_first, old_second)) +
               (std::fmin(first, second) - std::fmin(old_first, old_second));
    }

    // A running sum, which is made afresh once its rounding errors could show.
    double cost(const int *p) {
        if (error <= TOLERANCE * std::abs(total)) return total;
        total = error = 0;
        for (int i = 0; i < n; i++) {
            double row = linear ? linear[i * n + p[i]] : 0;
            for (int j = 0; j < n; j++) row += a(i, j) * b(p[i], p[j]);
            total += row;
        }
        return total;
    }
    // Call this just before each swap.
    void count_swap(const int *p, int u, int v) {
        total += delta(p, u, v);
        error += std::numeric_limits<double>::epsilon() * (size + std::abs(total));
    }
    void forget() { error = std::numeric_limits<double>::infinity(); }

private:
    static constexpr double TOLERANCE = 1e-13;
    double total = 0, error = 0;
    double size = 0;  // of the terms of the last delta

    double a(int i, int j) const { return flow[i * n + j]; }
    double b(int i, int j) const { return distance[i * n + j]; }
};

}  // namespace qapbench
