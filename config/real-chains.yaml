# Wavelet chains and maxima in real SSVEPs. EVOKELET_DATA names the folder that holds twelve-rates/.
# That copy states no licence, so it serves for trials only.
studies:
  real-maxima:
    description: >-
      The elements paper's count of maxima, in eight people, at the four rates that lie within
      0.15 Hz of its own. Each rate has five trials of 4 s.
    credit: &credit >-
      Believed to be five of the 15 trials of Nakanishi, Wang, Wang and Jung, 2015 (PLoS One 10,
      e0140703), from the copy in leo-Ne/SSVEP_TRCA. The channel names are not confirmed.
    recordings: config/real-chains.tsv
    channels: [PO7, PO3, POz, PO4, PO8, O1, Oz, O2]
    conditions:
      f9.75: {marker: f9.75, rate_hz: 9.75}
      f10.75: {marker: f10.75, rate_hz: 10.75}
      f11.75: {marker: f11.75, rate_hz: 11.75}
      f12.75: {marker: f12.75, rate_hz: 12.75}
    analyses:
      elements: {split_channels: []}

  real-chains:
    description: >-
      The formation paper's count of chains, in the same people. 13.75 Hz stands in for its 14 Hz.
      There is no VEP, no rate nearer to 8 Hz than 9.25 Hz, and little power below 6 Hz.
    credit: *credit
    recordings: config/real-chains.tsv
    channels: [O1, O2, Oz]
    conditions:
      f9.25: {marker: f9.25, rate_hz: 9.25}
      f9.75: {marker: f9.75, rate_hz: 9.75}
      f10.75: {marker: f10.75, rate_hz: 10.75}
      f11.75: {marker: f11.75, rate_hz: 11.75}
      f12.75: {marker: f12.75, rate_hz: 12.75}
      f13.75: {marker: f13.75, rate_hz: 13.75}
    analyses:
      chains: {}
