"""A simple RCG as rules of two parts, which a chart parses. Start at passes.py."""
