"""Answers the goals of prolog/goals/goals.pl, in `Grammar.query` and in the shell."""
