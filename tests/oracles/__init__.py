"""Slow parsers written straight from the definitions. They share no code with Horngram."""
