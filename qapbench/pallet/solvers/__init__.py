"""Pallet strategies, one a module: `strategy(floor, control, **parameters) -> Packing`."""
