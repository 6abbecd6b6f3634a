"""Second-order abstract categorial grammars, which are logical grammars without constraints."""
