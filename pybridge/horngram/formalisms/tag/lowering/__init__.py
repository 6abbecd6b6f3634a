"""From elementary trees and a lexicon to core clauses. Start at trees.py."""
