"""Grammars that are read off a dependency treebank."""
