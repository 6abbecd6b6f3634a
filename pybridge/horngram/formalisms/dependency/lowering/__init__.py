"""A dependency grammar as core clauses: for parsing, for printing, and for ordering a tree."""
