"""Runs a compiled grammar on an input, in Prolog or in clingo."""
