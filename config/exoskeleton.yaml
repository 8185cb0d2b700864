# SSVEPs of five people. EVOKELET_DATA names the folder that holds exoskeleton/.
studies:
  exoskeleton:
    description: >-
      Flicker at 13, 17 and 21 Hz. The markers are cues to look, so the flicker is not locked to
      them. The rest trials are measured at each rate too, as a control.
    credit: SSVEP exoskeleton data set, Kalunga, Chevallier and colleagues (CC0).
    recordings: config/exoskeleton.tsv
    channels: [O1, Oz, O2]
    conditions:
      f13: {marker: "2", rate_hz: 13, train_s: 5}
      f17: {marker: "4", rate_hz: 17, train_s: 5}
      f21: {marker: "3", rate_hz: 21, train_s: 5}
      rest13: {marker: "1", rate_hz: 13, train_s: 5}
      rest17: {marker: "1", rate_hz: 17, train_s: 5}
      rest21: {marker: "1", rate_hz: 21, train_s: 5}
    analyses:
      measures: {}
