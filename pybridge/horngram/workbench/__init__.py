"""`horngram serve`: a local page on which to write and try a grammar."""
