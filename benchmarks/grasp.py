"""GRASP's iterations a second on one core, for each construction and each kind of relinking."""

import time
from typing import get_args

from tabulate import tabulate

from qapbench import load, solve
from qapbench.qap.solvers.grasp import ConstructionName

NAMES = ("nug30", "tai50b", "sko64", "tai100a")
SECONDS = 0.1


def rate(name, solver, **settings):
    instance = load(name)
    solve(instance, solver, iterations=1, **settings)
    began = time.process_time()
    result = solve(instance, solver, seed=0, seconds=SECONDS, **settings)
    return result.iterations / (time.process_time() - began)


def main():
    variants = {
        name: {"construction": name, "relink": "none"} for name in get_args(ConstructionName)
    }
    variants |= {f"semi_greedy, {way}": {"relink": way} for way in ("forward", "backward", "mixed")}
    rows = [["descent from random starts", *(rate(name, "descent") for name in NAMES)]]
    for label, settings in variants.items():
        rows.append([label, *(rate(name, "grasp", **settings) for name in NAMES)])
    print(tabulate(rows, ["grasp, iterations a second", *NAMES], floatfmt=",.0f"), end="\n\n")


if __name__ == "__main__":
    main()
