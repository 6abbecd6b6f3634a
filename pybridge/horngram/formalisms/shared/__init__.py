"""What the formalisms have in common: notation, parsing through the core, and read-back."""
