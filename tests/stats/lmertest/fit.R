# Makes values.csv and results.csv, to which ../test_lmertest.py holds the mixed model.
# Run it in this folder: Rscript fit.R. It needs lmerTest and pbkrtest.
# The stored files are from R 4.2.2, lme4 1.1-31, lmerTest 3.1-3 and pbkrtest 0.5.2.

suppressMessages(library(lmerTest))
options(contrasts = c("contr.sum", "contr.poly"))
set.seed(1)

# A simulated study. The subject has a level, and an effect of each factor, of their own.
study <- function(name, sizes, visits, eyes, missing) {
  n <- sum(sizes)
  d <- expand.grid(eye = seq_len(eyes), visit = seq_len(visits), subject = seq_len(n))
  d$group <- rep(seq_along(sizes), sizes)[d$subject]
  own <- function(...) {
    at <- interaction(...)
    rnorm(nlevels(at))[at]
  }
  d$y <- 3 * own(d$subject) + 1.5 * own(d$subject, d$visit) + 1.5 * own(d$subject, d$eye) +
    0.7 * rnorm(nrow(d)) + 0.5 * d$visit * d$group + 0.5 * d$eye
  d$y <- round(d$y, 3)
  is_lost <- if (missing == "dropouts") {
    d$subject %% 3 == 0 & d$visit > visits / 2
  } else {
    runif(nrow(d)) < 0.2
  }
  cbind(study = name, d[!is_lost, c("subject", "group", "visit", "eye", "y")])
}

tests <- function(d) {
  factors <- Filter(function(f) length(unique(d[[f]])) > 1, c("visit", "eye", "group"))
  for (f in c("subject", factors)) d[[f]] <- factor(d[[f]])
  random <- "(1 | subject)"
  if ("eye" %in% factors) random <- c(random, "(1 | subject:visit)", "(1 | subject:eye)")
  fit <- lmer(
    reformulate(c(paste(factors, collapse = " * "), random), "y"), d,
    control = lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-10))
  )
  # lme4 stops a variance at zero, where evokelet's may go below, as an ANOVA's does.
  stopifnot(!isSingular(fit))
  found <- anova(fit, type = 3, ddf = "Kenward-Roger")
  data.frame(
    study = d$study[1], effect = rownames(found), f = signif(found[["F value"]], 8),
    df1 = found$NumDF, df2 = signif(found$DenDF, 8), p = signif(found[["Pr(>F)"]], 8)
  )
}

studies <- list(
  study("two visits", c(6, 11), 2, 1, "dropouts"),
  study("two eyes", 12, 2, 2, "random"),
  study("two groups", c(7, 12), 2, 2, "random"),
  study("dropouts", c(9, 9), 2, 2, "dropouts"),
  study("four visits", c(6, 8, 10), 4, 1, "random")
)
write.csv(do.call(rbind, studies), "values.csv", row.names = FALSE, quote = FALSE)
write.csv(do.call(rbind, lapply(studies, tests)), "results.csv", row.names = FALSE, quote = FALSE)
