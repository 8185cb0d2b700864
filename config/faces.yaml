# Averaged responses to faces in a 2 × 2 × 2 design. EVOKELET_DATA names the folder that holds
# faces/. Filters and the baseline are off, as in the published analysis.
studies:
  faces:
    description: >-
      Fifteen people's responses at O1 to angry and neutral faces, shown for 16 or 166 ms, on the
      left or the right.
    credit: Frossard and Renaud's R package permuco (GPL ≥ 2).
    recordings: config/faces.tsv
    channels: [O1]
    highpass_hz: null
    design: {within: [visibility, emotion, direction]}
    conditions:
      16ms/angry/left:
        marker: 16ms/angry/left
        factors: {visibility: 16ms, emotion: angry, direction: left}
      16ms/angry/right:
        marker: 16ms/angry/right
        factors: {visibility: 16ms, emotion: angry, direction: right}
      16ms/neutral/left:
        marker: 16ms/neutral/left
        factors: {visibility: 16ms, emotion: neutral, direction: left}
      16ms/neutral/right:
        marker: 16ms/neutral/right
        factors: {visibility: 16ms, emotion: neutral, direction: right}
      166ms/angry/left:
        marker: 166ms/angry/left
        factors: {visibility: 166ms, emotion: angry, direction: left}
      166ms/angry/right:
        marker: 166ms/angry/right
        factors: {visibility: 166ms, emotion: angry, direction: right}
      166ms/neutral/left:
        marker: 166ms/neutral/left
        factors: {visibility: 166ms, emotion: neutral, direction: left}
      166ms/neutral/right:
        marker: 166ms/neutral/right
        factors: {visibility: 166ms, emotion: neutral, direction: right}
    averaging: {before_s: 0.2, reject_uv: null}
    analyses:
      waveforms: {window_ms: [-200, 600], lowpass_hz: null, baseline: false}
