# For each check that has a detector, input on which it `fires`, and input as like that as can be on
# which it `passes`. The tests and the audit share them.

# Two-sided z tests, of which about a `share` have this effect.
z_tests <- function(rows, share = 0.1, effect = 4, largest_se = 0.5) {
  z <- rnorm(rows) + effect * (runif(rows) < share) * sample(c(-1, 1), rows, replace = TRUE)
  se <- runif(rows, 0.1, largest_se)
  data.frame(gene = paste0("g", seq_len(rows)), estimate = z * se, se, p = 2 * pnorm(-abs(z)))
}

adjusted_tests <- function(method, rows = 1000) {
  table <- z_tests(rows)[c("gene", "p")]
  cbind(table, padj = p.adjust(table$p, method))
}

best_rows <- function(table, rows) head(table[order(table$p), ], rows)

handed_tests <- function(table) subset(suppressWarnings(selinf::discover(table)), TRUE)

read_tests <- function(table) {
  path <- tempfile(fileext = ".csv")
  on.exit(unlink(path))
  write.csv(table, path, row.names = FALSE)
  selinf::read_results(path)
}

twice_tested <- function() {
  z <- rnorm(4000) + 4 * (runif(4000) < 0.02)
  data.frame(p = pnorm(-0.9 * z - rnorm(4000, sd = 0.4)), first_p = pnorm(-z))
}

enriched_terms <- function() {
  sizes <- sample(15:200, 300, replace = TRUE)
  overlaps <- rhyper(300, sizes, 20000 - sizes, 100)
  p <- phyper(overlaps - 1, sizes, 20000 - sizes, 100, lower.tail = FALSE)
  data.frame(Overlap = paste0(overlaps, "/", sizes), p)
}

eqtl_pairs <- function() {
  t <- rt(400, 50)
  data.frame(snps = 1:400, gene = "g", statistic = t, pvalue = 2 * pt(-abs(t), 50), beta = t / 9)
}

variable_pairs_table <- function() {
  p <- matrix(runif(144), 12)
  pairs <- expand.grid(var1 = letters[1:12], var2 = letters[1:12], stringsAsFactors = FALSE)
  cbind(pairs, p = as.vector(pmin(p, t(p))))
}

table_case <- function(status, fires, passes, grouped = status) as.list(environment())

# `status` is that of the guarantee where the check fires.
table_generators <- list(
  picked = table_case(
    "proven",
    function() best_rows(handed_tests(z_tests(500)), 20),
    function() handed_tests(z_tests(500))[sample(500, 20), ],
    # The size of the family says nothing of that of each group.
    grouped = "withheld"
  ),
  stacked_size = table_case(
    "withheld",
    function() {
      clusters <- lapply(1:3, function(i) best_rows(adjusted_tests("bonferroni"), 40))
      cbind(do.call(rbind, clusters), cluster = rep(1:3, each = 40))
    },
    function() cbind(best_rows(adjusted_tests("bonferroni"), 120), cluster = 1)
  ),
  exact_size = table_case(
    "proven",
    function() best_rows(adjusted_tests("bonferroni"), 40),
    function() transform(z_tests(60, 0.3)[c("gene", "p")], padj = pmin(57 * p, 1))
  ),
  lost_rows = table_case(
    "withheld",
    function() best_rows(adjusted_tests("BH"), 10),
    function() adjusted_tests("BH")[1:500, ]
  ),
  no_empty_overlap = table_case(
    "withheld",
    function() subset(enriched_terms(), p < 1),
    enriched_terms
  ),
  thresholding_tool = table_case(
    "withheld",
    function() subset(eqtl_pairs(), pvalue < 0.8),
    eqtl_pairs
  ),
  cut = table_case(
    "withheld",
    function() data.frame(p = rbeta(2000, 1, 1000)),
    function() z_tests(20, 1)["p"]
  ),
  cut_by_effect = table_case(
    "withheld",
    function() subset(z_tests(2000, largest_se = 3), abs(estimate) > 0.6),
    function() z_tests(300, 1)
  ),
  cut_by_other_test = table_case(
    "withheld",
    function() subset(twice_tested(), first_p < 0.05),
    twice_tested
  ),
  cut_parent = table_case(
    "withheld",
    function() read_tests(z_tests(500, 0)[c("gene", "p")] |> best_rows(100))[1:2, ],
    function() read_tests(z_tests(500, 0)[c("gene", "p")])[1:2, ]
  ),
  filtered = table_case(
    "conditional",
    function() adjusted_tests("BH")[1:500, ],
    function() adjusted_tests("BH")
  ),
  no_weak_test = table_case(
    "conditional",
    function() z_tests(12, 1, 7)["p"],
    function() rbind(z_tests(12, 1, 7)["p"], 0.3, 0.5)
  ),
  mixed_terms = table_case(
    "proven",
    function() data.frame(term = c("(Intercept)", "dose"), p = runif(200)),
    function() data.frame(term = c("(Intercept)", paste0("dose", 2:200)), p = runif(200))
  ),
  repeated_rows = table_case(
    "proven",
    function() z_tests(200)[c(1:200, rep(1:20, 5)), ],
    function() transform(rbind(z_tests(200), z_tests(200)), p = signif(p, 1))[c("gene", "p")]
  ),
  pairs_twice = table_case(
    "withheld",
    variable_pairs_table,
    function() subset(variable_pairs_table(), var1 < var2)
  ),
  markers = table_case(
    "conditional",
    function() data.frame(p_val = runif(200), pct.1 = 0.5, pct.2 = 0.3),
    function() data.frame(p_val = runif(200), pct = 0.5)
  ),
  winners = table_case(
    "proven",
    function() data.frame(phenotype_id = paste0("g", 1:200), pval_beta = runif(200)),
    function() data.frame(phenotype_id = paste0("g", 1:200), pval_nominal = runif(200))
  ),
  rounded_zeros = table_case(
    "withheld",
    function() data.frame(p = c(0, round(runif(999), 2))),
    function() data.frame(p = c(0, round(runif(19), 5)))
  ),
  zero_p_values = table_case(
    "withheld",
    function() data.frame(p = c(0, sample(0:999, 499, replace = TRUE) / 999)),
    function() data.frame(p = c(0, runif(499)))
  )
)

study_matrix <- function() cbind(a = z_tests(1000)$p, b = z_tests(1000)$p)

moderated_tests <- function() {
  values <- matrix(rnorm(3000, sd = sqrt(1 / rchisq(500, 3))), 500)
  cbind(selinf::moderate(selinf::row_tests(values, rep(1:2, 3))), spread = apply(values, 1, sd))
}

positioned_tests <- function() cbind(z_tests(500), chr = rep(1:5, 100), pos = runif(500, 1, 1e6))

# These checks are about a call's other arguments, so each makes the call, on which the check fires
# if the input is `bad`.
call_generators <- list(
  mixed_parents = function(bad) {
    part <- function(table) table[table$p < 0.05 | !bad, ]
    selinf::discover(rbind(part(handed_tests(z_tests(500))), part(handed_tests(z_tests(500)))))
  },
  symmetric = function(bad) {
    selinf::discover(matrix(runif(64), 8, dimnames = list(letters[1:8], letters[1:8 + !bad])))
  },
  correlated_folds = function(bad) {
    table <- positioned_tests()
    selinf::discover(table, covariate = "pos", folds = if (!bad) table$chr)
  },
  moderated_covariate = function(bad) {
    table <- moderated_tests()
    selinf::discover(table, covariate = if (bad) table$spread else runif(500))
  },
  weights_from_results = function(bad) {
    table <- z_tests(200)
    selinf::discover(table, weights = abs(if (bad) table$estimate else rnorm(200)))
  },
  rescaled_weights = function(bad) {
    selinf::discover(runif(30, 0, if (bad) 0.01 else 1), n = 3000, weights = 1:30, rescale = TRUE)
  },
  groups_from_results = function(bad) {
    p <- runif(1e4)
    is_strong <- (if (bad) p else rev(p)) < 0.003
    selinf::discover_families(p, cumsum(is_strong) * is_strong)
  },
  cauchy_ones = function(bad) {
    selinf::discover_families(c(runif(99), if (bad) 1 else 0.5), rep(1:20, 5), screen = "cauchy")
  },
  hit_lists = function(bad) {
    p <- study_matrix()
    selinf::discover_replicated(replace(p, (if (bad) p else runif(2000)) > 0.05 & col(p) == 2, NA))
  },
  ratio_signs = function(bad) {
    signs <- matrix(rnorm(2000), 1000)
    selinf::discover_replicated(study_matrix(), sign = if (bad) exp(signs) else signs)
  },
  shared_samples = function(bad) {
    p <- study_matrix()
    selinf::discover_replicated(if (bad) p[, c(1, 1)] else p)
  },
  picked_rows = function(bad) {
    p <- study_matrix()
    selinf::discover_replicated(p[(if (bad) p[, 1] else runif(1000)) < 0.3, ])
  }
)

# The ways in which one table can be given.
ways_to_give <- list(
  whole = function(table) selinf::discover(table),
  shuffled = function(table) selinf::discover(table[sample(nrow(table)), , drop = FALSE]),
  sharded = function(table) {
    halves <- split(seq_len(nrow(table)), seq_len(nrow(table)) > nrow(table) / 2)
    selinf::discover_shards(halves, function(rows) table[rows, , drop = FALSE])
  },
  grouped = function(table) selinf::discover(table, by = rep_len(1:2, nrow(table)))
)

has_fired <- function(result, code) code %in% names(result$facts$doubts)
