// Tabu search in rounds. It crosses infeasible plans at prices that follow its recent path.
#pragma once

#include "plant/neighbourhood.hpp"

namespace qapbench::plant {

class Tabu {
public:
    Table table;

    Tabu(const Plant &plant, const Terms &terms, Record &record, Run &run)
        : table(plant, terms, record, run),
          plant(plant),
          record(record),
          run(run),
          n(plant.n),
          m(plant.m),
          moves(table, run) {
        mean_size = std::max(1.0, std::accumulate(plant.sizes, plant.sizes + n, 0.0) / n);
        int64_t places = 0;
        const int64_t size = plant.sizes[0];
        for (int k = 0; k < m && size; k++)
            places += std::min<int64_t>(n + 1, plant.capacities[k] / size);
        packed = places == n && std::count(plant.sizes, plant.sizes + n, size) == n;
    }

    // Under a limit on moves, every second round has a lower one.
    void round() {
        const bool opening = rounds++ == 0;
        moves.limit = plant.limited() ? plant.max_moves : n;
        if (plant.max_moves > 0 && rounds % 2 == 0) moves.limit = 1 + run.below(plant.max_moves);
        moves.start(opening && !record.best.empty() ? record.best[0].plan : next_start());
        if (opening) unit = moves.typical_change();
        if (opening && plant.limited()) {
            // This soon gives a fair plan for each number of moves, however large the plant.
            moves.descend(unit, true);
        } else if (Entry found = walk(); moves.limit >= plant.max_moves) {
            failures = found.cost < base.cost - record.drift ? 0 : failures + 1;
            if (found.cost <= base.cost) base = std::move(found);
        }
        if (plant.alternatives > 1 || plant.limited()) expand(record.by_moves), expand(record.best);
    }

private:
    const Plant &plant;
    Record &record;
    Run &run;
    const int n, m;
    Neighbourhood moves;
    Entry base;  // the best plan since the last fresh start
    double unit, mean_size;
    bool packed;  // sizes are equal and no place is free, as in a QAP, so only swaps are of use
    int64_t rounds = 0, failures = 0;

    // Ends when it has long found nothing better, and returns the best feasible plan on its way.
    Entry walk() {
        Entry found;
        std::fill(moves.prices.begin(), moves.prices.end(), unit / mean_size);
        moves.rule_price = moves.move_price = unit;
        const int active = std::min(n, 2 * moves.limit + 2);
        const double tenure = 2 + (packed ? 0.6 : 0.2) * run.uniform() * std::min(active, 100);
        const int patience = 10 * active + 50;
        for (int idle = 0; idle < patience; idle++) {
            table.offer();
            if (table.is_feasible() && table.moves <= moves.limit &&
                table.cost < found.cost - record.drift)
                found.plan = table.plan, found.cost = table.cost, idle = 0;
            run.spend(0, true);
            if (const Move move = moves.best_move(!packed || table.overloaded); move.i >= 0) {
                const double first = 2 + tenure * run.uniform();
                moves.apply(move, first, 2 + tenure * run.uniform());
            }
            adapt_prices();
        }
        return found;
    }

    void adapt_prices() {
        const auto adapt = [&](double &price, double factor, double scale) {
            price = std::clamp(price * factor, 1e-9 * unit / scale, 1e4 * unit);
        };
        // Overload must not just be passed on, so no price falls until all of it is gone.
        const double others = table.overloaded ? 1 : 0.9;
        for (int k = 0; k < m; k++)
            adapt(moves.prices[k], table.room[k] < 0 ? 1.2 : others, mean_size);
        adapt(moves.rule_price, table.broken_rules ? 1.1 : 0.9, 1);
        adapt(moves.move_price, table.moves > moves.limit ? 1.1 : 0.9, 1);
    }

    // The base, or under a lower limit a plan with about so many moves, perturbed.
    Plan next_start() {
        if (failures > 30) base = {}, failures = 0;
        Plan plan = base.plan;
        if (plant.limited() && (moves.limit < plant.max_moves || plan.empty())) {
            plan =
                record
                    .by_moves[record.within[std::min(plant.max_moves, moves.limit + run.below(3))]]
                    .plan;
            if (plan.empty() || run.below(2)) plan.assign(plant.current, plant.current + n);
        }
        if (plan.empty()) {
            for (int i = 0; i < n; i++) plan.push_back(run.below(m));
            return plan;
        }
        if (moves.limit < n) {
            const double share = run.uniform() * 0.5;
            for (int i = 0; i < n; i++)
                if (run.uniform() < share) plan[i] = plant.current[i];
        }
        // Locations exchange all that they hold, which single moves would hardly ever achieve.
        // If that would take more moves than are allowed, two departments swap.
        for (int count = 1 + run.below(packed ? 3 + 0.8 * m : 3); count--;) {
            const int i = run.below(n), k = plan[i], l = run.below(m);
            if (2 * n > moves.limit * m)
                std::swap(plan[i], plan[run.below(n)]);
            else
                for (int &at : plan) at = at == k ? l : at == l ? k : at;
        }
        return plan;
    }

    // The next best plans are mostly neighbours of the best.
    void expand(vector<Entry> &entries) {
        for (int left = 2 * n + 100; left--;) {
            const auto entry = std::find_if(entries.begin(), entries.end(), [](const Entry &entry) {
                return !entry.expanded && !entry.plan.empty();
            });
            if (entry == entries.end()) return;
            run.spend(entries.size(), true);
            entry->expanded = true;
            table.go_to(entry->plan);
            table.offer_neighbours();
        }
    }
};

}  // namespace qapbench::plant
