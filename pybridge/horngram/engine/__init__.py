"""The bridge to SWI-Prolog, and the cache of compiled grammars."""
