"""From markers to trains, epochs, averages and steady-state amplitudes."""
