"""Signal processing that analyses share: Fourier amplitudes, spectra, peaks and wavelets."""
