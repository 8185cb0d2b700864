"""The peaks of VEPs, as labs publish them, and how far to trust them."""
