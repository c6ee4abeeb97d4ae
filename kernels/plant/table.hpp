// A plan, which may break rules, with what each department would cost at each location.
#pragma once

#include "common/dispatch.hpp"
#include "plant/record.hpp"

namespace qapbench::plant {

// What the passes read. Tables have a row for each location. The rest is by department.
struct Scan {
    int width;
    double now, rule_price, move_price;
    const double *costs, *broken, *tabu_until;
    double *changes;             // of a shift, with the price of pair rules; infinite if it is tabu
    double *values;              // of the moves that were priced last, with all prices
    const int *plan, *rows;      // its location, and where that row of a table begins
    const double *sizes, *home;  // `home` is null unless moves are limited
    double *at, *here;           // its location, and its cost there
    double *room, *price, *paid;  // of its location: what is paid is for the overload
    double *relief;               // the change in that if it leaves
    double *excess_moves;         // beyond the limit, if it leaves for another place than its home
};

#define VECTOR_CODE "plant/passes.hpp"
#include "common/for_each_path.hpp"

struct Passes {
    decltype(&portable::add_product) add_product = ON_VECTOR_PATH(add_product);
    decltype(&portable::price_shifts) price_shifts = ON_VECTOR_PATH(price_shifts);
    decltype(&portable::price_swaps) price_swaps = ON_VECTOR_PATH(price_swaps);
};

// Department i goes to location k. In a swap, j comes from there to where i was.
struct Move {
    int i = -1, k = -1, j = -1;
};

// Two departments cost the sum of their flows times the mean of their distances, and the difference
// of their flows times half that of their distances. The second term is kept only if it can count.
struct Terms {
    struct Term {
        vector<double> flows, distances;
    };
    const int width;  // n, padded to whole vectors
    vector<Term> terms;
    vector<double> detours;  // there and back between two locations, less the ways within each
    const Passes passes;

    Terms(const Plant &plant, Run &run, Passes passes)
        : width((plant.n + 3) / 4 * 4), passes(passes) {
        const int n = plant.n, m = plant.m;
        bool skew_flows = false, skew_distances = false;
        for (const double sign : {1, -1}) {
            if (sign < 0 && !(skew_flows && skew_distances)) break;
            auto &[flows, distances] = terms.emplace_back();
            flows.reserve(n * width);
            for (int top = 0; top < n; top += 8) {
                const int bottom = std::min(n, top + 8);
                flows.resize(bottom * width);
                for (int j = 0; j < n; j++)
                    for (int i = top; i < bottom; i++) {
                        flows[i * width + j] = i == j ? 0 : plant.f(i, j) + sign * plant.f(j, i);
                        skew_flows |= plant.f(i, j) != plant.f(j, i);
                    }
                run.spend(16 * n);
            }
            for (int k = 0; k < m; k++, run.spend(4 * m))
                for (int l = 0; l < m; l++) {
                    const double there = plant.d(k, l), back = plant.d(l, k);
                    distances.push_back((there + sign * back) / 2);
                    skew_distances |= there != back;
                    if (sign > 0) detours.push_back(there + back - plant.d(k, k) - plant.d(l, l));
                }
        }
    }
};

class Table {
public:
    const Plant &plant;
    const Terms &terms;
    const int n, m, width;
    Plan plan;
    vector<double> costs, broken;  // by location and department; `broken` counts pair rules
    vector<int64_t> room;
    double cost;
    int overloaded, broken_rules, misplaced, moves;

    Table(const Plant &plant, const Terms &terms, Record &record, Run &run)
        : plant(plant),
          terms(terms),
          n(plant.n),
          m(plant.m),
          width(terms.width),
          record(record),
          run(run),
          row(width),
          column(m) {}

    bool is_feasible() const { return !overloaded && !broken_rules && !misplaced; }

    void go_to(const Plan &other) {
        int differences = 0;
        for (size_t i = 0; i < plan.size(); i++) differences += plan[i] != other[i];
        if (plan.empty() || differences > m || (record.drift && age > 1000 + 10 * m))
            return rebuild(other);
        for (int i = 0; i < n; i++)
            if (plan[i] != other[i]) apply({i, other[i]});
    }

    double change(Move move) const {
        const auto [i, k, j] = move;
        const int l = plan[i];
        const double shift = costs[k * width + i] - costs[l * width + i];
        if (j < 0) return shift;
        return shift + costs[l * width + j] - costs[k * width + j] +
               terms.terms[0].flows[i * width + j] * terms.detours[k * m + l];
    }

    int overloaded_after(Move move) const {
        const auto [i, k, j] = move;
        const int l = plan[i];
        const int64_t size = plant.sizes[i] - (j < 0 ? 0 : plant.sizes[j]);
        return overloaded + (room[k] < size) - (room[k] < 0) + (room[l] < -size) - (room[l] < 0);
    }

    // The table takes each of two that swap to join the other. This corrects it for their rule.
    int swap_correction(const Rule &rule, int k, int l) const {
        return 2 * plant.breaks(rule, k, l) - plant.breaks(rule, k, k) - plant.breaks(rule, l, l);
    }

    void apply(Move move) {
        const auto [i, k, j] = move;
        const int l = plan[i];
        cost += change(move), overloaded = overloaded_after(move), age++;
        for (const auto &[flows, distances] : terms.terms) {
            for (int u = 0; u < width; u++)
                row[u] = flows[i * width + u] - (j < 0 ? 0 : flows[j * width + u]);
            for (int u = 0; u < m; u++) column[u] = distances[k * m + u] - distances[l * m + u];
            terms.passes.add_product(costs.data(), width, column.data(), m, row.data(), width);
        }
        relocate(i, k);
        if (j >= 0) relocate(j, l);
        run.spend(terms.terms.size() * m * width / 2 + 50);
    }

    void offer() {
        if (is_feasible() && record.wants(cost, moves)) record.offer_and_pay(plan, cost);
    }

    // Offers the plan that a move would give, if that is feasible.
    void offer(Move move) {
        const auto [i, k, j] = move;
        const int l = plan[i];
        if (overloaded_after(move)) return;
        int moved = moves + plant.is_move(i, k) - plant.is_move(i, l);
        if (j >= 0) moved += plant.is_move(j, l) - plant.is_move(j, k);
        const double after = cost + change(move);
        if (!record.wants(after, moved)) return;
        Plan &next = neighbour = plan;
        next[i] = k;
        if (j >= 0) next[j] = l;
        run.spend(n);
        if (!plant.keeps_rules_at(next, i) || (j >= 0 && !plant.keeps_rules_at(next, j))) return;
        if ((!broken_rules && !misplaced) || plant.is_feasible(next))
            record.offer_and_pay(next, after);
    }

    void offer_neighbours() {
        for (int i = 0; i < n; i++, run.spend(4 * (m + i))) {
            for (int k = 0; k < m; k++)
                if (k != plan[i] && plant.admits(i, k)) offer({i, k});
            for (int j = 0; j < i; j++)
                if (plan[j] != plan[i]) offer({i, plan[j], j});
        }
    }

private:
    Record &record;
    Run &run;
    vector<double> row, column;
    Plan neighbour;
    int64_t age;  // the moves since the table was computed afresh

    void relocate(int i, int k) {
        const int l = plan[i];
        room[l] += plant.sizes[i], room[k] -= plant.sizes[i], plan[i] = k;
        moves += plant.is_move(i, k) - plant.is_move(i, l);
        misplaced += plant.admits(i, l) - plant.admits(i, k);
        if (plant.rules[i].empty()) return;
        broken_rules += broken[k * width + i] - broken[l * width + i];
        count_broken(i, l, -1), count_broken(i, k, 1);
    }

    void count_broken(int i, int k, int sign) {
        for (const Rule &rule : plant.rules[i])
            for (int l = 0; l < m; l++)
                broken[l * width + rule.other] += sign * plant.breaks(rule, k, l);
        run.spend(4 * m * plant.rules[i].size());
    }

    void rebuild(const Plan &other) {
        constexpr int BLOCK = 64;  // so many columns of the table stay in the cache
        plan = other, room = plant.room(plan), cost = plant.cost(plan), moves = plant.moves(plan);
        overloaded = std::count_if(room.begin(), room.end(), [](int64_t left) { return left < 0; });
        costs.resize(m * width);
        vector<double> block(m * BLOCK);
        vector<vector<int>> tenants(m);
        for (int i = 0; i < n; i++) tenants[plan[i]].push_back(i);
        for (int first = 0; first < width; first += BLOCK) {
            const int count = std::min(BLOCK, width - first);
            for (int j = 0; j < count; j++)
                for (int k = 0; k < m; k++)
                    block[k * count + j] = first + j < n ? plant.alone(first + j, k) : 0;
            for (const auto &[flows, distances] : terms.terms)
                for (int l = 0; l < m; l++) {
                    if (tenants[l].empty()) continue;
                    std::fill_n(row.begin(), count, 0);
                    for (int i : tenants[l])
                        for (int j = 0; j < count; j++) row[j] += flows[i * width + first + j];
                    terms.passes.add_product(block.data(), count, &distances[l * m], m, row.data(),
                                             count);
                    run.spend(count * (m / 2 + tenants[l].size()));
                }
            for (int k = 0; k < m; k++)
                std::copy_n(&block[k * count], count, &costs[k * width + first]);
        }
        broken.clear();
        broken_rules = misplaced = age = 0;
        for (int i = 0; i < n; i++) {
            misplaced += !plant.admits(i, plan[i]);
            if (!plant.rules[i].empty()) broken.resize(m * width), count_broken(i, plan[i], 1);
            for (const Rule &rule : plant.rules[i])
                broken_rules += rule.other < i && plant.breaks(rule, plan[i], plan[rule.other]);
        }
    }
};

}  // namespace qapbench::plant
