"""Meanings: lambda terms, and flat semantics."""
