# Groups, fixed thresholds and Dunnett's test.

# Beside a strong group, pooling would reject a null group's tests far more often.
looped(
  "within groups",
  "FDR or FCR of the null group",
  list("one strong, one null" = 4),
  most = 2000,
  function(effect) {
    tests <- data.frame(
      estimate = rnorm(40, rep(c(effect, 0), each = 20)),
      se = 1,
      group = gl(2, 20)
    )
    hits <- discover(tests, by = "group")
    intervals <- confint(hits)
    c(BH = any(hits$rejected[21:40]), FCR = with(intervals, any(group == 2 & lower * upper > 0)))
  }
)

looped(
  "fixed threshold",
  "false findings",
  list("50 correlated nulls" = 0.5),
  most = 2500,
  function(correlation) {
    p <- pnorm(sqrt(correlation) * rnorm(1) + sqrt(1 - correlation) * rnorm(50))
    c(threshold = discover(p, threshold = 0.001)$n_rejected)
  }
)

looped("pairs", "FWER", list("small control" = c(2, 9, 4, 12)), most = 500, function(sizes) {
  found <- pairwise_tests(rnorm(sum(sizes)), rep(seq_along(sizes), sizes), "dunnett")
  c(dunnett = any(found$rejected))
})
