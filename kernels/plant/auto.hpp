// The default: tabu search, and a complete search whose share follows its chance of finishing.
#pragma once

#include "plant/descent.hpp"
#include "plant/feasibility.hpp"
#include "plant/tabu.hpp"
#include "plant/trees.hpp"

namespace qapbench::plant {

// Offers a first plan if one is needed and can be found. False if there is proved to be none.
inline bool seek_plan(const Plant &plant, Feasibility &feasibility, Record &record) {
    if (!record.best.empty()) return true;
    const Verdict verdict = feasibility.attempt();
    if (verdict == FEASIBLE) record.offer_and_pay(feasibility.found, plant.cost(feasibility.found));
    return verdict != INFEASIBLE;
}

// Returns only when every plan is accounted for.
inline void search_automatically(const Plant &plant, Passes passes, Record &record, Run &run) {
    // The work of a complete search that runs straight through, and of one that may well finish.
    constexpr double SHORT = 3e8, WITHIN_REACH = 3e10;
    constexpr int NODES_PER_ITERATION = 64;
    const int n = plant.n, m = plant.m;
    Feasibility feasibility(plant, run);
    if (!seek_plan(plant, feasibility, record)) return;
    const Terms terms(plant, run, passes);
    // It spends moves on the first gains that it sees, so a limit on them calls for the table
    // sooner.
    if (n * m > (plant.limited() ? 500'000 : 20'000) && !record.best.empty())
        descend_without_table(plant, terms, record, run);
    Tabu tabu(plant, terms, record, run);
    tabu.round();
    while (record.best.empty()) {
        const int64_t began = run.work;
        if (!seek_plan(plant, feasibility, record)) return;
        for (const int64_t until = run.work + 2 * (run.work - began);
             run.work < until && record.best.empty();)
            tabu.round();
    }

    double plans = 1, owed = 0;  // `owed` is the work that is due to the tabu search
    for (int options : Domains(plant, run).options) plans *= options;
    // Branch and bound is likely to finish on a tiny plant, and worth a try on a small one.
    const bool tiny = plans < 1e13, small = plans < 1e24;
    int64_t nodes = 0, paced = run.work;
    const Pace pace = [&](double whole) {
        whole = std::min(whole, 10 * plans);
        owed += (run.work - paced) * (whole < SHORT ? 0 : whole < WITHIN_REACH || tiny ? 0.25 : 30);
        while (owed > 0) {
            const int64_t began = run.work;
            tabu.round();
            owed -= run.work - began;
        }
        run.spend(0, nodes++ % NODES_PER_ITERATION == 0);
        paced = run.work;
    };
    if (plant.limited()) {
        Table table = tabu.table;
        table.go_to(Plan(plant.current, plant.current + n));
        const auto growth = [&](int moves) {
            return std::max(1.0, (n - moves + 1.0) * (m - 1) / moves);
        };
        double last = 4;
        for (int moves = 1;; moves++) {
            if (moves > plant.max_moves) return;
            double whole = last;
            for (int more = moves; more <= plant.max_moves; more++) whole *= growth(more);
            if (small && whole > (tiny ? 1e3 : SHORT)) break;
            last = 4;
            try_moves(table, run, 0, moves, [&] { last += run.work - paced, pace(whole); });
            last += run.work - paced;
        }
    }
    if (small) return BranchAndBound(plant, record, run, pace).explore();
    for (;;) tabu.round();
}

}  // namespace qapbench::plant
