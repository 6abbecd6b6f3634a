"""NLTK's context-free, probabilistic and feature grammars."""
