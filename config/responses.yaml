# One person's targets and button presses. EVOKELET_DATA names the folder that holds responses/.
studies:
  responses:
    description: >-
      Squares at two positions, each to be answered with a button. Trials are split by position, and
      into fast and slow ones near the median response time.
    credit: EEGLAB's tutorial recording (Makeig and colleagues), as in MNE's testing data.
    recordings: config/responses.tsv
    channels: [Ch22, Ch14, Ch31]
    responses: {marker: rt, within_s: [0.1, 1.5]}
    conditions:
      square: {marker: square}
      fast: {marker: square, where: "rt_ms < 400"}
      slow: {marker: square, where: "rt_ms >= 400"}
    design: {within: [position]}
    averaging: {before_s: 0.2}
    analyses:
      measures: {band_hz: [0.1, 30], windows_ms: {P3: [300, 550]}}
