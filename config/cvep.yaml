# Five people's responses to irregular flash sequences. They are downloaded to data/raw, unless
# `cvep.local_copy` or the variable EVOKELET_DATA names a copy.
studies:
  cvep:
    description: >-
      Is the response to a flash sequence the sum of the responses to its flashes? Five people each
      watched 20 irregular sequences of short and long flashes, 25 times over.
    credit: >-
      Thielen, Marsman, Farquhar and Desain, 2021 (J Neural Eng 18, 056007), from pyntbci 1.8.3
      (BSD-3-Clause).
    cvep: {}
    channels: [O1, Oz, O2, POz]
    conditions:
      codes: {marker: [short, long], deconvolve: true, epoch_s: 0.4}
    analyses:
      prediction: {}
