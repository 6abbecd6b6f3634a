"""Grammars that are read off a treebank of phrase structures, and what parsing with them needs."""
