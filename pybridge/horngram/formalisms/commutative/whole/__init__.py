"""All the derivations of a sentence, a pattern or a bag of words, as one packed forest."""
