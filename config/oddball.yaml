# Faces in a fast stream of images. EVOKELET_DATA names the folder that holds oddball/.
studies:
  oddball:
    description: >-
      One person saw 16 sequences of images at 6 Hz. In half of them every fifth image was a face,
      which is 1.2 Hz. In the others the faces came at random.
    credit: The example recording of Jan Freyberg's package ssvepy 0.2 (MIT).
    recordings: config/oddball.tsv
    channels: all
    reference: average
    notch_hz: 50
    conditions:
      periodic: {marker: {from: 101, to: 199}, tags_hz: [6, 1.2], train_s: 15}
      random: {marker: {from: 201, to: 299}, tags_hz: [6, 1.2], train_s: 15}
    averaging: {settle_s: 0, reject_uv: null}
    analyses:
      tagging: {}
