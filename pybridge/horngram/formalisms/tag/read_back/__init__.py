"""From a core derivation to a derivation tree, its derived tree and its semantics."""
