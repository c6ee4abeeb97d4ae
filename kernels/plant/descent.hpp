// A descent without a table, for the many easy gains in a large plant's first plan.
#pragma once

#include "plant/table.hpp"

namespace qapbench::plant {

// Tries random feasible moves, at n steps each, until so few gain that a table would be quicker.
inline void descend_without_table(const Plant &plant, const Terms &terms, Record &record,
                                  Run &run) {
    const int n = plant.n, m = plant.m;
    Plan plan = record.best[0].plan;
    vector<int64_t> room = plant.room(plan);
    double cost = record.best[0].cost;
    int moves = record.best[0].moves;
    for (int failures = 0; failures < 20 * m; failures++) {
        const int i = run.below(n), j = run.below(4) ? run.below(n) : -1;
        const int l = plan[i], k = j < 0 ? run.below(m) : plan[j];
        const int64_t size = plant.sizes[i] - (j < 0 ? 0 : plant.sizes[j]);
        int moved = moves + plant.is_move(i, k) - plant.is_move(i, l);
        if (j >= 0) moved += plant.is_move(j, l) - plant.is_move(j, k);
        run.spend(50);
        if (k == l || size > room[k] || -size > room[l]) continue;
        if (plant.limited() && moved > plant.max_moves) continue;
        double change = plant.alone(i, k) - plant.alone(i, l);
        if (j >= 0) {
            change += plant.alone(j, l) - plant.alone(j, k);
            change += terms.terms[0].flows[i * terms.width + j] * terms.detours[k * m + l];
        }
        for (const auto &[flows, distances] : terms.terms)
            for (int u = 0; u < n; u++)
                change += (flows[i * terms.width + u] - (j < 0 ? 0 : flows[j * terms.width + u])) *
                          (distances[k * m + plan[u]] - distances[l * m + plan[u]]);
        run.spend(4 * n);
        if (change >= -record.drift) continue;
        Plan next = plan;
        next[i] = k;
        if (j >= 0) next[j] = l;
        if (!plant.keeps_rules_at(next, i) || (j >= 0 && !plant.keeps_rules_at(next, j))) continue;
        run.spend(0, true);
        plan = next, room[k] -= size, room[l] += size, cost += change, moves = moved;
        failures = std::max(0, failures - m);
        record.offer_and_pay(plan, cost);
    }
}

}  // namespace qapbench::plant
