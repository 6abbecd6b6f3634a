"""Tree-adjoining grammars and TT-MCTAG, after Kallmeyer and Parmentier."""
