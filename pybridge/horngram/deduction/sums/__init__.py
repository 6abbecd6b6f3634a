"""Sums over all the parses under a context-free grammar, without a forest. Start at sentence.py."""
