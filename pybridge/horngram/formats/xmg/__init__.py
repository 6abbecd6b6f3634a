"""XMG's grammars and lexicons, and GenI's."""
