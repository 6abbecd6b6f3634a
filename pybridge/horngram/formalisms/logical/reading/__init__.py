"""The parts of the reader: syntax trees, formulas and linearizations."""
