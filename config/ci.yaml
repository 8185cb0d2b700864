# A small synthetic cohort that takes every step of the workflow.
studies:
  ci:
    description: A small simulated cohort, for testing.
    # Groups of four and three are the smallest whose waveforms can be tested.
    simulate: {subjects: 7, seed: 1, sfreq_hz: 500, background: 0.3, groups: {a: {}, b: {}}}
    channels: [O1, O2, Oz]
    conditions:
      vep: {marker: flash, rate_hz: 1}
      f8: {marker: flash, rate_hz: 8}
      f14: {marker: flash, rate_hz: 14}
      rest: {}
    averaging: {epochs: 40}
    resample_hz: 1000
    clustering: {resamples: 19}
    analyses:
      model: {}
      synthesis: {}
      chains: {sweep_channels: [Oz], sweep: [{}, {v: 0.01}]}
      measures: {}
      tagging: {}
      waveforms: {permutations: 100}
      elements: {band_hz: [4, 40], sfreq_hz: 500, split_channels: [Oz]}
      entropy: {bootstrap: 50}
      entropy_models: {repeats: 20}
      resolution: {frequencies_hz: [8, 10, 14, 20, 40], amplitudes: [1, 3, 10]}
