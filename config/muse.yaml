# One person's VEP and SSVEPs from a Muse headband. EVOKELET_DATA names the folder that holds muse/.
studies:
  muse:
    description: >-
      A grating's onset and 20 and 30 Hz reversals in one person. The VEP is to onset and the SSVEP
      to reversal, so neither the test nor the regression here says anything about superposition.
    credit: NeuroTechX eeg-notebooks, visual/spatial_freq and visual/SSVEP (BSD-3-Clause).
    recordings: config/muse.tsv
    channels: [POz]
    rename: {Right AUX: POz}
    conditions:
      vep: {marker: "2"}
      f20: {marker: "2", rate_hz: 20, train_s: 3}
      f30: {marker: "1", rate_hz: 30, train_s: 3}
    averaging: {reject_uv: null}
    band_hz: [1, 40]
    analyses:
      synthesis: {}
      chains: {}
      measures: {band_hz: [1, 40], windows_ms: {N1: [90, 140], P2: [130, 190]}}
      elements: {}
