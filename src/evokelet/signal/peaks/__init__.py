"""Finding and measuring the peaks of an average, with their errors."""
