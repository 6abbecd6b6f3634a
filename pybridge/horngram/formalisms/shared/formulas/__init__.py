"""The formulas of NLTK's logic, with its sequences and sets, as the values of features."""
