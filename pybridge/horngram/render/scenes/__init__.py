"""Pictures laid out as texts and lines."""
