"""Power and phase consistency over time and frequency, from single trials."""
