# Posteriors by R's own integrate() and uniroot(), sharing no code with the package.

integrate_pieces <- function(f, cuts, upto = Inf) {
  ends <- c(-Inf, sort(unique(cuts[cuts < upto])), upto)
  piece <- function(a, b) {
    integrate(f, a, b, rel.tol = 1e-10, abs.tol = 0, stop.on.error = FALSE)$value
  }
  sum(mapply(piece, head(ends, -1), ends[-1]))
}

reference_posterior <- function(log_density, cuts) {
  top <- max(log_density(seq(min(cuts), max(cuts), length.out = 2000)))
  density <- function(theta) exp(log_density(theta) - top)
  total <- integrate_pieces(density, cuts)
  below <- function(x) integrate_pieces(density, cuts, x) / total
  quantile <- function(share) {
    uniroot(function(x) below(x) - share, range(cuts), extendInt = "upX", tol = 1e-10)$root
  }
  mean <- integrate_pieces(function(theta) theta * density(theta), cuts) / total
  sd <- sqrt(integrate_pieces(function(theta) (theta - mean)^2 * density(theta), cuts) / total)
  list(
    shape = c(
      mean = mean,
      sd = sd,
      lower = quantile(0.025),
      median = quantile(0.5),
      upper = quantile(0.975)
    ),
    negative = below(0)
  )
}

log_chance_outside <- function(theta, lower, upper, df) {
  tails <- cbind(pt(lower - theta, df, log.p = TRUE), pt(theta - upper, df, log.p = TRUE))
  top <- pmax(tails[, 1], tails[, 2])
  top + log(rowSums(exp(tails - top)))
}
