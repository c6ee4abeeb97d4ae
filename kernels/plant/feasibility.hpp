// A complete search for any plan that keeps the rules. Relaxations expose the cheap contradictions.
#pragma once

#include "plant/domains.hpp"

namespace qapbench::plant {

enum Verdict { INFEASIBLE, FEASIBLE, UNDECIDED };

// The transportation problem in which departments may be split, with sizes and capacities rounded
// down to whole units. Any plan solves it, whatever the unit.
class Transport {
public:
    Transport(const Plant &plant, const Domains &domains, Run &run, int64_t unit)
        : plant(plant), domains(domains), run(run), unit(unit), shares(plant.m) {
        for (int k = 0; k < plant.m; k++) room.push_back(plant.capacities[k] / unit);
    }

    Verdict solve(int64_t until) {
        for (int i : sorted_by(plant.n, [&](int i) { return domains.options[i]; }))
            for (int64_t left = plant.sizes[i] / unit, sent; left; left -= sent) {
                if (run.work > until) return UNDECIDED;
                seen.assign(plant.m, false), tried.assign(plant.n, false);
                if (!(sent = send(i, left))) return INFEASIBLE;
            }
        return FEASIBLE;
    }

    // For each department, a location that has some of it.
    Plan plan() const {
        Plan plan(plant.n, -1);
        for (int k = 0; k < plant.m; k++)
            for (const auto &[i, amount] : shares[k])
                if (amount) plan[i] = k;
        return plan;
    }

private:
    const Plant &plant;
    const Domains &domains;
    Run &run;
    const int64_t unit;
    vector<int64_t> room;
    vector<vector<std::pair<int, int64_t>>> shares;
    vector<uint8_t> seen, tried;

    // Finds one augmenting path, and returns how much it carries.
    int64_t send(int i, int64_t most) {
        tried[i] = true;
        run.spend(plant.m);
        for (int k = 0; k < plant.m; k++)
            if (room[k] && domains.is_open(i, k)) {
                const int64_t sent = std::min(most, room[k]);
                return room[k] -= sent, shares[k].push_back({i, sent}), sent;
            }
        for (int k = 0; k < plant.m; k++) {
            if (seen[k] || !domains.is_open(i, k)) continue;
            seen[k] = true;
            for (auto &[j, amount] : shares[k])
                if (amount && !tried[j])
                    if (const int64_t sent = send(j, std::min(most, amount)))
                        return amount -= sent, shares[k].push_back({i, sent}), sent;
        }
        return 0;
    }
};

class Feasibility {
public:
    Plan found;

    Feasibility(const Plant &plant, Run &run) : plant(plant), run(run), domains(plant, run) {
        for (const auto &rules : plant.rules) weights.push_back(1 + rules.size());
    }

    // Each call may do twice the work of the last.
    Verdict attempt() {
        const vector<int> all = domains.members;
        const int64_t smallest = plant.sizes[all[0]], largest = plant.sizes[all.back()];
        effort *= 2;
        if (!domains.is_viable()) return INFEASIBLE;
        if (smallest == largest && smallest && hints.empty()) {
            Transport matching(plant, domains, run, smallest);
            const Verdict verdict = matching.solve(run.work + effort);
            if (verdict == INFEASIBLE) return verdict;
            if (verdict == FEASIBLE) hints = matching.plan();
        }
        if (const Verdict verdict = dive(run.work + effort); verdict != UNDECIDED) return verdict;
        return lacks_room() || has_impossible_group() ? INFEASIBLE : UNDECIDED;
    }

private:
    const Plant &plant;
    Run &run;
    Domains domains;
    vector<double> weights;  // raised by each failure, so that a new dive begins with the hard part
    Plan hints;
    int64_t effort = 3 * plant.n * int64_t(plant.n + 2 * plant.m) + 1000;
    vector<int64_t> units;

    // Tries a unit of 1, and then each size, from the largest down.
    bool lacks_room() {
        if (units.empty()) {
            units = {0};
            for (int i : domains.members)
                if (plant.sizes[i] > std::max<int64_t>(1, units.back()))
                    units.push_back(plant.sizes[i]);
            units.push_back(1);
        }
        for (const int64_t until = run.work + effort; units.back(); units.pop_back()) {
            const Verdict verdict = Transport(plant, domains, run, units.back()).solve(until);
            if (verdict != FEASIBLE) return verdict == INFEASIBLE;
        }
        return false;
    }

    // Searches each group of departments that pair rules connect, as if there were no others.
    bool has_impossible_group() {
        vector<int> group(plant.n, -1);
        int groups = 0;
        for (int first = 0; first < plant.n; first++) {
            if (group[first] >= 0 || plant.rules[first].empty()) continue;
            group[first] = groups++;
            for (vector<int> next{first}; !next.empty();) {
                const int i = next.back();
                next.pop_back();
                for (const Rule &rule : plant.rules[i])
                    if (group[rule.other] < 0)
                        group[rule.other] = group[i], next.push_back(rule.other);
            }
        }
        vector<vector<int>> members(groups);
        for (int i : domains.members)
            if (group[i] >= 0) members[group[i]].push_back(i);
        int64_t left = 2 * effort;
        for (vector<int> &some : members) {
            const int64_t began = run.work;
            domains.members.swap(some);
            const Verdict verdict = dive(began + left / 2);
            domains.members.swap(some);
            if (verdict == INFEASIBLE) return true;
            left -= run.work - began;
        }
        return false;
    }

    // The department with the fewest options for its weight goes first, and of those the largest.
    Verdict dive(int64_t until) {
        if (!domains.is_viable()) {
            if (domains.emptied >= 0) weights[domains.emptied]++, domains.emptied = -1;
            return INFEASIBLE;
        }
        int i = -1;
        double least = INF;
        for (int j : domains.members) {
            if (domains.plan[j] >= 0) continue;
            const bool must_move = plant.limited() && !domains.is_open(j, plant.current[j]);
            const double key = (domains.options[j] - 1) / weights[j] / (must_move ? plant.m : 1);
            if (key <= least) least = key, i = j;
        }
        if (i < 0) return found = domains.plan, FEASIBLE;
        vector<std::pair<double, int>> choices;
        for (int k = 0; k < plant.m; k++)
            if (domains.is_open(i, k)) choices.push_back({preference(i, k), k});
        run.spend(domains.members.size() + 2 * plant.m);
        for (auto choice = choices.begin(); choice != choices.end(); ++choice) {
            if (run.work > until) return UNDECIDED;
            std::iter_swap(choice, std::min_element(choice, choices.end()));
            const size_t mark = domains.place(i, choice->second);
            const Verdict verdict = dive(until);
            domains.remove(i, mark);
            if (verdict != INFEASIBLE) return verdict;
        }
        weights[i]++;
        return INFEASIBLE;
    }

    // The lowest is tried first: staying if moves are limited, then the hint, then the best fit.
    double preference(int i, int k) const {
        if (plant.limited() && k == plant.current[i]) return -2;
        const int64_t left = (plant.limited() ? domains.spare : domains.room)[k] - plant.sizes[i];
        if (left < 0) return 0x1p70 * -left;
        return !hints.empty() && hints[i] == k ? -1 : left;
    }
};

inline Verdict decide(const Plant &plant, int64_t work) {
    if (plant.current && plant.is_feasible(Plan(plant.current, plant.current + plant.n)))
        return FEASIBLE;
    Run run;
    run.most_work = work;
    try {
        for (Feasibility search(plant, run);;)
            if (const Verdict verdict = search.attempt(); verdict != UNDECIDED) return verdict;
    } catch (Halt) {
        return UNDECIDED;
    }
}

}  // namespace qapbench::plant
