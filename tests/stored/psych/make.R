# Writes values.json, psych's results for the invented data of tests/test_statistics.py.
# From the repository's root: python -m tests.test_statistics, which writes the data and runs this.
suppressMessages({library(psych); library(GPArotation); library(jsonlite)})
options(mc.cores = 1)
folder <- commandArgs(TRUE)[1]
read <- function(name) read.csv(file.path(folder, paste0(name, ".csv")))
rho <- function(result) unname(result$rho)

solution <- function(r, n, k, fm) {
  f <- fa(r, k, n.obs = n, fm = fm, rotate = "oblimin")
  list(
    unrotated = unname(unclass(fa(r, k, n.obs = n, fm = fm, rotate = "none")$loadings)),
    pattern = unname(unclass(f$loadings)), phi = unname(f$Phi),
    communalities = f$communality, uniquenesses = f$uniquenesses, complexity = f$complexity,
    variance = f$Vaccounted["SS loadings", ],
    fit = list(chi2 = f$STATISTIC, df = f$dof, p = f$PVAL, rmsea = f$RMSEA[[1]],
               rmsea_low = f$RMSEA[[2]], rmsea_high = f$RMSEA[[3]], tli = f$TLI, rmsr = f$rms,
               bic = f$BIC)
  )
}

scale_of <- function(x, r, items, ordinal) {
  a <- psych::alpha(x[items], check.keys = TRUE)
  # psych's omega is that of standardised items. This is the same fit, for the raw sum.
  scored <- sweep(x[items], 2, as.numeric(sign(cor(x[items], a$scores))), "*")
  unique <- fa(cor(scored), 1)$uniquenesses * sapply(scored, var)
  found <- list(alpha = a$total$raw_alpha, alpha_standardised = a$total$std.alpha,
                mcdonald = 1 - sum(unique) / var(rowSums(scored)))
  if (!ordinal) return(found)
  c(found, alpha_ordinal = psych::alpha(r[items, items], check.keys = TRUE)$total$std.alpha,
    mcdonald_ordinal = omega(r[items, items], 1, plot = FALSE)$omega.tot)
}

components <- function(x, r, n, k, rotate) {
  f <- principal(r, k, n.obs = n, rotate = rotate)
  scores <- scale(x)[1:5, ] %*% f$weights
  list(pattern = unname(unclass(f$loadings)), communalities = f$communality, rmsr = f$rms,
       variance = f$Vaccounted["SS loadings", ], scores = unname(scores))
}

analysis <- function(x, key, ordinal) {
  r <- if (ordinal) polychoric(x, progress = FALSE)$rho else cor(x)
  n <- nrow(x); k <- length(unique(key$scale)); kmo <- KMO(r)
  list(
    kmo = kmo$MSA, msa = kmo$MSAi, bartlett = cortest.bartlett(r, n)$chisq,
    eigenvalues = eigen(r)$values,
    map = which.min(vss(r, 12, n.obs = n, rotate = "none", fm = "pc", plot = FALSE)$map),
    scales = lapply(split(key$item, key$scale), function(i) scale_of(x, r, i, ordinal)),
    solutions = sapply(c("minres", "ml", "pa"), function(fm) solution(r, n, k, fm), simplify = FALSE),
    components = sapply(c("none", "oblimin"), function(to) components(x, r, n, k, to), simplify = FALSE),
    too_few = solution(r, n, k - 1, "ml")$fit
  )
}

x <- read("responses"); key <- read("items")
values <- list(
  psych = as.character(packageVersion("psych")),
  pearson = analysis(x, key, FALSE), polychoric = analysis(x, key, TRUE)
)
if (file.exists(file.path(folder, "rare.csv"))) {
  values$tetrachoric <- rho(tetrachoric(read("rare"), smooth = FALSE))
  values$mixed <- rho(polychoric(read("mixed"), smooth = FALSE, global = FALSE, progress = FALSE))
  values$small <- rho(polychoric(x[1:80, 1:6], smooth = FALSE, progress = FALSE))
}
write_json(values, commandArgs(TRUE)[2], digits = 6, auto_unbox = TRUE)
