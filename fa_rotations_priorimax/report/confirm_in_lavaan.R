# Written by fa-rotations-priorimax
# Run this in its own folder:  Rscript confirm_in_lavaan.R
library(lavaan)
options(warn = 1)

# Every cell is read as text, byte for byte, so that no locale cuts a file short or merges names.
read_cells <- function(file) {
  locale <- Sys.getlocale("LC_CTYPE")
  on.exit(Sys.setlocale("LC_CTYPE", locale))
  Sys.setlocale("LC_CTYPE", "C")
  cells <- read.csv(file, colClasses = "character", na.strings = "", check.names = FALSE)
  setNames(cells, c("(first)", names(cells)[-1]))
}
say <- function(...) writeLines(paste0(...), useBytes = TRUE)
attempt <- function(what, code) {
  invisible(tryCatch(code, error = function(e) say(what, " failed: ", conditionMessage(e))))
}

model <- readLines("lavaan_model.txt")
noted <- function(kind, columns) {
  lines <- grep(paste0("^# ", kind, " "), model, value = TRUE)
  scan(text = lines, what = c(list(NULL, NULL), columns), quiet = TRUE)[-(1:2)]
}
n_rows <- noted("rows", list(0))[[1]]
chi2 <- noted("chi2", list(0))[[1]]
loadings <- noted("loading", list(factor = "", item = "", value = 0))
phi <- noted("correlation", list(first = "", second = "", value = 0))
model <- paste(grep("^#", model, value = TRUE, invert = TRUE), collapse = "\n")
items <- loadings$item

answers <- read_cells("lavaan_data.csv")
if (nrow(answers) != n_rows || !all(items %in% names(answers))) {
  stop("lavaan_data.csv was written with ", n_rows, " rows and ", length(items), " items, but ",
       nrow(answers), " rows and ", sum(items %in% names(answers)), " items were read. ",
       "Run priorimax again, with --overwrite.", call. = FALSE)
}
answers[items] <- lapply(answers[items], as.numeric)
complete <- answers[complete.cases(answers[items]), ]
spreads <- sapply(complete[items], sd)

# A model can have several optima, so each fit starts from the report's estimates.
fit_from_report <- function(data, spreads, ..., n_groups = 1) {
  own <- setNames(loadings$value * spreads, items)
  terms <- subset(lavaanify(model), op == "=~" & !duplicated(paste(lhs, op)))
  units <- setNames(abs(own[terms$rhs]), terms$lhs)
  rows <- function(lhs, op, rhs, est) {
    data.frame(lhs, op = rep(op, length(lhs)), rhs, est = unname(est), stringsAsFactors = FALSE)
  }
  start <- rbind(
    rows(loadings$factor, "=~", items, own / units[loadings$factor]),
    rows(items, "~~", items, spreads^2 - own^2),
    rows(terms$lhs, "~~", terms$lhs, units^2),
    rows(phi$first, "~~", phi$second, phi$value * units[phi$first] * units[phi$second])
  )
  fit <- cfa(model, data, start = merge(start, data.frame(group = seq_len(n_groups))), ...)
  if (!lavInspect(fit, "converged")) stop("lavaan did not converge.")
  fit
}
scaled <- c("chisq.scaled", "df", "cfi.scaled", "tli.scaled", "rmsea.scaled", "srmr")
print_fit <- function(fit) {
  print(fitMeasures(fit, scaled))
  print(subset(standardizedSolution(fit), op == "=~", c(lhs, rhs, est.std, se)))
}

say("\nMaximum likelihood, as in the report")
attempt("Reaching the report's optimum", {
  ml <- fit_from_report(complete, spreads, estimator = "MLM")
  print(fitMeasures(ml, c("chisq", scaled)))
  if (abs(fitMeasures(ml, "chisq") - chi2) < 0.01) {
    say("This is the report's optimum, in the ", nrow(complete), " complete rows.")
  } else {
    say("This is NOT the report's optimum, whose chi-square is ", sprintf("%.3f", chi2), ". ",
        "lavaan did not reach it, or the model or the data have been changed.")
  }
})

say("\nThe items as ordered categories (WLSMV)")
attempt("The ordinal fit", {
  if (max(sapply(complete[items], function(item) length(unique(item)))) <= 12) {
    ordinal <- fit_from_report(complete, 1, ordered = items, estimator = "WLSMV")
    print_fit(ordinal)
  } else {
    say("Left out, because an item has more than 12 different answers.")
  }
})

# Name each group that cannot be tested, and return the rows of the others.
usable_groups <- function() {
  groups <- subset(read_cells("lavaan_names.csv"), kind == "group")
  if (any(tabulate(match(answers$group, groups$name), nrow(groups)) != as.numeric(groups$rows))) {
    stop("the groups in lavaan_data.csv have been changed. Run priorimax again, with --overwrite.")
  }
  if (anyNA(answers$group)) say("Rows with no group are left out: ", sum(is.na(answers$group)), ".")
  place <- match(complete$group, groups$name)
  for (k in which(is.na(groups$left_out))) {
    own <- complete[which(place == k), items]
    constant <- items[sapply(own, function(item) all(item == item[1]))]
    if (length(constant)) {
      groups$left_out[k] <- paste("its complete rows all have one answer to", toString(constant))
    } else if (min(eigen(cor(own))$values) < 1e-8) {
      groups$left_out[k] <- "some of its items are determined by others"
    }
  }
  # An apostrophe keeps a spreadsheet from running a name such as =x.
  shown <- sub("^'('*\\s*[=+@-])", "\\1", groups$name, useBytes = TRUE)
  for (k in which(!is.na(groups$left_out))) {
    say("The group \"", shown[k], "\" is left out, because ", groups$left_out[k], ".")
  }
  # lavaan gets the plain names of lavaan_names.csv.
  complete$group <- groups[["(first)"]][place]
  complete[place %in% which(is.na(groups$left_out)), ]
}

say("\nMeasurement invariance")
attempt("The test of invariance", {
  grouped <- if ("group" %in% names(answers)) usable_groups()
  n_groups <- length(unique(grouped$group))
  if (is.null(grouped)) {
    say("Left out. To get it, run priorimax on the responses with --group COLUMN.")
  } else if (n_groups < 2) {
    say("Left out, because fewer than two groups can be tested.")
  } else {
    say("Tested in ", n_groups, " groups, with ", nrow(grouped), " complete rows.")
    equal <- list(configural = "", metric = "loadings", scalar = c("loadings", "intercepts"))
    fits <- list()
    for (level in names(equal)) attempt(paste("The", level, "model"), {
      fits[[level]] <- fit_from_report(grouped, spreads, estimator = "MLM", n_groups = n_groups,
                                       group = "group", group.equal = equal[[level]])
    })
    if (length(fits)) print(round(sapply(fits, fitMeasures, c("chisq", scaled)), 3))
    if (length(fits) > 1) {
      print(do.call(lavTestLRT, c(unname(fits), list(model.names = names(fits)))))
    }
  }
})

if (nrow(complete) < n_rows) {
  say("\nFull-information maximum likelihood (FIML), in all ", n_rows, " rows")
  attempt("The fit with missing answers", {
    fiml <- fit_from_report(answers, spreads, estimator = "MLR", missing = "fiml")
    print_fit(fiml)
  })
}
