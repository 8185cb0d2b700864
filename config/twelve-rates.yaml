# Apparent latency from twelve rates in eight people. EVOKELET_DATA names the folder that holds
# twelve-rates/.
studies:
  twelve-rates:
    description: >-
      Phase-locked SSVEPs at 9.25–14.75 Hz, five trials of 4 s at each rate. The channel names and
      the stimulus phases are believed to be the source's, and are not confirmed by the files.
    credit: >-
      Believed to be from Nakanishi, Wang, Wang and Jung, 2015 (PLoS One 10, e0140703), by way of
      leo-Ne/SSVEP_TRCA. No licence is stated, so they serve tests and trials only.
    recordings: config/twelve-rates.tsv
    channels: [PO7, PO3, POz, PO4, PO8, O1, Oz, O2]
    conditions:
      f9.25: {marker: f9.25, rate_hz: 9.25, train_s: 4, phase_deg: 0}
      f9.75: {marker: f9.75, rate_hz: 9.75, train_s: 4, phase_deg: 90}
      f10.25: {marker: f10.25, rate_hz: 10.25, train_s: 4, phase_deg: 180}
      f10.75: {marker: f10.75, rate_hz: 10.75, train_s: 4, phase_deg: 270}
      f11.25: {marker: f11.25, rate_hz: 11.25, train_s: 4, phase_deg: 0}
      f11.75: {marker: f11.75, rate_hz: 11.75, train_s: 4, phase_deg: 90}
      f12.25: {marker: f12.25, rate_hz: 12.25, train_s: 4, phase_deg: 180}
      f12.75: {marker: f12.75, rate_hz: 12.75, train_s: 4, phase_deg: 270}
      f13.25: {marker: f13.25, rate_hz: 13.25, train_s: 4, phase_deg: 0}
      f13.75: {marker: f13.75, rate_hz: 13.75, train_s: 4, phase_deg: 90}
      f14.25: {marker: f14.25, rate_hz: 14.25, train_s: 4, phase_deg: 180}
      f14.75: {marker: f14.75, rate_hz: 14.75, train_s: 4, phase_deg: 270}
    analyses:
      # A bin is 0.29 Hz here, so the usual noise bins would span the whole alpha band.
      tagging: {noise_bins: [1, 4]}
