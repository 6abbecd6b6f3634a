"""Parsing from left to right, a word at a time, with what may come next and how likely that is."""
