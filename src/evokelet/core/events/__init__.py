"""From markers to the stimuli of a condition: their labels, trains, rates and timing."""
