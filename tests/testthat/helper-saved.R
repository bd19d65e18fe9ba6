# The results that are stored for each format: see data-raw/saved-results.R.
result_of_each_class <- function() {
  set.seed(1)
  genes <- selinf::prostate[601:900, ]
  hits <- selinf::discover(genes)
  placed <- cbind(genes, chromosome = 1, position = 2e4 * 1:300)
  list(
    discoveries = hits,
    summary = summary(hits),
    intervals = confint(hits),
    posteriors = selinf::sabayes(hits),
    prior = selinf::fit_prior(genes, "laplace"),
    adaptive = selinf::sabayes(hits, "adaptive"),
    conditional = confint(hits, method = "conditional"),
    follow_up = selinf::plan_follow_up(selinf::sabayes(hits)),
    rule = selinf::sabayes_rule(selinf::prior_normal(0, 2), 1),
    q_values = selinf::q_value(genes$p),
    local_fdr = selinf::local_fdr(selinf::prostate$z[2001:3000], bre = 40),
    discrete = selinf::discover(selinf::fisher_tests(selinf::hospitals), "HSD"),
    families = selinf::discover_families(genes$p[1:12], rep(1:3, 4)),
    tree = selinf::discover_tree(c(a = 0.001, b = 0.01, c = 0.5), c(NA, "a", "a")),
    bounds = selinf::replicability(selinf::t2d[c("id", "WTCCC1", "DGI")], n = 4e5),
    pairs = selinf::pairwise_tests(datasets::chickwts$weight, datasets::chickwts$feed),
    grouped = selinf::discover(genes, by = rep(1:2, 150), covariate = rep(1:100, 3)),
    threshold = selinf::discover(genes, threshold = 1e-3),
    resampled = selinf::discover_resampled(
      t(datasets::mtcars[1:12, 3:6]),
      datasets::mtcars$vs[1:12]
    ),
    true_discoveries = selinf::true_discoveries(hits),
    simulation = selinf::simulate_errors("BH", 10, c(0.5, 1), reps = 100),
    common_mean = selinf::sabayes(genes[1:5, ], "common_mean"),
    winner = selinf::ci_adjust(c(2.5, 2.3, 1), 1, "hybrid", selection = selinf::select_top()),
    loci = selinf::discover_loci(placed),
    regions = selinf::discover_loci(placed, regions = c(width = 1e6, step = 1e6)),
    stages = selinf::discover_families(genes[1:60, ], rep(1:12, each = 5), within = "holm"),
    joint = selinf::discover(genes[c(10, 37), ], "mvt", vcov = diag(genes$se[c(10, 37)]^2)),
    graph = selinf::discover_graph(c(a = 0.01, b = 0.04, c = 0.2), transitions = "chain"),
    plan = selinf::plan_study(1000, 0.9, 1)
  )
}

# See data-raw/saved-doubts.R.
results_with_doubts <- function() {
  genes <- selinf::prostate[601:900, c("id", "estimate", "se", "p")]
  top <- head(cbind(genes, padj = stats::p.adjust(genes$p, "BH"))[order(genes$p), ], 30)
  hits <- selinf::discover(genes)
  rows <- hits[hits$p < 0.05, ]
  edited <- confint(hits)
  edited$lower <- 0
  suppressWarnings(list(
    partial = selinf::discover(top),
    partial_intervals = confint(selinf::discover(top)),
    picked = selinf::discover(rows),
    rows = rows,
    repeated = selinf::discover(genes[c(1:300, 1:20), ]),
    fit = selinf::discover(stats::lm(mpg ~ wt + qsec, datasets::mtcars)),
    prior = selinf::fit_prior(top, "laplace"),
    studies = selinf::align_studies(list(a = top, b = genes)),
    edited = edited
  ))
}
