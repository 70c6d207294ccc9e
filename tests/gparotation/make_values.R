# Writes values.json: invented loadings, and GPArotation's best rotation of them from random starts.
# Run it in this folder with `Rscript make_values.R`.
library(GPArotation)
set.seed(1)

invent <- function(items, factors, correlation, noise) {
  pattern <- matrix(rnorm(items * factors, 0, noise), items)
  own <- cbind(1:items, sort(rep_len(c(1:factors, 1), items)))
  pattern[own] <- runif(items, 0.3, 0.75) * sample(c(1, 1, 1, -1), items, TRUE)
  loadings <- pattern %*% t(chol(diag(1 - correlation, factors) + correlation))
  loadings <- loadings / pmax(1, sqrt(rowSums(loadings^2)) / 0.92)
  partial <- matrix(0, items, factors)
  partial[own] <- NA
  list(loadings = round(loadings %*% svd(loadings)$v, 3), partial = partial, full = round(pattern, 1))
}

best <- function(A, oblique, method, args, normalize) {
  search <- if (oblique) GPFoblq else GPForth
  # Random.Start gives one sign of the determinant, and a target may need the other.
  start <- function() Random.Start(ncol(A)) * sample(c(-1, 1), ncol(A), TRUE)
  fits <- lapply(1:20, function(i) suppressWarnings(search(
    A, start(), normalize, eps = 1e-6, maxit = 3000, method = method, methodArgs = args
  )))
  fits <- Filter(function(fit) fit$convergence, fits)
  unclass(fits[[which.min(sapply(fits, function(fit) tail(fit$Table[, 2], 1)))]]$loadings)
}

# GPArotation has no promax. This is its varimax, then the steps of Hendrickson and White (1964).
promax_of <- function(A, power, normalize) {
  lengths <- if (normalize) sqrt(rowSums(A^2)) else 1
  V <- best(A / lengths, FALSE, "varimax", NULL, FALSE)
  U <- qr.solve(V, V * abs(V)^(power - 1))
  pattern <- V %*% U %*% diag(sqrt(diag(solve(crossprod(U))))) * lengths
  if (normalize) {  # psych has this variant, from a varimax that stops a little sooner.
    theirs <- psych::kaiser(A, "Promax", pro.m = power)$loadings
    stopifnot(max(abs(sort(abs(pattern)) - sort(abs(theirs)))) < 0.005)
  }
  pattern
}

# The same from equamax, with the loadings fitted as they are, as in SPSS.
promax_equamax_of <- function(A, power, normalize) {
  V <- best(A, FALSE, "cf", list(kappa = ncol(A) / (2 * nrow(A))), normalize)
  N <- if (normalize) V / sqrt(rowSums(V^2)) else V
  U <- qr.solve(V, N * abs(N)^(power - 1))
  V %*% U %*% diag(sqrt(diag(solve(crossprod(U)))))
}

rotations_of <- function(problem) {
  A <- problem$loadings
  p <- nrow(A)
  m <- ncol(A)
  partial <- list(W = 1 - is.na(problem$partial), Target = matrix(0, p, m))
  # Our name and options, then GPArotation's: oblique, method, arguments.
  calls <- list(
    list("varimax", NULL, FALSE, "varimax", NULL),
    list("quartimax", NULL, FALSE, "quartimax", NULL),
    list("equamax", NULL, FALSE, "cf", list(kappa = m / (2 * p))),
    list("oblimax", NULL, FALSE, "oblimax", NULL),
    list("geomin_ort", NULL, FALSE, "geomin", NULL),
    list("geomin_obl", NULL, TRUE, "geomin", NULL),
    list("geomin_obl", list(delta = 0.1), TRUE, "geomin", list(delta = 0.1)),
    list("quartimin", NULL, TRUE, "quartimin", NULL),
    list("oblimin", NULL, TRUE, "oblimin", NULL),
    list("oblimin", list(gamma = -0.5), TRUE, "oblimin", list(gam = -0.5)),
    list("oblimin", list(gamma = 0.2), TRUE, "oblimin", list(gam = 0.2)),
    list("equamax_obl", NULL, TRUE, "cf", list(kappa = m / (2 * p))),
    list("cf_ort", list(kappa = "parsimax"), FALSE, "cf", list(kappa = (m - 1) / (p + m - 2))),
    list("cf_ort", list(kappa = "facparsim"), FALSE, "cf", list(kappa = 1)),
    list("cf_obl", NULL, TRUE, "cf", list(kappa = 1 / p)),
    list("cf_obl", list(kappa = 0.3), TRUE, "cf", list(kappa = 0.3)),
    list("target", list(target = "full"), FALSE, "target", list(Target = problem$full)),
    list("target", list(target = "full", oblique = TRUE), TRUE, "target", list(Target = problem$full)),
    list("target", list(target = "partial"), FALSE, "pst", partial),
    list("target", list(target = "partial", oblique = TRUE), TRUE, "pst", partial),
    list("promax", NULL, 4),
    list("promax", list(power = 2), 2),
    list("promax_equamax", NULL, 5)
  )
  found <- list()
  for (call in calls) for (normalize in c(FALSE, TRUE)) {
    pattern <- if (call[[1]] == "promax") promax_of(A, call[[3]], normalize)
      else if (call[[1]] == "promax_equamax") promax_equamax_of(A, call[[3]], normalize)
      else best(A, call[[3]], call[[4]], call[[5]], normalize)
    options <- c(call[[2]], list(normalize = normalize))
    found <- c(found, list(list(method = call[[1]], options = options, pattern = round(pattern, 4))))
  }
  c(problem, list(rotations = found))
}

problems <- list(clean = invent(12, 3, 0.3, 0.08), complex = invent(20, 5, 0.25, 0.17))
values <- list(GPArotation = format(packageVersion("GPArotation")), problems = lapply(problems, rotations_of))
writeLines(jsonlite::toJSON(values, auto_unbox = TRUE, na = "null", digits = NA), "values.json")
