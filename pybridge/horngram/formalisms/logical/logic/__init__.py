"""Formulas over trees, and the automata that decide them."""
