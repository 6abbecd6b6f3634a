"""Features as Prolog terms: their sorts, their encoding, and which of them matter."""
