# A clinic's pattern ERGs, as docs/clinic.md describes. EVOKELET_DATA names the folder that holds
# clinic/. This is the draft of `evokelet init`, with the marked lines edited and the words added.
studies:
  clinic:
    description: Pattern electroretinograms of 243 adults, with up to five replicates and five visits.
    credit: PERG-IOBA 1.0.0 (Fernández and colleagues, PhysioNet; ODC-By), adults only.
    recordings: config/clinic.tsv
    people: $EVOKELET_DATA/clinic/people.tsv
    channels: [cornea]
    reading:
      unit: uV
      columns: "{eye}_{replicate}"
    conditions:
      perg: {marker: "stimulus", epoch_s: 0.15}
    design: {within: [session, eye], between: [group], covariates: [age]}  # edited: age
    averaging: {before_s: 0.1, skip_missing: true}
    analyses:
      measures: {preset: perg}
      norms: {reference: {group: normal}}  # edited
      retest: {over: replicate}  # edited
