// The best distinct plans that a run has seen, and the best for each number of moves.
#pragma once

#include <utility>

#include "plant/plant.hpp"

namespace qapbench::plant {

struct Entry {
    Plan plan;  // empty if there is none yet
    double cost = INF;
    int moves = 0;
    bool settled = false;   // its cost is free of drift
    bool expanded = false;  // its neighbours have been offered
};

class Record {
public:
    vector<Entry> best;
    vector<Entry> by_moves;  // one is kept only if it beats all that have fewer moves
    vector<int> within;      // for each number of moves, the index of the best with no more
    double drift;            // more than a running sum can be off by; 0 if all sums are exact

    Record(const Plant &plant, Run &run, double target)
        : by_moves(plant.max_moves + 1),
          within(plant.max_moves + 1),
          plant(plant),
          run(run),
          target(target) {
        bool whole = true;
        const auto largest = [&](const double *values, int count) {
            double most = 0;
            for (int at = 0; at < count; at++) {
                const double size = std::abs(values[at]);
                most = std::max(most, size);
                whole &= size + 0x1p52 - 0x1p52 == size;
            }
            return most;
        };
        const int n = plant.n, m = plant.m;
        const double longest = largest(plant.distance, m * m);
        double scale = 0;
        for (int i = 0; i < n; i++)
            scale +=
                n * largest(plant.flow + i * n, n) * longest + largest(plant.linear + i * m, m);
        drift = whole && scale < 0x1p50 ? 0 : 1e-11 * scale;
        if (!plant.current) return;
        const Plan current(plant.current, plant.current + n);
        if (plant.is_feasible(current)) offer(current, plant.cost(current));
    }

    // Whether a plan that costs at least this, with at least so many moves, might be kept.
    bool wants(double cost, int moves) const {
        const auto might_beat = [&](const Entry &entry) {
            return cost - drift < entry.cost || (cost == entry.cost && moves < entry.moves);
        };
        if (plant.limited() && moves > plant.max_moves) return false;
        if (int(best.size()) < plant.alternatives || might_beat(best.back())) return true;
        return plant.limited() && might_beat(by_moves[within[moves]]);
    }

    // The plan must be feasible.
    void offer(const Plan &plan, double cost) {
        Entry entry{plan, cost, plant.moves(plan)};
        if (std::abs(cost - target) <= drift) settle(entry);
        if (plant.limited() && beats(entry, by_moves[within[entry.moves]])) {
            by_moves[entry.moves] = entry;
            for (int k = entry.moves; k <= plant.max_moves; k++)
                if (within[k] <= entry.moves || beats(entry, by_moves[within[k]]))
                    within[k] = entry.moves;
        }
        rank(entry);
        if (best[0].cost <= target) run.most_work = -1;
    }

    // Recomputes a cost, which takes n * n steps. It is done only where drift could decide.
    void settle(Entry &entry) {
        if (entry.settled || !drift) return;
        entry.cost = plant.cost(entry.plan), entry.settled = true;
        unpaid += plant.n * plant.n;
    }

    // An offer cannot halt the run half way, so its work is paid for afterwards.
    void offer_and_pay(const Plan &plan, double cost) {
        offer(plan, cost);
        run.spend(std::exchange(unpaid, 0) + 4 * plant.n + 4 * best.size());
    }

private:
    const Plant &plant;
    Run &run;
    const double target;
    int64_t unpaid = 0;

    bool ties(Entry &one, Entry &other) {
        if (!(std::abs(one.cost - other.cost) <= 2 * drift)) return false;
        if (!drift || one.plan == other.plan) return true;
        settle(one), settle(other);
        return std::abs(one.cost - other.cost) <= 1e-14 * std::abs(one.cost);
    }

    bool beats(Entry &one, Entry &other) {
        return ties(one, other) ? one.moves < other.moves : one.cost < other.cost;
    }

    void rank(Entry &entry) {
        const bool improves = best.empty() || (!ties(entry, best[0]) && entry.cost < best[0].cost);
        for (auto kept = best.begin(); kept != best.end(); ++kept) {
            if (!ties(entry, *kept)) continue;
            unpaid += plant.n + plant.m;
            if (entry.plan != kept->plan && !plant.mirrors(entry.plan, kept->plan)) continue;
            if (entry.moves >= kept->moves) return;
            best.erase(kept);
            break;
        }
        auto place = best.end();
        while (place != best.begin() && beats(entry, place[-1])) --place;
        best.insert(place, entry);
        if (int(best.size()) > plant.alternatives) best.pop_back();
        if (improves) run.improved(run.monitor, entry.cost);
    }
};

}  // namespace qapbench::plant
