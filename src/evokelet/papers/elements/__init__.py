"""Averages split into wavelet elements, and the count of a steady-state response's maxima."""
