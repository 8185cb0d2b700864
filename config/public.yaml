# The entropy paper, on the public recordings that it used. They are downloaded to data/raw,
# unless `eegmmidb.local_copy` or the variable EVOKELET_DATA names a copy.
studies:
  entropy-public:
    description: >-
      Wavelet entropy round a visual cue to clench a fist, in ten people of the data set that the
      entropy paper used. The paper does not say which ten.
    credit: EEG Motor Movement/Imagery Dataset 1.0.0, Schalk and colleagues, from PhysioNet.
    eegmmidb: {subjects: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]}
    channels: [Fpz, Fz, Cz, Pz, Oz]
    notch_hz: 60
    conditions:
      task: {marker: [T1, T2]}
      eyes-open: {}
      eyes-closed: {}
    averaging: {reject_uv: null}  # the paper rejects nothing
    analyses:
      entropy: {rest: eyes-open}
