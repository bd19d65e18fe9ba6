# What programs may rely on. data-raw/released.R stores it for each release, and test-released.R
# holds today's package to it. Add calls freely, but never change or remove one.

# The arguments and defaults of every export and S3 method.
public_signatures <- function() {
  namespace <- asNamespace("selinf")
  methods <- getNamespaceInfo(namespace, "S3methods")
  names <- c(getNamespaceExports(namespace), paste(methods[, 1], methods[, 2], sep = "."))
  functions <- mget(sort(names), namespace, inherits = TRUE)
  lapply(functions, function(definition) as.list(formals(definition)))
}

# lintr does not see that the environment is the result.
# nolint start: object_usage_linter.
released_inputs <- function() {
  set.seed(1)
  genes <- selinf::prostate[601:720, ]
  z <- c(rnorm(50), rnorm(10, 4))
  p <- stats::setNames(2 * pnorm(-abs(z)), paste0("t", seq_along(z)))
  weights <- runif(60, 0.2, 2)
  expression <- matrix(rnorm(240), 20, dimnames = list(letters[1:20], NULL))
  group <- rep(c("a", "b"), 6)
  studies <- selinf::t2d[c("id", "WTCCC1", "WTCCC2", "DGI", "Fusion")]
  counts <- selinf::fisher_tests(selinf::hospitals, "less")
  moderated <- selinf::moderate(selinf::swirl[2901:3100, ])
  prior <- selinf::prior_mixture(selinf::prior_laplace(3), selinf::prior_normal(0, 2))
  fit <- lm(mpg ~ wt + hp + qsec, datasets::mtcars)
  sample_file <- function(name) testthat::test_path("fixtures", "results", name)
  arms <- rep(c("low", "mid", "high"), 4)
  replicated <- matrix(rnorm(180, rep(c(4, 0), c(12, 48))), 60, dimnames = list(names(p), NULL))
  study <- function(column) data.frame(id = names(p), estimate = replicated[, column], se = 1)
  environment()
}
# nolint end

each_method <- function(run, methods = selinf::adjust_methods()$method[1:16]) {
  sapply(methods, run, simplify = FALSE)
}

released_calls <- alist(
  methods = adjust_methods(),
  p_adjust = each_method(function(method) p_adjust(p, method, n = 100)),
  p_adjust_logs = p_adjust(c(5000, 12, 1), "BH", scale = "neg_log10"),
  p_adjust_weights = p_adjust(p, "holm", weights = weights),
  p_adjust_matrix = p_adjust(matrix(p[1:6], 2), "bonf"),
  discover = each_method(function(method) discover(genes, method, 0.1)),
  discover_vector = discover(c(p, gap = NA), n = 80),
  discover_text = discover(c("3e-450", "0,02", "0.5")),
  discover_weights = discover(p, weights = weights),
  discover_importance = discover(p, importance = weights),
  discover_unscaled = discover(p, "bonferroni", n = 200, weights = weights, rescale = FALSE),
  discover_lambda = discover(p, "STS", lambda = 0.3),
  discover_one_sided = discover(transform(genes, p = pt(-statistic, df))),
  discover_alternative = discover(p, alternative = "less"),
  discover_wald = discover(genes[c("id", "estimate", "se")]),
  discover_columns = discover(
    data.frame(marker = c("a", "b"), score = c(9.1, 0.4)),
    columns = c(id = "marker", p = "score"),
    scale = "neg_log10"
  ),
  discover_again = discover(discover(genes), "holm"),
  discover_lm = discover(fit, "holm"),
  discover_glm = discover(glm(am ~ wt, binomial, mtcars)),
  discover_coefficients = discover(coef(summary(fit))),
  discrete = each_method(
    function(method) discover(counts, method),
    c("BH", "BHmidp", "BLmidp", "DBH", "DBL", "HSD", "AHSD", "HSU", "AHSU")
  ),
  tarone = discover(counts, "bonferroni", tarone = 0.05),
  p_discrete_adjust = p_discrete_adjust(counts$p, counts$support, "DBH"),
  binomial_tests = binomial_tests(c(0, 3, 9), 10),
  families = discover_families(p, rep(1:10, each = 6)),
  tree = discover_tree(c(a = 0.001, b = 0.01, c = 0.5), c(NA, "a", "a")),
  shards = discover_shards(split(genes, rep(1:3, 40)), identity, "BY"),
  shard_vectors = discover_shards(split(unname(p), rep(1:3, 20)), identity, "STS"),
  summary = summary(discover(genes)),
  glance = glance(discover(genes)),
  tidy = tidy(discover(genes)),
  subset = subset(discover(genes), rejected),
  head = head(discover(genes)),
  files = lapply(
    c("plain.csv", "gwas-ssf.tsv", "metal.tbl", "plink2.glm.logistic", "step2.regenie"),
    function(name) {
      table <- read_results(sample_file(name))
      list(table, discover(table))
    }
  ),
  row_tests = each_method(function(test) row_tests(expression, group, test), c("t", "welch")),
  wilcoxon = discover(row_tests(expression, group, "wilcoxon", "greater")),
  moderate = moderated,
  confint = each_method(function(method) confint(discover(genes, method, 0.1))),
  ci_adjust = each_method(
    function(method) ci_adjust(genes, method = method, selected = genes$p < 0.01),
    c("FCR", "FCR_BY", "bonferroni", "sidak", "none")
  ),
  ci_ratios = ci_adjust(
    log(t2d$odds_ratio),
    se_from_ci(t2d$lower, t2d$upper, ratio = TRUE),
    n = 4e5,
    exponentiate = TRUE
  ),
  pairs = each_method(
    function(method) pairwise_tests(PlantGrowth$weight, PlantGrowth$group, method),
    c("tukey", "lsd", "holm", "BH", "BY", "sidak")
  ),
  pi0 = each_method(
    function(method) estimate_pi0(prostate, method),
    c("smoother", "bootstrap", "storey", "STS", "lowest_slope", "two_stage")
  ),
  q_value = q_value(genes, fdr.level = 0.1, lfdr.out = FALSE),
  q_table = tidy(q_value(p, pi0 = 0.8, pfdr = TRUE, lfdr.out = FALSE)),
  local_fdr = local_fdr(prostate$z[2001:3000], bre = 40),
  sabayes = sabayes(discover(genes)),
  sabayes_weights = sabayes(discover(genes, "holm", weights = rep(1:3, 40))),
  sabayes_models = each_method(
    function(effect) sabayes(c(3.4, 5.6), prior, select_abs(3), se = 1, effect = effect),
    c("fixed", "random", "mixed")
  ),
  sabayes_moderated = sabayes(discover(moderated, alpha = 0.1), prior),
  fit_prior = fit_prior(genes, "laplace"),
  risk = sabayes_risk(prior, select_outside(-3, 2), 1),
  rule = sabayes_rule(prior, genes, by = "loss"),
  predict = predict(select_above(2), genes),
  priors = list(prior_flat(), prior_t(1, 3), prior_point(), prior_hierarchical(1, 2)),
  selections = list(select_all(), select_below(-2), select_loss(0.1)),
  conjunction = each_method(
    function(method) partial_conjunction(studies, 1:4, method),
    c("fisher", "stouffer", "simes", "bonferroni")
  ),
  signed = partial_conjunction(matrix(p, 20), 2, sign = matrix(z, 20), weights = 1:3),
  replicability = replicability(studies, n = 4e5),
  r_values = with(hippocampus, r_values(setNames(primary, gene), follow_up, n = 2.5e6)),
  simulation = simulate_errors(c("BH", "STS"), 10, c(0.5, 1), reps = 100),
  by = discover(genes, alpha = 0.1, by = rep(c("a", "b"), 60)),
  by_sizes = discover(genes, "holm", by = rep(c("a", "b"), 60), n = c(a = 100, b = 200)),
  by_intervals = confint(discover(genes, alpha = 0.1, by = rep(c("a", "b"), 60))),
  threshold = discover(genes, threshold = 0.001),
  covariate = discover(genes, covariate = rep(1:40, 3), folds = rep(1:4, 30)),
  p_adjust_covariate = p_adjust(genes$p, "BH", covariate = rep(1:40, 3)),
  terms = discover(fit, "holm", terms = -1),
  path = discover(sample_file("plain.csv")),
  picked_rows = discover(subset(discover(genes), p < 0.05), "holm"),
  revealed_size = discover(transform(genes, padj = p.adjust(p, "bonferroni"))[genes$p < 0.2, ]),
  test_list = discover(lapply(mtcars[c("mpg", "hp", "qsec")], function(y) t.test(y ~ mtcars$am))),
  shard_files = discover_shards(sample_file("gwas-ssf.tsv")),
  as_matrix = as.matrix(discover(genes, by = rep(c("a", "b"), 60))),
  format = format(discover(genes)),
  tidy_intervals = tidy(discover(genes), conf.int = TRUE),
  augment = augment(discover(genes), genes),
  augment_intervals = augment(confint(discover(genes)), genes),
  methods_text = sub(" We used the R package.*", "", methods_text(discover(genes, "holm"))),
  fisher_tests = fisher_tests(hospitals),
  row_designs = list(
    row_tests(expression, arms, "F"),
    row_tests(expression, group, block = rep(1:6, each = 2)),
    row_tests(expression, group, covariates = seq_len(12)^2),
    moderate(row_tests(expression, arms, "F"))
  ),
  resampled = each_method(
    function(method) discover_resampled(expression + 3 * (1:20 < 3) %o% (1:12 %% 2), group, method),
    c("maxT", "pooled")
  ),
  true_discoveries = true_discoveries(discover(genes), list(first = 1:120 <= 60, all = 1:120 > 0)),
  dunnett = pairwise_tests(weight ~ group, PlantGrowth, "dunnett"),
  conditional = confint(discover(genes), method = "conditional"),
  conditional_threshold = ci_adjust(c(3.2, -4), 1, "conditional", selection = select_abs(3)),
  adaptive = sabayes(discover(genes), "adaptive"),
  adaptive_prior = fit_prior(genes, "adaptive", shape = "normal"),
  prior_uniform = prior_uniform(-1, 2),
  cor_tests = cor_tests(mtcars[1:4]),
  graph = discover_graph(p[1:3], rep(1 / 3, 3), "chain"),
  plan_study = plan_study(1000, 0.9, 0.5),
  follow_up = plan_follow_up(sabayes(discover(genes), prior), size = 2),
  aligned = align_studies(list(first = study(1), second = study(2))),
  replicated = each_method(
    function(method) discover_replicated(align_studies(list(study(1), study(2))), method = method),
    c("adafilter", "adafilter_bonferroni", "cross_screen")
  ),
  replicated_matrix = discover_replicated(2 * pnorm(-abs(replicated)), sign = replicated),
  r_values_tables = r_values(study(1), study(2), n = 1000),
  q_summary = summary(q_value(genes, pi0 = 0.9)),
  loci = discover_loci(cbind(genes, chr = 1, pos = 1e5 * seq_len(nrow(genes)))),
  se_from_p = se_from_p(genes$estimate, genes$p, 100),
  winner = ci_adjust(c(2.5, 2.3, 1), 1, "hybrid", selection = select_top()),
  common_mean = sabayes(c(2.5, 2.3, 1), "common_mean", se = 1)
)

released_results <- function(names = base::names(released_calls)) {
  inputs <- released_inputs()
  lapply(released_calls[names], function(call) withr::with_seed(1, eval(call, inputs)))
}

# Where `now` lacks or has changed something that `then` had. Additions at the end are no breach.
breaches <- function(now, then, path) {
  if (!all(oldClass(then) %in% oldClass(now))) {
    return(paste(path, "has lost a class"))
  }
  if (length(now) + length(then) == 0) {
    return(NULL)
  }
  if (!is.list(then)) {
    same <- all.equal(now, then, tolerance = 1e-7)
    return(if (!isTRUE(same)) paste(path, same))
  }
  if (is.data.frame(then) && !identical(names(now)[seq_along(then)], names(then))) {
    return(paste(path, "has other columns"))
  }
  # These were never documented. What they held reaches programs as `notes`, `guarantee` and
  # warnings.
  private <- c("doubts", if ("size_basis" %in% names(then)) c("notes", "written", "mark"))
  fields <- setdiff(names(then) %||% seq_along(then), c("format_version", private))
  inside <- function(field) breaches(now[[field]], then[[field]], paste0(path, "$", field))
  unlist(lapply(fields, inside))
}
