"""Other tools' files, and suites."""
