"""From a flat semantics to sentences. Start at realizer.py."""
