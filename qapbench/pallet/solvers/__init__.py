"""Pallet strategies, one a module: `strategy(floor, effort, **parameters) -> Packing`."""
