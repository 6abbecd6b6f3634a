"""From lambda terms to typed first-order rules: wiring, specialization, semantic_types."""
