"""What a parse is: a lowered grammar, the one parser that runs it, and what that finds."""
