"""Prolog's terms as Python holds them, and as text."""
