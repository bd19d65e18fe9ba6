# The one table of methods. Other code asks a row for a trait, and never compares a method's name.

assumptions <- c(
  any = "any dependence",
  prds = "independence or positive regression dependence (PRDS)",
  independence = "independence",
  all_independent = "independence of all the p-values, within studies and between them",
  unproven = "no proven guarantee"
)

# The traits of a method, unless its row says otherwise.
default_traits <- list(
  # What a paper would call it, where that is not its name.
  title = NULL,
  # What a printout calls it, where its name would say nothing.
  label = NULL,
  # The form of its guarantee, which is a row of `promises`, and the unit whose errors it counts.
  promise = "rate",
  unit = "rows",
  # Whether it is proven for all pairwise contrasts. Any method that allows any dependence is.
  for_pairs = FALSE,
  # Whether it also bounds the share of wrong signs.
  directional = FALSE,
  # Whether it takes prior weights, and whether a rejection frees its weight for the others.
  weights = FALSE,
  frees_weight = FALSE,
  importance = FALSE,
  # With weights learnt from a covariate: the `formula` that runs on p / w, whether it `censors` the
  # p-values above tau, and whether the weights adapt to the share of nulls. NULL if it takes no
  # covariate.
  learnt = NULL,
  # The default of its tuning value, if it has one.
  lambda = NaN,
  # Whether its level is divided by the true share of nulls, which only a simulation knows.
  knows_pi0 = FALSE,
  # Whether it runs on shards, and on loci.
  shards = FALSE,
  loci = FALSE,
  # Whether its smallest adjusted value is n times the smallest p-value, which reveals n.
  reveals_n = FALSE,
  # Whether it adjusts at all, and whether the adjusted values hold at every level.
  corrects = TRUE,
  any_level = TRUE,
  # Whether its level can grow until it rejects even the p-values of 1 that a larger `n` adds.
  rejects_padding = FALSE,
  # Whether even the largest p-values affect the adjusted values of the smallest.
  reads_all_ranks = FALSE,
  # Whether p-values that it does not reject affect which ones it rejects.
  reads_unrejected = FALSE,
  # Whether it selects by a cut-off on p, and whether that is a simple selection rule.
  cutoff = TRUE,
  simple = FALSE,
  # Whether it tests for replication, and corrects only for the features that pass a filter.
  filters = FALSE,
  # The intervals that suit its discoveries.
  intervals = "FCR",
  # Whether its intervals are conditional on passing a threshold, or are only for the top estimates.
  takes_threshold = FALSE,
  for_winners = FALSE,
  # Whether it uses the estimates' joint distribution, and whether it then steps down.
  is_joint = FALSE,
  steps_down = FALSE,
  # Whether it is a graph test with compatible confidence bounds, and whether the planning of a
  # study can use it.
  has_bounds = FALSE,
  plans = FALSE,
  # Whether it ranks mid-p values, sums over the supports, and is among discreteMTP's methods.
  mid_p = FALSE,
  swept = FALSE,
  discrete_mtp = FALSE,
  plots = c("boundary", "adjusted", "histogram")
)

# `formula` is the name by which the core knows the procedure.
method_row <- function(name, error_rate, assumption, reference, ..., formula = name) {
  row <- list(
    name = name,
    error_rate = error_rate,
    assumption = assumption,
    reference = reference,
    formula = formula
  )
  traits <- replace(default_traits, "for_pairs", assumption == "any")
  c(row, utils::modifyList(traits, list(...)))
}

learning <- function(formula, censors = FALSE, adaptive = FALSE) {
  list(formula = formula, censors = censors, adaptive = adaptive)
}

fwer_row <- function(name, assumption, reference, ..., intervals = "bonferroni") {
  method_row(name, "FWER", assumption, reference, ..., intervals = intervals)
}

fdr_row <- function(name, assumption, reference, ...) {
  method_row(name, "FDR", assumption, reference, ...)
}

bh_row <- function(name, reference, ...) {
  fdr_row(
    name,
    "prds",
    reference,
    directional = TRUE,
    weights = TRUE,
    importance = TRUE,
    learnt = learning("BH", censors = TRUE),
    shards = TRUE,
    loci = TRUE,
    simple = TRUE,
    ...
  )
}

oracle_method <- bh_row(
  "oracle",
  "Benjamini, Krieger and Yekutieli (2006)",
  formula = "BH",
  knows_pi0 = TRUE
)

swept_row <- function(name, assumption = "independence", ..., reference = doehler) {
  fdr_row(name, assumption, reference, swept = TRUE, ...)
}

level_bound_row <- function(name) {
  swept_row(name, any_level = FALSE, plots = c("boundary", "histogram"))
}

by_name <- function(...) stats::setNames(list(...), vapply(list(...), `[[`, "", "name"))

doehler <- "Doehler, Durand and Roquain (2018)"
heller_gur <- "Heller and Gur (2011)"

stepwise_methods <- by_name(
  fwer_row(
    "holm",
    "any",
    "Holm (1979)",
    title = "Holm",
    weights = TRUE,
    frees_weight = TRUE,
    shards = TRUE,
    loci = TRUE,
    reveals_n = TRUE
  ),
  fwer_row("hochberg", "prds", "Hochberg (1988)", title = "Hochberg"),
  fwer_row("hommel", "prds", "Hommel (1988)", title = "Hommel", reads_unrejected = TRUE),
  fwer_row(
    "bonferroni",
    "any",
    "Dunn (1961)",
    title = "Bonferroni",
    weights = TRUE,
    shards = TRUE,
    loci = TRUE,
    learnt = learning("bonferroni"),
    plans = TRUE,
    simple = TRUE,
    reveals_n = TRUE
  ),
  bh_row(
    "BH",
    "Benjamini and Hochberg (1995)",
    title = "Benjamini-Hochberg",
    discrete_mtp = TRUE,
    plans = TRUE
  ),
  fdr_row(
    "BY",
    "any",
    "Benjamini and Yekutieli (2001)",
    title = "Benjamini-Yekutieli",
    weights = TRUE,
    shards = TRUE,
    loci = TRUE,
    simple = TRUE,
    learnt = learning("BY"),
    intervals = "FCR_BY"
  ),
  bh_row("fdr", "Another name for BH"),
  method_row(
    "none",
    "PCER",
    "any",
    "No adjustment",
    corrects = FALSE,
    simple = TRUE,
    discrete_mtp = TRUE
  ),
  fwer_row(
    "sidak",
    "independence",
    "Sidak (1967)",
    title = "Sidak",
    for_pairs = TRUE,
    simple = TRUE,
    intervals = "sidak"
  ),
  fwer_row(
    "sidak_sd",
    "independence",
    "Holm (1979), Sidak (1967)",
    title = "Holm-Sidak",
    for_pairs = TRUE,
    intervals = "sidak"
  ),
  fdr_row(
    "BL",
    "independence",
    "Benjamini and Liu (1999)",
    title = "Benjamini-Liu",
    discrete_mtp = TRUE
  ),
  fdr_row(
    "ABH",
    "unproven",
    "Benjamini and Hochberg (2000)",
    title = "adaptive Benjamini-Hochberg",
    rejects_padding = TRUE,
    reads_all_ranks = TRUE,
    reads_unrejected = TRUE
  ),
  fdr_row(
    "BKY",
    "independence",
    "Benjamini, Krieger and Yekutieli (2006)",
    title = "two-stage",
    rejects_padding = TRUE
  ),
  fdr_row(
    "GBS",
    "independence",
    "Gavrilov, Benjamini and Sarkar (2009)",
    title = "adaptive step-down"
  ),
  fdr_row(
    "STS",
    "independence",
    "Storey, Taylor and Siegmund (2004)",
    title = "Storey",
    learnt = learning("BH", censors = TRUE, adaptive = TRUE),
    lambda = 0.5,
    shards = TRUE
  ),
  fdr_row(
    "BR",
    "independence",
    "Blanchard and Roquain (2009)",
    title = "one-stage adaptive",
    lambda = 0.05
  )
)

discrete_methods <- by_name(
  fdr_row("BHmidp", "unproven", heller_gur, formula = "BH", mid_p = TRUE, discrete_mtp = TRUE),
  fdr_row("BLmidp", "unproven", heller_gur, formula = "BL", mid_p = TRUE, discrete_mtp = TRUE),
  swept_row("DBH", "unproven", reference = "Heyse (2011)", discrete_mtp = TRUE),
  swept_row("DBL", reference = heller_gur, discrete_mtp = TRUE),
  swept_row("HSD"),
  swept_row("AHSD"),
  level_bound_row("HSU"),
  level_bound_row("AHSU")
)

structured_methods <- by_name(
  fdr_row(
    "families",
    "prds",
    "Benjamini and Bogomolov (2014)",
    title = "Benjamini-Bogomolov",
    promise = "stages",
    simple = TRUE,
    unit = "families",
    cutoff = FALSE,
    label = "BH within selected families",
    plots = c("families", "adjusted", "histogram")
  ),
  fdr_row(
    "tree",
    "independence",
    "Yekutieli (2008)",
    title = "hierarchical FDR",
    label = "BH down the tree",
    promise = "tree",
    unit = "nodes",
    cutoff = FALSE,
    plots = c("tree", "adjusted", "histogram"),
    level_factor = 2 * 1.44
  )
)

# How discover_families() tests a family as a whole. A screen `is_given` if it does not come from
# the family's own p-values, and `formula` then applies only to the levels nested within a family. A
# screen that `streams` needs only the small p-values. `assumption` is about the tests within a
# family.
screen_row <- function(
  title,
  cited,
  assumption,
  formula = "simes",
  is_given = FALSE,
  streams = FALSE
) {
  as.list(environment())
}

screens <- list(
  simes = screen_row("Simes's test", "(Simes 1986)", "prds", streams = TRUE),
  bonferroni = screen_row("Bonferroni's test", NULL, "any", "bonferroni", streams = TRUE),
  cauchy = screen_row("the Cauchy combination test", "(Liu and Xie 2020)", "unproven", "cauchy"),
  F = screen_row("limma's moderated F test", "(Smyth 2004)", "any", is_given = TRUE),
  given = screen_row("a separate test", NULL, "any", is_given = TRUE)
)

within_methods <- list(
  BH = list(label = "BH", takes_implied = FALSE),
  holm = list(label = "Holm's method", takes_implied = TRUE)
)

joint_row <- function(name, title, ..., promise = "joint") {
  reference <- "Hothorn, Bretz and Westfall (2008)"
  traits <- list(
    title = title,
    promise = promise,
    is_joint = TRUE,
    intervals = "mvt",
    cutoff = FALSE
  )
  do.call(
    fwer_row,
    c(list(name, "any", reference, plots = c("adjusted", "histogram"), ...), traits)
  )
}

joint_methods <- by_name(
  joint_row("mvt", "single-step multivariate t"),
  joint_row("mvt_sd", "step-down multivariate t", steps_down = TRUE)
)

# `most` limits the number of hypotheses, since each one doubles the time of a closed test.
graph_row <- function(test, title, assumption, reference, most, ...) {
  fwer_row(
    paste0("graph_", test),
    assumption,
    reference,
    ...,
    title = paste("graphical", title),
    label = sprintf("a graph of %s tests", title),
    most = most,
    cutoff = FALSE,
    plots = c("graph", "adjusted")
  )
}

bretz_2009 <- "Bretz, Maurer, Brannath and Posch (2009)"
bretz_2011 <- "Bretz, Posch, Glimm, Klinglmueller, Maurer and Rohmeyer (2011)"

graph_methods <- list(
  bonferroni = graph_row("bonferroni", "Bonferroni", "any", bretz_2009, 1000, has_bounds = TRUE),
  simes = graph_row("simes", "Simes", "prds", bretz_2011, 22),
  mvt = graph_row(
    "mvt",
    "multivariate t",
    "any",
    bretz_2011,
    12,
    promise = "joint",
    is_joint = TRUE,
    intervals = "mvt"
  )
)

graph_interval_method <- fwer_row(
  "graph",
  "any",
  "Strassburger and Bretz (2008)",
  title = "compatible",
  promise = "simultaneous"
)

# These need the whole one-way layout, and not only the p-values.
layout_methods <- by_name(
  fwer_row(
    "tukey",
    "any",
    "Hayter (1984)",
    title = "Tukey-Kramer",
    promise = "simultaneous",
    layout = "range"
  ),
  fwer_row(
    "lsd",
    "any",
    "Fisher (1935)",
    title = "protected LSD",
    promise = "weak",
    layout = "protected"
  ),
  fwer_row(
    "dunnett",
    "any",
    "Dunnett (1955)",
    title = "Dunnett",
    promise = "simultaneous",
    layout = "control"
  )
)

# With `by_raw`, a method orders the rows by their raw p-values, and so must compute those first.
resampling_row <- function(name, error_rate, assumption, reference, ..., by_raw = FALSE) {
  plots <- c("adjusted", "histogram")
  method_row(
    name,
    error_rate,
    assumption,
    reference,
    ...,
    by_raw = by_raw,
    cutoff = FALSE,
    plots = plots
  )
}

step_down_row <- function(name, ...) {
  reference <- "Westfall and Young (1993)"
  resampling_row(
    name,
    "FWER",
    "any",
    reference,
    promise = "relabelling",
    intervals = "bonferroni",
    ...
  )
}

resampling_methods <- by_name(
  step_down_row("maxT"),
  step_down_row("minP", by_raw = TRUE),
  resampling_row(
    "pooled",
    "FDR",
    "unproven",
    "Reiner, Yekutieli and Benjamini (2003)",
    title = "pooled resampling",
    pools = TRUE
  )
)

bound_methods <- by_name(
  method_row("positive", "bounds", "prds", "Goeman and Solari (2011)", penalised = FALSE),
  method_row("any", "bounds", "any", "Goeman and Solari (2011)", penalised = TRUE)
)

# With `screens`, a method selects features in each of two studies, using a share of the level in
# each.
filtering_row <- function(name, error_rate, title, ..., reference = wang, screens = FALSE) {
  method_row(
    name,
    error_rate,
    "all_independent",
    reference,
    ...,
    title = title,
    screens = screens,
    filters = TRUE,
    unit = "features",
    cutoff = FALSE,
    plots = c("studies", "adjusted", "histogram")
  )
}

wang <- "Wang, Gui, Su, Sabatti and Owen (2022)"

filtering_methods <- by_name(
  filtering_row("adafilter", "FDR", "AdaFilter", promise = "asymptotic"),
  filtering_row("adafilter_bonferroni", "FWER", "AdaFilter Bonferroni"),
  filtering_row(
    "cross_screen",
    "FDR",
    "cross-screening",
    reference = "Bogomolov and Heller (2018)",
    screens = TRUE,
    any_level = FALSE
  )
)

# A fixed threshold has no level, and so no adjusted p-values.
threshold_method <- method_row(
  "threshold",
  "PFER",
  "any",
  NA,
  promise = "count",
  simple = TRUE,
  any_level = FALSE,
  plots = c("boundary", "histogram")
)

testing_methods <- c(
  stepwise_methods,
  discrete_methods,
  structured_methods,
  joint_methods,
  do.call(by_name, unname(graph_methods)),
  layout_methods,
  resampling_methods,
  filtering_methods,
  by_name(threshold_method)
)

# Sidak's inequality holds for any two-sided normal intervals, and so for pairs.
interval_methods <- by_name(
  method_row("FCR", "FCR", "independence", "Benjamini and Yekutieli (2005)", needs_simple = TRUE),
  method_row(
    "FCR_BY",
    "FCR",
    "any",
    "Benjamini and Yekutieli (2005)",
    title = "conservative FCR",
    needs_simple = FALSE
  ),
  fwer_row("bonferroni", "any", "Dunn (1961)", title = "Bonferroni", promise = "simultaneous"),
  fwer_row(
    "sidak",
    "independence",
    "Sidak (1967)",
    title = "Sidak",
    promise = "simultaneous",
    for_pairs = TRUE
  ),
  joint_row("mvt", "multivariate t", promise = "simultaneous"),
  method_row("none", "PCER", "unproven", "No adjustment", promise = "nothing", corrects = FALSE),
  method_row(
    "conditional",
    "conditional coverage",
    "independence",
    "Weinstein, Fithian and Benjamini (2013)",
    takes_threshold = TRUE
  ),
  method_row(
    "hybrid",
    "FCR",
    "independence",
    "Andrews, Kitagawa and McCloskey (2024)",
    for_winners = TRUE
  )
)

conjunction_row <- function(name, assumption, ...) {
  method_row(name, "size", assumption, "Benjamini and Heller (2008)", ...)
}

conjunction_methods <- by_name(
  conjunction_row("fisher", "independence", weights = TRUE),
  conjunction_row("simes", "prds"),
  conjunction_row("bonferroni", "any"),
  conjunction_row("stouffer", "independence", weights = TRUE)
)

# `estimator` says how the nulls are counted. `added` is added to the number of p-values above
# lambda.
pi0_row <- function(name, estimator, ...) {
  method_row(
    name,
    "pi0",
    "unproven",
    "Storey, Taylor and Siegmund (2004)",
    estimator = estimator,
    ...
  )
}

pi0_methods <- by_name(
  pi0_row("smoother", "grid", smooths = TRUE),
  pi0_row("bootstrap", "grid", smooths = FALSE),
  pi0_row("storey", "count", formula = "STS", lambda = 0.5, added = 0),
  pi0_row("STS", "count", lambda = 0.5, added = 1),
  pi0_row("lowest_slope", "slope"),
  pi0_row("two_stage", "stage", formula = "BKY")
)

# With `models`, a test can adjust for covariates, and with `joint` it compares any number of
# groups. `resampled` names the three statistics that it uses under sign flips, under permutations,
# and under permutations within blocks.
row_test_row <- function(
  name,
  resampled,
  ranks = FALSE,
  pools = TRUE,
  models = FALSE,
  joint = FALSE
) {
  traits <- list(
    resampled = resampled,
    ranks = ranks,
    pools = pools,
    models = models,
    joint = joint
  )
  c(method_row(name, "size", "any", NA), traits)
}

row_test_methods <- by_name(
  row_test_row("t", c("one_sample", "pooled", "blocked_t"), models = TRUE),
  row_test_row("welch", c("one_sample", "welch"), pools = FALSE),
  row_test_row("wilcoxon", c("signed_rank", "rank_sum"), ranks = TRUE),
  row_test_row("F", c(NA, "blocked_f", "blocked_f"), models = TRUE, joint = TRUE)
)

# The rows of `methods` that have a trait.
methods_with <- function(trait, methods = stepwise_methods) {
  Filter(function(method) isTRUE(method[[trait]]), methods)
}

takes_lambda <- function(method) !is.na(method$lambda)

# The row that a user has named.
check_method <- function(name, methods, arg = "method", advice = NULL) {
  methods[[check_choice(name, names(methods), arg, advice)]]
}

# The row of the method that made a result.
method_of <- function(result) {
  method <- testing_methods[[result$method]]
  kind <- result[["loci"]]$kind
  if (!is.null(kind)) {
    utils::modifyList(method, loci_traits(method, kind))
  } else if (!is.null(result[["stages"]])) {
    utils::modifyList(method, stage_traits(result$stages))
  } else {
    method
  }
}

stage_traits <- function(stages) {
  within <- stepwise_methods[[stages$within]]
  is_positive <- "prds" %in%
    c(within$assumption, screens[[stages$screen]]$assumption) ||
    length(stages$columns) > 1
  list(
    label = paste(within_methods[[stages$within]]$label, "within selected families"),
    name = paste(within_methods[[stages$within]]$label, "within families"),
    promise = if (screens[[stages$screen]]$assumption == "unproven") "aim_for_stages" else "stages",
    assumption = if (is_positive) "prds" else "any",
    any_level = within$error_rate == "FDR" && length(stages$columns) == 1,
    simple = within$simple,
    intervals = within$intervals
  )
}

# A lead variant is the best of its neighbours, which is not a simple selection rule. A smaller
# p-value can merge two clumps, so only a method that allows any dependence keeps its proof for
# clumps. Simes's p-value of a region needs positive dependence, whatever the method.
loci_traits <- function(method, kind) {
  traits <- list(simple = FALSE, directional = FALSE, plots = c("manhattan", "locus", "qq"))
  if (kind == "clumps") {
    promise <- if (method$assumption == "any") method$promise else "aim_for_loci"
    c(traits, list(unit = "loci", promise = promise))
  } else {
    c(traits, list(unit = "regions", assumption = "prds"))
  }
}

#' The methods of `p_adjust()` and their guarantees
#'
#' Lists what each method promises, and what it must assume. [selinf-terms] explains the error rates
#' and the assumptions in plain words.
#'
#' Suppose that R of m tests are rejected, and that V of those rejections are false. Then the
#' family-wise error rate (FWER) is \eqn{\Pr(V > 0)}, the false discovery rate (FDR) is
#' \eqn{E(V / \max(R, 1))}, and the per-comparison error rate (PCER) is \eqn{E(V) / m}. Each method
#' keeps its error rate at or below the level, under its assumption about the p-values. [p_adjust()]
#' gives the formulas.
#'
#' @return A data frame with the columns `method`, `error_rate`, `assumption` and `reference`.
#' @references Benjamini Y, Hochberg Y (1995). Controlling the false discovery rate: a practical and
#' powerful approach to multiple testing. *Journal of the Royal Statistical Society B* 57, 289-300.
#'
#' Benjamini Y, Hochberg Y (2000). On the adaptive control of the false discovery rate in multiple
#' testing with independent statistics. *Journal of Educational and Behavioral Statistics* 25,
#' 60-83.
#'
#' Benjamini Y, Krieger AM, Yekutieli D (2006). Adaptive linear step-up procedures that control the
#' false discovery rate. *Biometrika* 93, 491-507.
#'
#' Benjamini Y, Liu W (1999). A step-down multiple hypotheses testing procedure that controls the
#' false discovery rate under independence. *Journal of Statistical Planning and Inference* 82,
#' 163-170.
#'
#' Benjamini Y, Yekutieli D (2001). The control of the false discovery rate in multiple testing
#' under dependency. *Annals of Statistics* 29, 1165-1188.
#'
#' Blanchard G, Roquain E (2009). Adaptive false discovery rate control under independence and
#' dependence. *Journal of Machine Learning Research* 10, 2837-2871.
#'
#' Dunn OJ (1961). Multiple comparisons among means. *Journal of the American Statistical
#' Association* 56, 52-64.
#'
#' Gavrilov Y, Benjamini Y, Sarkar SK (2009). An adaptive step-down procedure with proven FDR
#' control under independence. *Annals of Statistics* 37, 619-629.
#'
#' Hochberg Y (1988). A sharper Bonferroni procedure for multiple tests of significance.
#' *Biometrika* 75, 800-802.
#'
#' Holm S (1979). A simple sequentially rejective multiple test procedure. *Scandinavian Journal of
#' Statistics* 6, 65-70.
#'
#' Hommel G (1988). A stagewise rejective multiple test procedure based on a modified Bonferroni
#' test. *Biometrika* 75, 383-386.
#'
#' Sidak Z (1967). Rectangular confidence regions for the means of multivariate normal
#' distributions. *Journal of the American Statistical Association* 62, 626-633.
#'
#' Storey JD, Taylor JE, Siegmund D (2004). Strong control, conservative point estimation and
#' simultaneous conservative consistency of false discovery rates: a unified approach. *Journal of
#' the Royal Statistical Society B* 66, 187-205.
#' @examples
#' adjust_methods()
#' @export
adjust_methods <- function() {
  column <- function(field) unname(vapply(stepwise_methods, `[[`, "", field))
  data.frame(
    method = column("name"),
    error_rate = column("error_rate"),
    assumption = unname(assumptions[column("assumption")]),
    reference = column("reference")
  )
}
