"""Kirman's logical grammars: constraints in logic, linearizations in lambda calculus."""
