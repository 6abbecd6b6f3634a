"""Grammatical Framework's compiled grammars: abstract trees, and a PMCFG for each language."""
