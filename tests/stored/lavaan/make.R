# Makes values.json, after `priorimax demo --out FOLDER`:  Rscript make.R FOLDER
suppressMessages({library(lavaan); library(psych); library(jsonlite)})
folder <- commandArgs(TRUE)[1]
items <- read.csv(file.path(folder, "items.csv"))
answers <- read.csv(file.path(folder, "responses.csv"))[items$item]
scales <- split(items$item, factor(items$scale, unique(items$scale)))
syntax <- function(scales) paste(names(scales), "=~", sapply(scales, paste, collapse = " + "))

robust <- standardizedSolution(cfa(syntax(scales), answers, estimator = "MLM"))
changes <- head(modindices(cfa(syntax(scales), answers), sort. = TRUE), 5)
one <- cfa(syntax(list(all = items$item)), answers)
alphas <- suppressWarnings(lapply(scales, function(own) alpha(answers[own], check.keys = TRUE)))
values <- list(
  se_robust = robust$se[robust$op == "=~"],
  one_factor = as.numeric(fitMeasures(one, c("chisq", "cfi", "srmr", "bic"))),
  mi = changes$mi,
  expected = changes$sepc.all,
  r_drop = unlist(lapply(alphas, function(a) a$item.stats$r.drop), use.names = FALSE),
  alpha_drop = unlist(lapply(alphas, function(a) a$alpha.drop$raw_alpha), use.names = FALSE),
  sleep = head(alphas$sleep$scores, 20)
)
writeLines(toJSON(values, digits = 8), "values.json")
