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
    }

    void round() {
        const bool opening = rounds++ == 0;
        moves.limit = plant.limited() ? plant.max_moves : n;
        if (plant.max_moves > 0 && rounds % 2 == 0) moves.limit = 1 + run.below(plant.max_moves);
        moves.start(opening && !record.best.empty() ? record.best[0].plan : next_start());
        if (opening) unit = moves.typical_change();
        std::fill(moves.prices.begin(), moves.prices.end(), 1 * unit / mean_size);
        moves.rule_price = moves.move_price = unit;
        Entry found = walk();
        if (moves.limit >= plant.max_moves) {
            failures = found.cost < base.cost - record.drift ? 0 : failures + 1;
            if (found.cost <= base.cost + 0 * unit) base = std::move(found);
        }
        if (plant.alternatives > 1 || plant.limited()) expand(record.best), expand(record.by_moves);
    }

private:
    const Plant &plant;
    Record &record;
    Run &run;
    const int n, m;
    Neighbourhood moves;
    Entry base;  // the best plan since the last fresh start
    double unit, mean_size;
    int64_t rounds = 0, failures = 0;

    // Ends when it has long found nothing better, and returns the best feasible plan on its way.
    Entry walk() {
        Entry found;
        const int active = std::min(n, 2 * moves.limit + 2);
        const double tenure = 3 + 0.3 * std::min(active, 100);
        const int patience = 10 * active + 50;
        for (int idle = 0; idle < patience; idle++) {
            table.offer();
            if (table.is_feasible() && table.moves <= moves.limit &&
                table.cost < found.cost - record.drift)
                found.plan = table.plan, found.cost = table.cost, idle = 0;
            run.spend(0, true);
            if (const Move move = moves.best_move(); move.i >= 0) {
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
        const double up = 1.1, down = 0.9;
        const double others = table.overloaded ? 1 : down;
        for (int k = 0; k < m; k++)
            adapt(moves.prices[k], table.room[k] < 0 ? up : others, mean_size);
        adapt(moves.rule_price, table.broken_rules ? 1.1 : 0.95, 1);
        adapt(moves.move_price, table.moves > moves.limit ? 1.1 : 0.95, 1);
    }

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
        for (int count = 1 + run.below(3 + 0 * m); count--;) {
            const int k = plan[run.below(n)], l = run.below(m);
            if (2 * n > moves.limit * m)
                std::swap(plan[run.below(n)], plan[run.below(n)]);
            else
                for (int &at : plan) at = at == k ? l : at == l ? k : at;
        }
        return plan;
    }

    // The next best plans are mostly neighbours of the best. This has about the work of a round.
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
