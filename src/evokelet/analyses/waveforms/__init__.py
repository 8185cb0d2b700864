"""Whether waveforms differ anywhere, with no window or channel chosen beforehand."""
