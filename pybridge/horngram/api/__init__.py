"""The Python interface: loading, grammars, forests and batches."""
