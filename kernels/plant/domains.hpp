// A partial plan with forward checking: the locations that are still open to each department.
#pragma once

#include "plant/plant.hpp"

namespace qapbench::plant {

class Domains {
public:
    Plan plan;            // -1 where a department has no location yet
    vector<int> members;  // the departments that count, smallest first
    vector<int> options;
    vector<int64_t> room;
    vector<int64_t> spare;  // the room that is left if all stay who can; set by `is_viable`
    int least_moves = 0;    // set by `is_viable`
    int emptied = -1;       // the last department to lose all its options

    Domains(const Plant &plant, Run &run)
        : plan(plant.n, -1),
          members(plant.n),
          options(plant.n),
          room(plant.capacities, plant.capacities + plant.m),
          plant(plant),
          run(run),
          open(plant.n * plant.m) {
        std::iota(members.begin(), members.end(), 0);
        std::sort(members.begin(), members.end(), [&](int i, int j) {
            return std::pair(plant.sizes[i], i) < std::pair(plant.sizes[j], j);
        });
        for (int i = 0; i < plant.n; i++) {
            for (int k = 0; k < plant.m; k++)
                options[i] += open[i * plant.m + k] = plant.admits(i, k);
        }
    }

    bool is_open(int i, int k) const { return open[i * plant.m + k]; }

    // Returns a mark for `remove`.
    size_t place(int i, int k) {
        const size_t mark = closed.size();
        plan[i] = k, room[k] -= plant.sizes[i];
        for (auto j = members.rbegin(); j != members.rend() && plant.sizes[*j] > room[k]; ++j)
            if (plan[*j] < 0) close(*j, k);
        for (const Rule &rule : plant.rules[i])
            for (int l = 0; l < plant.m && plan[rule.other] < 0; l++)
                if (is_open(rule.other, l) && plant.breaks(rule, k, l)) close(rule.other, l);
        run.spend(members.size() + plant.rules[i].size() * plant.m);
        return mark;
    }

    void remove(int i, size_t mark) {
        room[plan[i]] += plant.sizes[i], plan[i] = -1;
        for (; closed.size() > mark; closed.pop_back()) {
            const auto [j, k] = closed.back();
            open[j * plant.m + k] = true, options[j]++;
        }
    }

    // False if the rest cannot be placed, for want of options, of room or of moves.
    bool is_viable() {
        int64_t needed = 0, smallest = INT64_MAX;
        spare = room, least_moves = 0;
        for (int i : members) {
            if (plan[i] >= 0) {
                least_moves += plant.is_move(i, plan[i]);
                continue;
            }
            if (!options[i]) return emptied = i, false;
            needed += plant.sizes[i], smallest = std::min(smallest, plant.sizes[i]);
            if (!plant.current) continue;
            // Most can stay at a location if the smallest do.
            const int home = plant.current[i];
            if (is_open(i, home) && plant.sizes[i] <= spare[home])
                spare[home] -= plant.sizes[i];
            else
                least_moves++;
        }
        for (int k = 0; k < plant.m && needed > 0; k++)
            if (room[k] >= smallest) needed -= room[k];
        run.spend(members.size() + plant.m);
        if (needed > 0) return false;
        if (!plant.limited()) return true;
        least_moves = std::max(least_moves, moves_for_rules());
        return least_moves <= plant.max_moves;
    }

private:
    const Plant &plant;
    Run &run;
    vector<uint8_t> open, counted;
    vector<std::pair<int, int>> closed;

    void close(int i, int k) {
        if (!is_open(i, k)) return;
        open[i * plant.m + k] = false, options[i]--;
        closed.push_back({i, k});
    }

    // Those that cannot stay, and one of each of some disjoint pairs that cannot both stay.
    int moves_for_rules() {
        const int *home = plant.current;
        const auto may_stay = [&](int i) {
            return plan[i] < 0 && !counted[i] && is_open(i, home[i]);
        };
        counted.assign(plant.n, false);
        int moves = 0;
        for (int i : members) {
            moves += plan[i] < 0 ? !is_open(i, home[i]) : plan[i] != home[i];
            for (const Rule &rule : plant.rules[i])
                if (may_stay(i) && may_stay(rule.other) &&
                    plant.breaks(rule, home[i], home[rule.other]))
                    counted[i] = counted[rule.other] = true, moves++;
            run.work += 1 + plant.rules[i].size();
        }
        return moves;
    }
};

}  // namespace qapbench::plant
