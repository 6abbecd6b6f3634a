"""The packed forest, and what is computed on it, whichever formalism it came from."""
