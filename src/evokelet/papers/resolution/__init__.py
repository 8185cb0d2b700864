"""Which pairs of sinusoids a wavelet tells apart."""
