"""The files of other parsers for LCFRS, MCFG and RCG."""
