"""Trees drawn with box characters."""
