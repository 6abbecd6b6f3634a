"""What bounds the work: time, memory and the size of the input."""
