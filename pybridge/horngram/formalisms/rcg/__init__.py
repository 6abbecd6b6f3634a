"""Range concatenation grammars, and so also MCFG, LCFRS and CFG."""
