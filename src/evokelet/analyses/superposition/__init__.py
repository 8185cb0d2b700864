"""Whether a steady-state response is a sum of single responses. It runs with `synthesis`."""
