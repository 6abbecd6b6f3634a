"""One folder for each formalism: its model, notation, lowering and read-back."""
