"""From rules with formulas and terms to core clauses. Start at refinement.py."""
