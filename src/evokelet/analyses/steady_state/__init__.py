"""The harmonics of SSVEPs: amplitude, phase, SNR and T²circ."""
