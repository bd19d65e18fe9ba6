# The procedures as their papers state them: which of `p` are rejected at level `a`.

step_up <- function(p, critical) p <= max(-1, sort(p)[sort(p) <= critical])
step_down <- function(p, critical) p < min(2, sort(p)[sort(p) > critical])
textbook_bh <- function(p, a) step_up(p, seq_along(p) * a / length(p))

textbook_hommel <- function(p, a) {
  m <- length(p)
  standing <- Filter(function(i) all(tail(sort(p), i) > seq_len(i) * a / i), seq_len(m))
  p <= a / max(standing, 1)
}

textbook_abh <- function(p, a) {
  m <- length(p)
  if (!any(textbook_bh(p, a))) {
    return(logical(m))
  }
  slopes <- (1 - sort(p)) / (m:1)
  slope <- slopes[c(which(diff(slopes) < 0) + 1, m)[1]]
  textbook_bh(p, a * m / min(m, floor(1 / slope + 1)))
}

textbook_bky <- function(p, a) {
  first <- textbook_bh(p, a / (1 + a))
  if (all(first) || !any(first)) first else textbook_bh(p, a / (1 + a) * length(p) / sum(!first))
}

textbook <- function(p, method, a) {
  m <- length(p)
  i <- seq_len(m)
  k <- m + 1 - i
  switch(
    method,
    none = p <= a,
    bonferroni = p <= a / m,
    sidak = p <= 1 - (1 - a)^(1 / m),
    holm = step_down(p, a / k),
    hochberg = step_up(p, a / k),
    hommel = textbook_hommel(p, a),
    sidak_sd = step_down(p, 1 - (1 - a)^(1 / k)),
    BH = textbook_bh(p, a),
    fdr = textbook_bh(p, a),
    BY = textbook_bh(p, a / sum(1 / i)),
    BL = step_down(p, 1 - (1 - pmin(1, m * a / k))^(1 / k)),
    ABH = textbook_abh(p, a),
    BKY = textbook_bky(p, a),
    GBS = step_down(p, a * i / (m + 1 - i * (1 - a))),
    STS = step_up(p, pmin(0.5, i * a * 0.5 / (1 + sum(p > 0.5)))),
    BR = step_up(p, pmin(0.05, 0.95 * a * i / k))
  )
}
