"""A TAG or TT-MCTAG as other grammars: an RCG, a plain TAG, a regular tree grammar."""
