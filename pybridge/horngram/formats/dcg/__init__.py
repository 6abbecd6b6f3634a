"""Definite clause grammars, as Prolog files have them."""
