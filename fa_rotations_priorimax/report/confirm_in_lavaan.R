# Written by fa-rotations-priorimax
# Run this in its own folder:  Rscript confirm_in_lavaan.R
library(lavaan)

model <- paste(readLines("lavaan_model.txt"), collapse = "\n")
answers <- read.csv("lavaan_data.csv", row.names = 1, check.names = FALSE, na.strings = "",
                    fileEncoding = "UTF-8-BOM")
items <- setdiff(names(answers), "group")
scaled <- c("chisq.scaled", "df", "cfi.scaled", "tli.scaled", "rmsea.scaled", "srmr")

cat("\nMaximum likelihood, as in the report\n")
print(fitMeasures(cfa(model, answers, estimator = "MLM"), c("chisq", scaled)))

cat("\nThe items as ordered categories (WLSMV)\n")
if (max(sapply(answers[items], function(item) length(unique(item)))) <= 12) {
  ordinal <- cfa(model, answers, ordered = items, estimator = "WLSMV")
  print(fitMeasures(ordinal, scaled))
  print(subset(standardizedSolution(ordinal), op == "=~", c(lhs, rhs, est.std, se)))
} else {
  cat("Left out, because an item has more than 12 different answers.\n")
}

cat("\nMeasurement invariance\n")
if ("group" %in% names(answers)) {
  grouped <- answers[!is.na(answers$group), ]
  within <- function(equal) {
    cfa(model, grouped, group = "group", group.equal = equal, estimator = "MLM")
  }
  configural <- within("")
  metric <- within("loadings")
  scalar <- within(c("loadings", "intercepts"))
  fits <- list(configural = configural, metric = metric, scalar = scalar)
  print(round(sapply(fits, fitMeasures, c("chisq", scaled)), 3))
  print(lavTestLRT(configural, metric, scalar))
} else {
  cat("Left out. To get it, run priorimax again with --group COLUMN.\n")
}
