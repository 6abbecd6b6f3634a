"""Sums over all the parses under a context-free grammar, without a forest. Start at sentence.py."""


class InexactError(Exception):
    """Arrays of floats cannot hold this answer, so it has to come from the forest."""
