"""The programs that a core grammar can be written as."""
