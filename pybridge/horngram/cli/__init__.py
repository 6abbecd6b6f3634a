"""The `horngram` command."""
