"""Feature regular tree grammars, after Schmitz and Le Roux."""
