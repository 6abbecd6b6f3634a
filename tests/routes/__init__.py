"""Holds every route to an answer to every other, on random grammars of every notation."""
