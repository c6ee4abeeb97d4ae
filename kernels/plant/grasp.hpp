// GRASP with path relinking, in the manner of Mateus, Resende and Silva.
#pragma once

#include "plant/descent.hpp"
#include "plant/domains.hpp"
#include "plant/neighbourhood.hpp"

namespace qapbench::plant {

class Grasp {
public:
    Grasp(const Plant &plant, Passes passes, Record &record, Run &run)
        : plant(plant),
          record(record),
          run(run),
          n(plant.n),
          m(plant.m),
          terms(plant, run, passes),
          table(plant, terms, record, run),
          moves(table, run),
          empty(plant, run) {
        // Here a single iteration can take longer than a run has.
        if (n * m > 500'000 && !record.best.empty())
            descend_without_table(plant, terms, record, run);
    }

    void iterate(double alpha, size_t elite, int difference) {
        run.spend(0, true);
        moves.limit = plant.limited() ? plant.max_moves : n;
        if (plant.max_moves > 0 && run.below(2)) moves.limit = 1 + run.below(plant.max_moves);
        moves.start(construct(alpha));
        unit = moves.typical_change();
        if (!descend()) return;
        const Plan guide = choose_guide();
        admit(elite, difference);
        if (plant.limited()) moves.limit = plant.max_moves;
        if (!guide.empty() && relink(guide) && descend()) admit(elite, difference);
    }

private:
    const Plant &plant;
    Record &record;
    Run &run;
    const int n, m;
    const Terms terms;
    Table table;
    Neighbourhood moves;
    const Domains empty;
    vector<Entry> pool;
    double unit;

    bool is_feasible() const { return table.is_feasible() && table.moves <= moves.limit; }

    int distance_to(const Plan &plan) const {
        int count = 0;
        for (int i = 0; i < n; i++) count += plan[i] != table.plan[i];
        return count;
    }

    // Large departments tend to go first, each to one of its cheaper open locations. One that has
    // none goes anywhere, for the descent to repair. Under a limit on moves, most stay to begin
    // with.
    Plan construct(double alpha) {
        Domains domains = empty;
        const vector<int> drawn = sorted_by(n, [&](int) { return run.uniform(); });
        for (int at = moves.limit; at < n; at++)
            if (const int i = drawn[at]; domains.is_open(i, plant.current[i]))
                domains.place(i, plant.current[i]);
        vector<double> costs(m), flows(m);
        for (int i : sorted_by(n, [&](int i) {
                 return -(plant.sizes[i] + 1.0) * run.uniform() / empty.options[i];
             })) {
            if (domains.plan[i] >= 0) continue;
            for (int k = 0; k < m; k++) costs[k] = plant.alone(i, k);
            for (const Terms::Term &term : terms.terms) {
                std::fill(flows.begin(), flows.end(), 0);
                for (int j = 0; j < n; j++)
                    if (domains.plan[j] >= 0)
                        flows[domains.plan[j]] += term.flows[j * terms.width + i];
                for (int l = 0; l < m; l++)
                    for (int k = 0; k < m && flows[l]; k++)
                        costs[k] += flows[l] * term.distances[l * m + k];
            }
            run.spend(n + m * m);
            const auto order =
                sorted_by(m, [&](int k) { return domains.is_open(i, k) ? costs[k] : INF; });
            const int listed =
                domains.options[i] ? std::max(1.0, std::ceil(alpha * domains.options[i])) : m;
            domains.place(i, order[run.below(listed)]);
        }
        return domains.plan;
    }

    // Returns whether it ends at a feasible plan.
    bool descend() {
        moves.descend(unit, false);
        if (is_feasible() && (plant.alternatives > 1 || plant.limited())) table.offer_neighbours();
        return is_feasible();
    }

    // A member is drawn in proportion to its distance.
    Plan choose_guide() {
        Plan guide;
        int total = 0;
        for (const Entry &member : pool) {
            const int distance = distance_to(member.plan);
            if (run.below(total += distance) < distance) guide = member.plan;
        }
        return guide;
    }

    // Each step gives one more department its location in the guide, and repairs any overload by
    // shifting others away. Goes to the best feasible plan on the way, if there is any.
    bool relink(const Plan &guide) {
        Entry best;
        for (int steps = distance_to(guide) - 1; steps > 0; steps--) {
            const Move step = cheapest([&](int i, int k) { return k == guide[i]; });
            if (step.i < 0) break;
            table.apply(step);
            while (table.room[step.k] < 0) {
                const Move repair = cheapest([&](int i, int k) {
                    return table.plan[i] == step.k && guide[i] != step.k && plant.sizes[i] &&
                           plant.sizes[i] <= table.room[k];
                });
                if (repair.i < 0) break;
                table.apply(repair);
            }
            table.offer();
            if (is_feasible() && table.cost < best.cost && table.plan != guide)
                best = {table.plan, table.cost};
        }
        if (!best.plan.empty()) moves.start(best.plan);
        return !best.plan.empty();
    }

    template <class Filter>
    Move cheapest(Filter is_candidate) {
        Move best;
        double least = INF;
        for (int i = 0; i < n; i++)
            for (int k = 0; k < m; k++) {
                if (!is_candidate(i, k) || k == table.plan[i] || !plant.admits(i, k)) continue;
                const double value =
                    table.change({i, k}) + 1e3 * unit * table.overloaded_after({i, k});
                if (value < least) least = value, best = {i, k};
            }
        run.spend(n * m);
        return best;
    }

    // A plan enters if it is the best, or far enough from all. In a full pool it takes the place
    // of the most similar member that is worse.
    void admit(size_t elite, int difference) {
        Entry *similar = nullptr;
        bool is_best = true, is_different = true;
        int least = n + 1;
        for (Entry &member : pool) {
            const int distance = distance_to(member.plan);
            is_best &= table.cost < member.cost - record.drift,
                is_different &= distance >= difference;
            if (member.cost > table.cost && distance < least) least = distance, similar = &member;
        }
        if (!is_best && !is_different) return;
        if (pool.size() < elite) similar = &pool.emplace_back();
        if (similar) *similar = {table.plan, table.cost};
    }
};

}  // namespace qapbench::plant
