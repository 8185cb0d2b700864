# The five papers. Their own recordings were never published, except the entropy paper's
# (see public.yaml), so these studies simulate. config/README.md explains every key.
studies:
  formation:
    description: >-
      Is a steady-state response a sum of single-flash responses? The formation paper's protocol,
      on 30 simulated people in whom it is, up to a random gain and delay.
    simulate: {subjects: 30, seed: 1}
    channels: [O1, O2, Oz, P3, P4, Pz]
    conditions:
      vep: {marker: flash, rate_hz: 1}
      f8: {marker: flash, rate_hz: 8}
      f14: {marker: flash, rate_hz: 14}
    averaging: {epochs: 100}
    band_hz: [3, 20]
    analyses:
      synthesis: {template: vep}
      chains: {sweep_channels: [Oz]}
      measures: &model-windows
        # The model paper's ranges, from which the simulator draws.
        windows_ms: {N75: [65, 115], P100: [98, 145], N145: [140, 210]}

  model:
    description: >-
      The model paper's simulator at its tabulated amplitudes: a template, background EEG, and an
      average that converges on the template.
    simulate: {subjects: 4, seed: 1, sfreq_hz: 1000, background: 1, channel_gain: [1, 1]}
    channels: [O1, O2]
    conditions:
      vep: {marker: reversal, rate_hz: 2}
    averaging: {epochs: 200, reject_uv: null}
    analyses:
      model: {}
      measures: *model-windows

  elements-vep:
    description: The VEPs of nine simulated people, each split into its wavelet elements.
    simulate: {subjects: 9, seed: 2, sfreq_hz: 1000}
    channels: [O1, O2, Oz]
    conditions:
      vep: {marker: flash, rate_hz: 1, epoch_s: 0.5}
    averaging: {epochs: 100}
    analyses:
      elements: {}
      measures: *model-windows

  elements-ssvep:
    description: The wavelet maxima in the SSVEPs of five simulated people, at four flash rates.
    simulate: {subjects: 5, seed: 3, sfreq_hz: 1000}
    channels: [Oz, O1, O2, Pz, P3, P4, T5, T6]
    conditions:
      f9.61: {marker: flash, rate_hz: 9.61}
      f10.64: {marker: flash, rate_hz: 10.64}
      f11.63: {marker: flash, rate_hz: 11.63}
      f12.82: {marker: flash, rate_hz: 12.82}
    averaging: {epochs: 40}
    analyses:
      # The paper counts these averages' maxima and does not invert them.
      elements: {split_channels: []}
      measures: {}

  resolution:
    description: Which of 19,900 pairs of sinusoids the Morlet and WAVE wavelets tell apart.
    analyses:
      resolution: {}

  entropy:
    description: >-
      The entropy paper's model experiments, and its reaction times in six simulated people with a
      theta burst planted 300–800 ms after each stimulus.
    simulate:
      subjects: 6
      seed: 4
      sfreq_hz: 160
      flashes: 20
      response: 0
      rhythms:
        alpha: {band_hz: [11, 13], size_uv: [60, 100]}
        # Every level needs some power at rest, or RWE follows whatever leaks into the empty one.
        slow: {band_hz: [1, 7], size_uv: [20, 30]}
        fast: {band_hz: [1, 70], size_uv: [20, 30]}
      burst: {start_ms: 300, duration_ms: 500}
    channels: [Cz, Oz]
    conditions:
      task: {marker: target}
      rest: {}
    analyses:
      entropy: {}
      entropy_models: {}
