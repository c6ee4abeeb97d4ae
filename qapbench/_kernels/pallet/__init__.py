"""The loops of pallet loading."""
