"""Commutative grammars, after chapter 5 of Kirman's thesis.

A grammar is read (reader), its lambda terms become first-order wires (wiring), and it is refined
by features, by what is erased and by semantic types (refinement, semantic_types). The result is
decided in Prolog or by clingo (candidates, firings, moves, tilings, flow), and the witness is
checked against the grammar as written (witness).
"""
