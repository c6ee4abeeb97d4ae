// Finds the best shift or swap, with prices on overload, on broken pair rules and on excess moves.
#pragma once

#include "plant/table.hpp"

namespace qapbench::plant {

class Neighbourhood {
public:
    vector<double> prices;  // of a unit of overload at each location
    double rule_price, move_price;
    int limit;  // on moves

    Neighbourhood(Table &table, Run &run)
        : prices(table.m),
          limit(table.n),
          table(table),
          plant(table.plant),
          run(run),
          n(table.n),
          m(table.m),
          width(table.width),
          barred(m * width, INF),
          changes(m * width),
          rows(10 * width),
          plan(width),
          starts(width) {
        double **fields[] = {&scan.values, &scan.at,   &scan.here,   &scan.room,
                             &scan.price,  &scan.paid, &scan.relief, &scan.excess_moves,
                             &sizes,       &home};
        for (int at = 0; at < 10; at++) *fields[at] = &rows[at * width];
        for (int i = 0; i < n; i++, run.spend(4 * m)) {
            sizes[i] = plant.sizes[i], home[i] = plant.current ? plant.current[i] : 0;
            for (int k = 0; k < m; k++)
                if (plant.admits(i, k)) barred[k * width + i] = 0;
        }
        scan.width = width, scan.sizes = sizes, scan.changes = changes.data();
        scan.plan = plan.data(), scan.rows = starts.data();
    }

    // Begins at a plan, with nothing tabu. A department that may not be where it is goes elsewhere.
    void start(Plan from) {
        for (int i = 0; i < n; i++)
            while (!plant.admits(i, from[i])) from[i] = run.below(m);
        table.go_to(from);
        tabu_until = barred;
        for (int i = 0; i < n; i++) tabu_until[from[i] * width + i] = INF;
        scan.now = 0;
        run.spend(m * width);
    }

    // The mean size of the change that a shift makes, as a scale for the prices.
    double typical_change() const {
        double sum = 0;
        for (int k = 0; k < m; k++)
            for (int i = 0; i < n; i++) sum += std::abs(table.change({i, k}));
        return sum > 0 ? sum / (n * m) : 1;
    }

    // Takes the best move for as long as one gains, at prices that put the rules before any saving.
    // The steps are counted because rounding could make a circle of moves seem to gain.
    void descend(double unit, bool counts_iterations) {
        rule_price = move_price = 1e3 * unit;
        std::fill(prices.begin(), prices.end(), 1e3 * unit);
        for (int idle = 0, steps = 0; idle < n && steps < 100 * n; steps++) {
            table.offer();
            run.spend(0, counts_iterations);
            if (const Move move = best_move(); value < -1e-9 * unit)
                apply(move), idle = 0;
            else
                idle += swappers();
        }
    }

    // No department may go back for its tenure.
    void apply(Move move, double tenure = 0, double other_tenure = 0) {
        const auto [i, k, j] = move;
        const int l = table.plan[i];
        tabu_until[l * width + i] = scan.now + tenure, tabu_until[k * width + i] = INF;
        if (j >= 0)
            tabu_until[k * width + j] = scan.now + other_tenure, tabu_until[l * width + j] = INF;
        table.apply(move);
    }

    // In a large plant, only some departments are tried for swaps each time, in turn.
    int swappers() const { return n <= 128 + 4 * m ? n : 64 + 2 * m; }

    // Its `i` is -1 if all moves are tabu.
    Move best_move(bool shifts = true) {
        const Terms &terms = table.terms;
        prepare();
        Move best;
        value = INF;
        const auto improves = [&](double least, int &index) {
            if (!(least < value)) return false;
            for (value = least, index = 0; scan.values[index] != least;) index++;
            return true;
        };
        for (int k = 0; k < m; k++) {
            const double least = terms.passes.price_shifts(scan, k, table.room[k], prices[k]);
            if (shifts && improves(least, best.i)) best.k = k;
        }
        for (int turns = swappers(); turns--;) {
            const int i = turn = turn + 1 < n ? turn + 1 : 0, k = plan[i];
            const int count = swappers() < n ? width : (i + 3) / 4 * 4;
            double least = terms.passes.price_swaps(
                scan, i, count, &terms.terms[0].flows[i * width], &terms.detours[k * m]);
            bool corrected = false;
            for (const Rule &rule : plant.rules[i])
                if (rule.other < count)
                    if (const int correction = table.swap_correction(rule, k, plan[rule.other]))
                        scan.values[rule.other] += rule_price * correction, corrected = true;
            if (corrected) least = *std::min_element(scan.values, scan.values + count);
            if (improves(least, best.j)) best.i = i, best.k = plan[best.j];
            work += count + 4 * plant.rules[i].size();
        }
        run.spend(std::exchange(work, 0) + m * width + 20 * (n + m));
        if (scan.home) value -= move_price * std::max(0, table.moves - limit);
        return best;
    }

private:
    Table &table;
    const Plant &plant;
    Run &run;
    const int n, m, width;
    vector<double> barred, tabu_until, changes, rows;
    vector<int> plan, starts;
    double *sizes, *home;
    Scan scan;
    double value;  // of the last move found: the change in the cost and in all that is paid
    int turn = 0;
    int64_t work = 0;

    void prepare() {
        scan.now++, scan.rule_price = rule_price, scan.move_price = move_price;
        scan.costs = table.costs.data(), scan.tabu_until = tabu_until.data();
        scan.broken = table.broken.empty() ? nullptr : table.broken.data();
        scan.home = limit < n ? home : nullptr;
        for (int i = 0; i < n; i++) {
            const int k = plan[i] = table.plan[i], cell = (starts[i] = k * width) + i;
            const double room = table.room[k];
            scan.here[i] = scan.costs[cell] + (scan.broken ? rule_price * scan.broken[cell] : 0);
            scan.at[i] = k, scan.room[i] = room, scan.price[i] = prices[k];
            scan.paid[i] = prices[k] * std::max(0.0, -room);
            scan.relief[i] = prices[k] * std::max(0.0, -room - sizes[i]) - scan.paid[i];
            scan.excess_moves[i] = table.moves - limit + (k == home[i]);
        }
    }
};

}  // namespace qapbench::plant
