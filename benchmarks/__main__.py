"""`python -m benchmarks [PART ...]`. Run it on an otherwise idle machine."""

import sys
from importlib import import_module

USUAL = ["search", "grasp", "pallet", "limits", "quality", "collections", "graphs"]
USUAL += ["long_runs", "baselines", "public_table", "proofs", "bounds", "scaling", "orchestration"]
USUAL += ["scipy_faq", "matching", "users", "verdicts", "plants"]

if __name__ == "__main__":
    for part in sys.argv[1:] or USUAL:
        if part not in [*USUAL, "tuning"]:
            sys.exit(f"no benchmark {part!r}; choose from {', '.join(USUAL)}, tuning")
        import_module(f"benchmarks.{part}").main()
