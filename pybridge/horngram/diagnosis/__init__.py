"""What `check` finds in a grammar, and why a sentence is rejected."""
