"""Exact best parses without the whole forest. Start at search.py."""
