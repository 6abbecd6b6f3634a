"""The data files of the ACG toolkit: signatures, and lexicons between them."""
