# Faces against cars, by the published protocol. EVOKELET_DATA names the folder that holds n170/.
studies:
  n170:
    description: >-
      Forty people's averaged responses to faces and cars. The N170 is
      measured in faces minus cars, at PO8.
    credit: >-
      The R package eegusta (livioivil/eegusta, GPL-2). Believed to be the N170 set of ERP CORE
      (Kappenman and others, 2021; CC BY-SA 4.0).
    recordings: config/n170.tsv
    channels: [PO7, PO8]
    reading: {unit: uV}
    highpass_hz: null  # the averages are filtered already
    exclude:
      - {subject: "01", reason: left out of the published analysis}
      - {subject: "05", reason: left out of the published analysis}
      - {subject: "16", reason: left out of the published analysis}
    design:
      within: [picture]
      primary: {channel: PO8, component: N170, measures: [mean_uv]}
    conditions:
      faces: {marker: stimulus, factors: {picture: face}}
      cars: {marker: stimulus, factors: {picture: car}}
    differences:
      faces-cars: [faces, cars]
    averaging: {before_s: 0.2, reject_uv: null}
    analyses:
      measures: {windows_ms: {N170: [110, 150]}, band_hz: null, baseline_ms: [-200, 0]}
