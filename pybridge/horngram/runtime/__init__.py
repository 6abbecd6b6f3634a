"""A grammar that is loaded, and the operations on it that the API and the front ends share."""
