"""Text on its way in and out: files, words and messages."""
