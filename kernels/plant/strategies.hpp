// What Cython calls. A strategy returns whether it has accounted for every plan.
#pragma once

#include "plant/auto.hpp"
#include "plant/grasp.hpp"

namespace qapbench::plant {

inline bool run_auto(const Plant &plant, Passes passes, Record &record, Run &run) try {
    search_automatically(plant, passes, record, run);
    return true;
} catch (Halt) {
    return false;
}

inline bool run_grasp(const Plant &plant, Passes passes, Record &record, Run &run, double alpha,
                      int elite, int difference) try {
    Feasibility feasibility(plant, run);
    if (!seek_plan(plant, feasibility, record)) return true;
    for (Grasp grasp(plant, passes, record, run);;) grasp.iterate(alpha, elite, difference);
} catch (Halt) {
    return false;
}

}  // namespace qapbench::plant
