// Two complete searches. At each node they call `pace` with a guess at the work of the whole.
#pragma once

#include <functional>

#include "plant/domains.hpp"
#include "plant/table.hpp"

namespace qapbench::plant {

using Pace = std::function<void(double)>;

// Offers every plan that has `left` more moves, of the departments from `first` on.
inline void try_moves(Table &table, Run &run, int first, int left,
                      const std::function<void()> &pace) {
    const Plant &plant = table.plant;
    pace();
    for (int i = first; i + left <= plant.n; i++) {
        const int home = plant.current[i];
        const int still_overloaded = table.overloaded - (table.room[home] < 0);
        for (int k = 0; k < plant.m && still_overloaded < left; k++) {
            if (k == home || !plant.admits(i, k)) continue;
            if (left == 1) {
                table.offer({i, k});
            } else if (table.overloaded_after({i, k}) < left) {
                const double cost = table.cost;
                table.apply({i, k});
                try_moves(table, run, i + 1, left - 1, pace);
                table.apply({i, home});
                table.cost = cost;
            }
        }
        run.spend(still_overloaded < left ? 4 * plant.m : 4);
        if (!plant.admits(i, home)) break;
    }
}

// Depth first, with Gilmore and Lawler's costs, reduced by rows and by columns.
class BranchAndBound {
public:
    BranchAndBound(const Plant &plant, Record &record, Run &run, Pace pace)
        : plant(plant),
          record(record),
          run(run),
          pace(pace),
          m(plant.m),
          domains(plant, run),
          slots(m) {}

    void explore() {
        vector<int> pinned;
        for (int i : domains.members) (domains.options[i] > 1 ? free : pinned).push_back(i);
        double cost = 0;
        for (int i : pinned) {
            int k = 0;
            while (k < m && !domains.is_open(i, k)) k++;
            if (k == m) return;
            domains.place(i, k);
            cost += plant.alone(i, k);
            for (int j : pinned)
                if (j != i && domains.plan[j] >= 0) cost += between(i, k, j);
        }
        const int count = free.size();
        levels.resize(count + 1);
        for (int i : free) {
            for (int k = 0; k < m; k++, run.spend(plant.n)) {
                levels[0].costs.push_back(plant.alone(i, k));
                for (int j : pinned) levels[0].costs.back() += between(i, k, j);
            }
            heaviest.push_back(sorted_by(count, [&](int b) { return -plant.f(i, free[b]); }));
        }
        for (int k = 0; k < m; k++, run.spend(50 * m))
            nearest.push_back(sorted_by(m, [&](int l) { return plant.d(k, l); }));
        visit(0, cost, 1);
    }

private:
    // Rows are numbered as in `free`, by a and b.
    struct Level {
        vector<double> costs;  // with those that are placed
        vector<std::pair<double, int>> children;
    };
    const Plant &plant;
    Record &record;
    Run &run;
    const Pace pace;
    const int m;
    Domains domains;
    vector<int> free, waiting, slots;
    vector<vector<int>> heaviest, nearest;
    vector<Level> levels;
    vector<double> reduced, flows, near, far;
    double done = 0, work = 0;  // the share of the tree that is behind, and what that took

    double between(int i, int k, int j) const {
        const int l = domains.plan[j];
        return plant.f(i, j) * plant.d(k, l) + plant.f(j, i) * plant.d(l, k);
    }

    // The distances from k to the first so many places that other departments could take.
    template <class Iterator>
    void list_places(vector<double> &distances, int k, Iterator l, int count) {
        distances.resize(count);
        for (int at = 0; at < count; ++l)
            for (int slot = *l == k; slot < slots[*l] && at < count; slot++)
                distances[at++] = plant.d(k, *l);
    }

    // Returns a bound on what the waiting departments add, and leaves in `reduced` how much more
    // each choice adds.
    double bound(const vector<double> &costs) {
        const int count = waiting.size(), others = count - 1;
        int64_t total = 0;
        for (int k = 0; k < m; k++) {
            int64_t room = domains.room[k];
            slots[k] = 0;
            for (int a : waiting)
                if (domains.is_open(free[a], k) && (room -= plant.sizes[free[a]]) >= 0) slots[k]++;
            total += slots[k];
        }
        if (total < count) return INF;
        flows.clear();
        for (int a : waiting)
            for (int b : heaviest[a])
                if (b != a && domains.plan[free[b]] < 0) flows.push_back(plant.f(free[a], free[b]));
        const bool negative =
            std::any_of(flows.begin(), flows.end(), [](double f) { return f < 0; });
        reduced.assign(count * m, INF);
        for (int k = 0; k < m; k++) {
            if (!slots[k]) continue;
            list_places(near, k, nearest[k].begin(), others);
            if (negative) list_places(far, k, nearest[k].rbegin(), others);
            for (int row = 0; row < count; row++) {
                if (!domains.is_open(free[waiting[row]], k)) continue;
                const double *flow = flows.data() + row * others;
                double sum = costs[waiting[row] * m + k];
                for (int at = 0; at < others; at++)
                    sum += flow[at] * (flow[at] < 0 ? far[others - 1 - at] : near[at]);
                reduced[row * m + k] = sum;
            }
        }
        double sum = 0;
        for (auto row = reduced.begin(); row != reduced.end(); row += m) {
            const double least = *std::min_element(row, row + m);
            sum += least;
            for (int k = 0; k < m; k++) row[k] -= least;
        }
        for (int k = 0; k < m; k++) {
            const int64_t needed = count - (total - slots[k]);  // these have no place elsewhere
            if (needed <= 0) continue;
            double least = INF;
            for (int row = 0; row < count; row++) least = std::min(least, reduced[row * m + k]);
            sum += needed * least;
            for (int row = 0; row < count; row++) reduced[row * m + k] -= least;
        }
        return sum;
    }

    // Lists the children of the department that has fewest, and returns its row.
    int branch(Level &level, double cost) {
        waiting.clear();
        for (size_t a = 0; a < free.size(); a++)
            if (domains.plan[free[a]] < 0) waiting.push_back(a);
        const int count = waiting.size(), moves = domains.least_moves;
        const int64_t effort = count * m * (count + 8) + 200;
        run.spend(effort), work += effort;
        const double least = cost + bound(level.costs);
        if (least == INF || !record.wants(least, moves)) return -1;
        int chosen = 0;
        std::pair<int, double> fewest{m + 1, 0};
        for (int row = 0; row < count; row++) {
            std::pair<int, double> key{0, 0};
            for (int k = 0; k < m; k++)
                if (const double more = reduced[row * m + k];
                    more < INF && record.wants(least + more, moves))
                    key.first++, key.second -= more;
            if (key <= fewest) fewest = key, chosen = row;
        }
        for (int k = 0; k < m; k++)
            if (const double more = reduced[chosen * m + k];
                more < INF && record.wants(least + more, moves))
                level.children.push_back({least + more, k});
        std::sort(level.children.begin(), level.children.end());
        return waiting[chosen];
    }

    void visit(size_t depth, double cost, double share) {
        pace(work / (done + 1e-12));
        Level &level = levels[depth];
        level.children.clear();
        int a = -1;
        if (domains.is_viable()) {
            if (depth < free.size())
                a = branch(level, cost);
            else if (record.wants(cost, domains.least_moves))
                record.offer_and_pay(domains.plan, cost);
        }
        const double end = done + share;
        const int moves = domains.least_moves;
        for (const auto &[least, k] : level.children) {
            if (!record.wants(least, moves)) break;
            const size_t mark = domains.place(free[a], k);
            vector<double> &next = levels[depth + 1].costs;
            next.resize(level.costs.size());
            for (size_t b = 0; b < free.size(); b++)
                for (int l = 0; l < m && domains.plan[free[b]] < 0; l++)
                    next[b * m + l] = level.costs[b * m + l] + between(free[b], l, free[a]);
            visit(depth + 1, cost + level.costs[a * m + k], share / level.children.size());
            domains.remove(free[a], mark);
        }
        done = end;
    }
};

}  // namespace qapbench::plant
