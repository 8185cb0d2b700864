# Each paper's checkable claims, in our words, with its published figures. `rule` states how
# evokelet.papers.claims computes the verdict. `needs` says what data can try a claim; `model`
# means the paper's own simulation. Means and spreads of the papers' tables are in the TSV files.

formation:
  question: "Is a steady-state response a sum of single-flash responses?"
  authors: "Turovsky, Borzunov, Surovtsev, Zaitsev and Konovskoy, 2019"
  note: "The paper's recordings were never published, so its claims can be tried only on simulated people or on other recordings. In the default cohort every SSVEP is a sum of VEPs and there are no groups: a claim that holds there needs no physiology to explain it, and one that fails there may still be true of people."
  needs: "VEPs and SSVEPs at 8 and 14 Hz, with the synthesis and chains analyses"
  claims:
    weights-zero:
      claim: "With zero fill, a weight for each flash explains the SSVEP better than equal weights."
      published: "R² 0.31–0.38 against 0.24–0.30 at 8 Hz; 0.35–0.44 against 0.19–0.25 at 14 Hz"
      rule: "At each rate, fitted weights are significantly higher (Wilcoxon, Holm) in more than half of the channels, by a median of over 0.01."
    weights-8:
      claim: "With cyclic fill at 8 Hz, fitted weights add nothing."
      published: "R² 0.24–0.30 for both"
      rule: "It fails if the two differ significantly in any channel, by a median of over 0.01. It holds if each 90% interval of the difference lies within ±0.01."
    leap-truncated:
      claim: "With cyclic fill at 14 Hz, fitted weights explain far more than equal ones (flash period truncated to whole samples)."
      published: "R² 0.76–0.87 against 0.19–0.25"
      rule: "Fitted weights are significantly higher (Wilcoxon, Holm) in more than half of the channels, by a median of over 0.25, half of the paper's least gain."
    leap-exact:
      claim: "With cyclic fill at 14 Hz, fitted weights explain far more than equal ones (exact flash times)."
      published: "R² 0.76–0.87 against 0.19–0.25"
      rule: "Fitted weights are significantly higher (Wilcoxon, Holm) in more than half of the channels, by a median of over 0.25, half of the paper's least gain."
    rates-truncated:
      claim: "The cyclic, fitted model describes 14 Hz better than 8 Hz (flash period truncated to whole samples)."
      published: "R² 0.76–0.87 against 0.24–0.30"
      rule: "14 Hz is significantly higher (Wilcoxon, Holm) in more than half of the channels, by a median of over 0.01."
    rates-exact:
      claim: "The cyclic, fitted model describes 14 Hz better than 8 Hz (exact flash times)."
      published: "R² 0.76–0.87 against 0.24–0.30"
      rule: "14 Hz is significantly higher (Wilcoxon, Holm) in more than half of the channels, by a median of over 0.01."
    fill-truncated:
      claim: "With fitted weights, zero fill explains more than cyclic at 8 Hz, and less at 14 Hz (flash period truncated to whole samples)."
      published: "R² 0.31–0.38 against 0.24–0.30 at 8 Hz; 0.35–0.44 against 0.76–0.87 at 14 Hz; p < 0.001"
      rule: "At each rate, that fill is significantly higher (Wilcoxon, Holm) in more than half of the channels, by a median of over 0.01."
    fill-exact:
      claim: "With fitted weights, zero fill explains more than cyclic at 8 Hz, and less at 14 Hz (exact flash times)."
      published: "R² 0.31–0.38 against 0.24–0.30 at 8 Hz; 0.35–0.44 against 0.76–0.87 at 14 Hz; p < 0.001"
      rule: "At each rate, that fill is significantly higher (Wilcoxon, Holm) in more than half of the channels, by a median of over 0.01."
    unexplained:
      claim: "An equal-weight sum of VEPs leaves most of the SSVEP unexplained."
      published: "R² 0.19–0.30"
      rule: "The mean adjusted R² (cyclic, exact) is at most 0.5 at both rates. A delay alone lowers R², so this does not show that the SSVEP is no sum."
    correlation:
      claim: "The VEP's best correlation with any stretch of the SSVEP is low."
      published: "r 0.22–0.26"
      rule: "The mean of each channel and rate is at most 0.05 above the published range. 1/f noise alone can give such an r."
    lag:
      claim: "That best match lies about 0.5 s into the SSVEP."
      published: "0.50–0.63 s"
      rule: "The mean at each rate is within 0.1 s of the published range. A lag drawn at random from 0–1 s has this mean too."
    channels-alike:
      claim: "The best correlation does not differ between channels."
      published: "not significant"
      rule: "It fails if Friedman's test is significant (Holm) at either rate. It holds if each 90% interval of a difference of two channels lies within ±0.03, the span of the paper's means."
    channels-correlate:
      claim: "A person's best correlations go together across channels."
      published: "r 0.39–0.85, p < 0.05"
      rule: "Spearman's ρ is positive and significant (Holm) for more than half of the pairs of channels."
    lags-correlate:
      claim: "The lags of a person's best correlations go together across channels."
      published: "r 0.39–0.85, p < 0.05"
      rule: "Spearman's ρ is positive and significant (Holm) for more than half of the pairs of channels."
    kinds-correlation:
      claim: "People fall into two kinds by how well their VEP matches at the two rates."
      published: "19 and 11 people"
      rule: "The two clusters are tighter than those of one group (p ≤ 0.05). If not, a power under 80% gives no verdict. Without a response, p alone decides."
    counts-sweeps:
      claim: "A signal has about 200 rising and 200 falling chains."
      published: "157–230 of each"
      rule: "More than half of the means of types 1 and 2 are within the published ± of Table 3. Counts depend on linking constants that the paper does not give."
    counts-steady:
      claim: "A signal has about 40 steady chains."
      published: "30–44"
      rule: "With single points left out, more than half of the means of type 3 are within the published ± of Table 3."
    counts-arched:
      claim: "A signal has 40–60 chains that rise and then fall."
      published: "42–63 in the SSVEP"
      rule: "More than half of the means of type 4 are within the published ± of Table 3."
    more-native:
      claim: "The SSVEP has more chains at 8 Hz than at 14 Hz."
      published: "significant in 11 of 12 tests"
      rule: "8 Hz is significantly higher (Wilcoxon, Holm) in more than half of the tests of types 1–4 at O1, O2 and Oz."
    more-constructed:
      claim: "So has the signal constructed from VEPs."
      published: "significant in 10 of 12 tests"
      rule: "8 Hz is significantly higher (Wilcoxon, Holm) in more than half of the tests of types 1–4 at O1, O2 and Oz."
    falling-8:
      claim: "At 8 Hz, falling chains outnumber rising ones."
      published: "216–218 against 202–205, p < 0.05"
      rule: "Type 2 is significantly higher (Wilcoxon, Holm) in more than half of O1, O2 and Oz."
    falling-14:
      claim: "At 14 Hz, falling and rising chains are equally common."
      published: "171–177 against 171–183"
      rule: "It fails if types 1 and 2 differ significantly (Wilcoxon, Holm) at O1, O2 or Oz. It holds if each 90% interval lies within ±6%, the excess that the paper finds at 8 Hz."
    falling-constructed:
      claim: "In the constructed signal at 8 Hz, falling and rising chains are equally common."
      published: "not significant"
      rule: "It fails if types 1 and 2 differ significantly (Wilcoxon, Holm) at O1, O2 or Oz. It holds if each 90% interval lies within ±6%, the excess that the paper finds at 8 Hz."
    arched-steady:
      claim: "Chains that rise and then fall outnumber steady ones."
      published: "38–65 against 30–44, p < 0.01 in all 18 tests"
      rule: "Type 4 is significantly higher (Wilcoxon, Holm) in more than half of the tests at O1, O2 and Oz, both with and without single points."
    native-constructed:
      claim: "Native and constructed signals seldom differ in their chain counts."
      published: "significant in 3 of 24 tests"
      rule: "It fails if over a quarter of the tests of types 1–4 at O1, O2 and Oz are significant (Holm). It holds if three quarters of their 90% intervals lie within ±6%."
    kinds-chains:
      claim: "People fall into two kinds by their chain counts."
      published: "21 and 9 people"
      rule: "The two clusters are tighter than those of one group (p ≤ 0.05). If not, a power under 80% gives no verdict. Without a response, p alone decides."
    same-people:
      claim: "The residuals' chains sort people into the same two kinds."
      published: "the same people"
      rule: "The two clusterings' adjusted Rand index is at least 0.8."

model:
  question: "Can a VEP recording be modelled as a template plus background EEG?"
  authors: "Krashenyi and Popov"
  note: "The paper is itself a simulation, which is run here as it describes. It gives no figures for these claims, so the thresholds are ours."
  needs: "model"
  claims:
    hidden:
      claim: "The template cannot be made out in a single epoch."
      published: "Fig. 5"
      rule: "In 200 simulated people, it accounts for under half of an epoch's variance (median r below 0.71)."
    recovered:
      claim: "Averaging brings the template out."
      published: "100–200 epochs"
      rule: "In 200 simulated people, it accounts for over half of the average's variance (median r above 0.71) with 100, 150 and 200 epochs."
    smooth:
      claim: "Cubic interpolation joins the knots without overshoot."
      published: "Fig. 3"
      rule: "None. Our cubic is a shape-preserving one, which cannot overshoot."
    normal:
      claim: "The averages' peaks have the latencies and amplitudes of real VEPs."
      published: "the ranges of Table 1"
      rule: "More than half of the measured peaks lie within Table 1's ranges in both latency and amplitude. The templates are drawn from those ranges and the peaks are sought in them, so this shows only that noise leaves the peaks visible."

elements:
  question: "Is each wave of a VEP made of several elements?"
  authors: "Turovsky, Kurgalin, Vahtin, Borzunov and Belobrodsky, 2015"
  note: "The paper's recordings were never published, so its claims can be tried only on simulated people or on other recordings. A simulated VEP is one smooth curve with no separate sources, so the elements found in it come from the method."
  needs: "a VEP or SSVEPs, with the elements analysis"
  claims:
    several-morlet:
      claim: "Each VEP component is formed by at least two or three elements (Morlet)."
      published: "all components of 9 people"
      rule: "Over 90% of the components have two or more elements."
    several-wave:
      claim: "Each VEP component is formed by at least two or three elements (WAVE)."
      published: "all components of 9 people"
      rule: "Over 90% of the components have two or more elements."
    wavelets-agree:
      claim: "The two wavelets give similar elements."
      published: "similar (Fig. 3)"
      rule: "The sums of a component's elements by the two wavelets have a median r of at least 0.7."
    three-maxima:
      claim: "An SSVEP has three maxima in 8–48 Hz at a typical moment."
      published: "median and mode 3 in all 5 people"
      rule: "Each subject's median and mode, over channels and rates, is 3."
    channels:
      claim: "The number of maxima differs between channels in each person (samples taken as independent)."
      published: "p ≪ 0.01 in all 5 people"
      rule: "Each subject has a significant Kruskal–Wallis test (Holm within the subject) at some rate."
    channels-blocks:
      claim: "The number of maxima differs between channels in each person (over independent stretches of the recording)."
      published: "p ≪ 0.01 in all 5 people"
      rule: "Each subject has a significant Friedman test over stretches (Holm within the subject) at some rate."
    asymmetry:
      claim: "The number of maxima differs between the hemispheres in each person (samples taken as independent)."
      published: "p ≪ 0.01 in all 5 people"
      rule: "Each subject has a significant Kruskal–Wallis test (Holm within the subject) of a left against a right channel, at some rate."
    asymmetry-blocks:
      claim: "The number of maxima differs between the hemispheres in each person (over independent stretches of the recording)."
      published: "p ≪ 0.01 in all 5 people"
      rule: "Each subject has a significant Wilcoxon test (Holm within the subject) of a left against a right channel, over the stretches of all rates."
    off-harmonic:
      claim: "SSVEPs hold chains at no multiple of the flash rate, which come and go."
      published: "all 5 people"
      rule: "In most of each subject's averages, such chains hold a tenth or more of the energy at the maxima, and none lasts the whole epoch. Strong harmonics that beat with each other can give such chains too."

resolution:
  question: "Which rhythms can each wavelet tell apart?"
  authors: "Turovsky, Kurgalin and Maksimov"
  note: "The paper is a computation on sinusoids, which is repeated here. It leaves out some constants, and ours were inferred from its peak scales."
  needs: "model"
  claims:
    peak-scales:
      claim: "8 Hz peaks at scale 122 with Morlet and 24 with WAVE."
      published: "122 and 24"
      rule: "None. The normalisation and ω0 were chosen to match, so this is a calibration."
    gap:
      claim: "Morlet resolves any two peaks more than 20 scales apart."
      published: "|Δa| > 20"
      rule: "No unresolved pair is more than 20 scales apart."
    morlet-8:
      claim: "Morlet tells 8 Hz from every other frequency."
      published: "always"
      rule: "Every such pair is resolved at all amplitudes."
    wave-8:
      claim: "WAVE does not."
      published: "not always"
      rule: "Some such pair is unresolved."
    morlet-trees:
      claim: "A tree on Morlet scales predicts resolution without error, but only above scale 12."
      published: "100% above scale 12"
      rule: "Cross-validated accuracy is 100% above scale 12, and lower on all scales. The paper gives training accuracy, which a full tree reaches on coin flips too."
    wave-trees:
      claim: "For WAVE, a tree is error-free only with frequency as a predictor."
      published: "100% with frequency"
      rule: "Cross-validated accuracy is 100% by frequency, and lower by scale. The paper gives training accuracy, which a full tree reaches on coin flips too."
    crossing-morlet:
      claim: "The crossing scale follows the distance between the peaks (Morlet)."
      published: "r = 0.76"
      rule: "r is within 0.1 of the published value."
    crossing-wave:
      claim: "The crossing scale follows the distance between the peaks (WAVE)."
      published: "r = 0.38"
      rule: "r is within 0.1 of the published value."

entropy:
  question: "Does wavelet entropy time the brain's reaction to a stimulus?"
  authors: "Krotkikh and Kirichenko"
  note: "The paper used PhysioNet's public recordings, and config/public.yaml tries its claims on them. They are not tried on simulated people, who would only give back what was planted. A count of subjects needs five of them."
  needs: "real single trials with the entropy analysis: run with --configfile config/public.yaml"
  claims:
    ordered:
      claim: "One tone has a lower wavelet entropy than two."
      published: "1.33 and 1.21, at a rate not given"
      rule: "The entropy of 13 Hz is below that of 2 + 7 Hz at over 90% of the 160 lengths from 10 to 11 s."
      needs: model
    join:
      claim: "Entropy is highest where the two signals join."
      published: "Fig. 1"
      rule: "The second with the highest entropy holds or touches the join at over 90% of the 160 lengths from 10 to 11 s, which put it at every sample of a second. The paper gives no length."
      needs: model
    tenfold:
      claim: "Relative entropy is ten times larger on the other half of an AR(1)–AR(2) series."
      published: "an order of magnitude"
      rule: "For both bases, the median ratio is between 3.2 and 32."
      needs: model
    alpha-closed:
      claim: "Alpha dominates at rest with the eyes closed."
      published: "Fig. 3"
      rule: "Alpha is the largest of five bands at the occipital channels in more than half of the subjects. It reads the rests that have `closed` or `EC` in their name."
    alpha-open:
      claim: "Alpha dominates at rest with the eyes open."
      published: "reported, with no figures"
      rule: "Alpha is the largest of five bands at the occipital channels in more than half of the subjects. It reads the rests that have `open` or `EO` in their name."
    slow-task:
      claim: "0.6–1.3 Hz dominates during the task."
      published: "Fig. 3"
      rule: "It is the largest of seven bands in more than half of the subjects."
    shift:
      claim: "After the stimulus, energy moves from alpha to theta."
      published: "Fig. 4"
      rule: "Alpha's share in the 2 s before, and theta's in the 2 s after, are each significantly higher (Wilcoxon, Holm) in more than half of the channels."
    theta-lasts:
      claim: "Theta then dominates for 2–4 s."
      published: "2–4 s"
      rule: "At the frontal and central channels, theta is the largest band for a median of 2–4 s of the next 4 s."
    theta-front:
      claim: "In the first 500 ms, theta leads at the front and centre."
      published: "Fig. 5"
      rule: "It is the largest of five bands there in more than half of the subjects."
    alpha-back:
      claim: "In the first 500 ms, alpha leads at the back."
      published: "Fig. 5"
      rule: "It is the largest of five bands there in more than half of the subjects."
    we-falls:
      claim: "The stimulus makes wavelet entropy fall."
      published: "Fig. 6"
      rule: "The fall exceeds that after sham stimuli in rest (Fisher's combination, Holm) in more than half of the channels."
    rwe-rises:
      claim: "The stimulus makes relative entropy rise."
      published: "Fig. 6"
      rule: "The rise exceeds that after sham stimuli in rest (Fisher's combination, Holm) in more than half of the channels."
    t-we:
      claim: "Entropy is lowest 300–600 ms after the stimulus."
      published: "300–600 ms"
      rule: "In more than half of the subjects, most of the sliding t_WE lie in that range. By chance 30% would, and a count that chance could give (binomial test) gets no verdict."
    t-rwe:
      claim: "Relative entropy is highest 300–600 ms after the stimulus."
      published: "300–600 ms"
      rule: "In more than half of the subjects, most of the sliding t_RWE lie in that range. By chance 30% would, and a count that chance could give (binomial test) gets no verdict."
    times-agree:
      claim: "The two reaction times differ by no more than 200 ms."
      published: "up to 200 ms"
      rule: "Over 90% of the sliding pairs do."
