"""From the core grammar to Prolog programs, one pass a file.

Features: sorts, encoding, slimming. Simple grammars then go through binarization, ordering and
neighbours to chart_program; any grammar can go straight to tabled_program.
"""
