"""Runs a lowered linearization on terms themselves: to parse one, and to translate a forest."""
