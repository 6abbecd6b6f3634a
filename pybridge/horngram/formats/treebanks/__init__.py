"""Treebanks of phrase structures. CoNLL-U is in formats/treebank.py."""
