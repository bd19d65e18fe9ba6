skip_on_cran()

# Each is a function, so that a failure shows in its own test.
pictures <- list(
  boundary = function(x) plot(x$discoveries),
  adjusted = function(x) plot(x$discoveries, "adjusted"),
  histogram = function(x) plot(x$discoveries, "histogram"),
  volcano = function(x) plot(x$discoveries, "volcano", ylim = c(0, 5)),
  qq = function(x) plot(x$discoveries, "qq"),
  styled = function(x) plot(x$discoveries, col = c("red", "black"), pch = 3:4, cex = 2, las = 0),
  forest = function(x) plot(confint(discover(prostate, alpha = 0.1))),
  compared = function(x) plot(discover(mouse_strains), compare = c("holm", "BKY")),
  coverage = function(x) {
    plot(confint(discover(prostate)), which = "coverage", truth = prostate$estimate / 4)
  },
  winner = function(x) plot(x$winner),
  locus = function(x) plot(x$loci, "locus"),
  no_intervals = function(x) plot(confint(discover(prostate[1, ]))),
  posterior = function(x) plot(x$posteriors, rows = 1),
  shrinkage = function(x) plot(x$posteriors, "shrinkage"),
  prior = function(x) plot(x$prior),
  follow_up = function(x) plot(x$follow_up),
  pi0 = function(x) plot(x$q_values),
  q_range = function(x) plot(x$q_values, rng = c(0, 0.8)),
  local_fdr = function(x) plot(x$local_fdr),
  discrete = function(x) plot(x$discrete),
  families = function(x) plot(discover_families(prostate$p[601:660], rep(1:12, each = 5))),
  tree = function(x) plot(x$tree),
  bounds = function(x) plot(x$bounds),
  pairs = function(x) plot(x$pairs),
  true_discoveries = function(x) plot(x$true_discoveries),
  simulation = function(x) {
    plot(simulate_errors(c("BH", "holm"), c(10, 50), c(0.5, 0.8, 1), reps = 200))
  },
  studies = function(x) {
    z <- replication_input()[1:150, ]
    plot(discover_replicated(2 * pnorm(-abs(z)), sign = z))
  }
)

results <- result_of_each_class()

for (name in names(pictures)) {
  test_that(paste("the plot", name, "looks as it did"), {
    skip_without("vdiffr")
    set.seed(1)
    vdiffr::expect_doppelganger(name, function() pictures[[name]](results))
  })
}

test_that("each kind of result prints as it did", {
  expect_snapshot(
    for (result in results) {
      print(result)
    }
  )
  expect_snapshot(discover(mouse_strains[1:3, ], "none"))
})

test_that("no method's printout has an abbreviation that it does not explain", {
  p <- c(0.001, 0.01, 0.02, 0.4, 0.9, 0.6)
  results <- c(
    lapply(adjust_methods()$method, function(method) discover(p, method)),
    list(discover(p, by = rep(1:2, 3)), discover_families(p, rep(1:2, 3))),
    list(true_discoveries(p), confint(discover(prostate)))
  )
  for (result in results) {
    text <- printed(result)
    expect_no_match(text, "PRDS|PCER|PFER|FDP")
    for (rate in c("FDR", "FWER", "FCR")) {
      expect_equal(grepl(paste(rate, "<="), text), grepl(paste("The", rate, "is"), text))
    }
  }
})
