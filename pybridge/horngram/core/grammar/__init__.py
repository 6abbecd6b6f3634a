"""The core grammar, to which formalisms are lowered, with its features."""
