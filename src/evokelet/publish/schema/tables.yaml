# Each table: the steps that give its rows, the columns that name a row (key), and the rest.
# `needs` limits it to studies with such conditions or settings. A `summary` table is small, and is
# kept among the reference results.
claims:
  title: The papers' claims, tried on this study
  steps: claims
  key: paper claim study
  values: published observed verdict evidence rule
  summary: true
quality:
  title: Quality checks of each recording
  steps: quality
  key: subject file channel condition check
  values: value unit warning
epochs:
  title: Epochs found, rejected and used
  steps: average
  key: subject condition
  values: found rejected used
truth:
  title: The template planted in each simulated subject
  steps: simulate
  key: subject component
  values: latency_ms amplitude_uv
truth_gains:
  title: The gain and delay planted in each simulated recording
  steps: simulate
  key: subject channel condition
  values: gain delay_ms
convergence:
  title: The average against the planted template, as epochs accumulate
  steps: model
  key: subject epochs
  values: r error_uv
  summary: true
templates:
  title: How far each template's cubic passes its knots
  steps: model
  key: subject
  values: overshoot_uv
regression:
  title: Regression of the SSVEP on copies of a VEP
  steps: synthesis control
  key: subject channel condition weights fill timing template
  values: adj_r2 noise_ceiling rank
correlation:
  title: Sliding correlation of the VEP along the SSVEP
  steps: synthesis
  key: subject channel condition
  values: max_r lag_s lag_in_period_s
chain_counts:
  title: Wavelet chains by type
  steps: chains
  key: subject channel condition signal type
  values: count
chain_sweep:
  title: Wavelet chains under other linking rules
  steps: chains
  needs: sweep
  key: subject channel condition linking signal type
  values: count
sweep_conclusions:
  title: Which differences in chain counts survive other linking rules
  steps: tests
  needs: sweep
  key: linking contrast
  values: cells higher lower
  summary: true
formation_table1:
  title: "Formation Table 1: adjusted R², mean ± SEM"
  steps: formation
  key: weights channel source
  values: zero_8hz cyclic_8hz zero_14hz cyclic_14hz
  summary: true
formation_table2:
  title: "Formation Table 2: largest correlation and its lag, mean ± SEM"
  steps: formation
  key: channel source
  values: max_r_8hz max_r_14hz lag_s_8hz lag_s_14hz
  summary: true
formation_table3:
  title: "Formation Table 3: chains by type, mean ± SD"
  steps: formation
  needs: chains
  key: signal channel type
  values: count_8hz published_8hz count_14hz published_14hz
  summary: true
clusters:
  title: Each subject's cluster
  steps: clusters
  key: clustering subject
  values: cluster
cluster_quality:
  title: Whether there are two clusters at all
  steps: clusters
  key: clustering
  values: n size_1 size_2 silhouette stability p_one_group agreement note power outcome
  summary: true
peaks:
  title: Peak latencies and amplitudes
  steps: measures
  needs: transient
  key: subject channel condition component
  values: latency_ms amplitude_uv peak_to_peak_uv latency_se_ms amplitude_se_uv p_peak
asymmetry:
  title: Peaks, left minus right
  steps: measures
  needs: transient
  key: subject condition left right component
  values: latency_difference_ms amplitude_difference_uv
reliability:
  title: Agreement of two independent halves of the epochs
  steps: measures
  key: subject channel condition
  values: split_half_r
steady_state:
  title: Steady-state response at each harmonic
  steps: measures
  needs: steady
  key: subject channel condition harmonic
  values: >-
    amplitude_uv phase_deg coherence snr p_snr p_t2circ frequency_hz t2circ confidence_radius_uv
    segments window_s windows
superposition:
  title: Each harmonic against an equal-weight sum of VEPs
  steps: measures
  needs: steady transient
  key: subject channel condition harmonic
  values: frequency_hz predicted_uv gain phase_lag_deg
elements:
  title: The elements of each average
  steps: elements
  needs: split
  key: subject channel condition wavelet element
  values: latency_ms amplitude_uv low_hz high_hz energy_share
decompositions:
  title: How closely the elements add up to the average
  steps: elements
  needs: split
  key: subject channel condition wavelet
  values: elements error
components:
  title: The elements that form each VEP component
  steps: elements
  needs: split transient
  key: subject channel condition wavelet latency_ms
  values: amplitude_uv elements substantial members
wavelet_agreement:
  title: How alike a component's elements are with the two wavelets
  steps: elements
  needs: split transient
  key: subject channel condition latency_ms
  values: r
bump_control:
  title: The elements of one Gaussian bump
  steps: bump
  key: wavelet latency_ms
  values: elements substantial
  summary: true
maxima:
  title: Wavelet maxima at each sample of an SSVEP
  steps: elements
  needs: steady
  key: subject channel condition
  values: mean_maxima sd_maxima median_maxima mode_maxima
maxima_histogram:
  title: Samples with each number of maxima
  steps: elements
  needs: steady
  key: subject channel condition maxima
  values: samples
chain_classes:
  title: Fundamental, harmonic and off-harmonic chains
  steps: elements
  needs: steady
  key: subject channel condition class
  values: chains longest_share present_share
resolution_summary:
  title: The resolution experiment, for each wavelet
  steps: resolution
  key: wavelet
  values: >-
    pairs resolved masked absorbed lowest_hz lowest_peak_scale largest_unresolved_scale_gap
    crossing_r
  summary: true
resolution_map:
  title: Whether two frequencies can be told apart
  steps: resolution
  key: wavelet frequency_1_hz frequency_2_hz
  values: scale_1 scale_2 resolved_share
resolution_pairs:
  title: Every pair of sinusoids
  steps: resolution
  key: wavelet frequency_1_hz frequency_2_hz amplitude_1 amplitude_2
  values: scale_1 scale_2 outcome crossing_scale
resolution_trees:
  title: Classification trees that predict whether a pair is resolved
  steps: resolution
  key: wavelet subset predictor
  values: pairs leaves training_accuracy cv_accuracy rules_accuracy rules
  summary: true
reaction_times:
  title: Reaction times from the trial-mean entropy curves
  steps: entropy
  key: subject channel condition form
  values: >-
    t_we_ms t_rwe_ms t_we_low_ms t_we_high_ms t_rwe_low_ms t_rwe_high_ms t_we_median_ms
    t_rwe_median_ms trials background
trial_times:
  title: Reaction times of single trials
  steps: entropy
  key: subject channel condition form trial
  values: t_we_ms t_rwe_ms
sham_control:
  title: The same measures from sham stimuli placed in rest
  steps: entropy
  needs: rest
  key: subject channel condition form
  values: t_we_ms t_rwe_ms we_change we_sham_change p_we rwe_change rwe_sham_change p_rwe
energy_spectra:
  title: Each band's share of the wavelet energy
  steps: entropy
  key: subject channel condition levels period band
  values: share
energy_course:
  title: Each band's share in 500 ms pieces round the stimulus
  steps: entropy
  key: subject channel condition time_ms
  values: gamma beta alpha theta delta
entropy_models:
  title: The entropy paper's model experiments
  steps: entropy_models
  key: quantity
  values: value
  summary: true
summary:
  title: Each measure over subjects
  steps: tests
  key: table measure channel condition within
  values: mean sd sem n absent
  summary: true
tests:
  title: Group tests
  steps: tests
  key: family test comparison
  values: >-
    n statistic p p_adjusted effect median_difference method note measure first second channel
    condition within least_p
