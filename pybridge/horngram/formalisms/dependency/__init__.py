"""Kahane's atomic dependency grammars, and grammars read off treebanks."""
