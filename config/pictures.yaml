# Responses to a picture on a dense cap. EVOKELET_DATA names the folder that holds pictures/.
studies:
  pictures:
    description: >-
      Five trials of one picture in each of ten people with alcoholism and ten controls, at 61 scalp
      channels. The epochs start at the stimulus, so their baseline is 10–20 ms after it.
    credit: >-
      Henri Begleiter's EEG Database in the UCI repository, as in Nathaniel Helwig's R package
      eegkitdata (GPL ≥ 2).
    recordings: config/pictures.tsv
    channels: all
    highpass_hz: null  # drift cannot be told from the response in epochs of 1 s
    conditions:
      picture: {marker: picture}
    derived:
      occipital: [O1, Oz, O2]
    averaging: {reject_uv: null}
    analyses:
      measures: {windows_ms: {P1: [70, 130], N1: [130, 210]}, band_hz: null}
