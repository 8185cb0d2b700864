"""A lab's own functions of its epochs."""
