# The calls that people make most, and those whose work must grow no faster than their input.

small_call <- function(what, size, input, ours, peer, times) {
  job(what, size, input, ours, peer, faster(times), tenfold = FALSE)
}

discovering <- function(x) selinf::discover(x)

limma_table <- function(genes, order = "B") {
  values <- matrix(rnorm(8 * genes), genes, dimnames = list(sprintf("gene%.0f", seq_len(genes))))
  values <- values * sqrt(4 / rchisq(genes, 4)) + outer(3 * (runif(genes) < 0.1), rep(0:1, 4))
  limma::topTable(
    limma::eBayes(limma::lmFit(values, cbind(1, rep(0:1, 4)))),
    2,
    Inf,
    sort.by = order
  )
}

limma_bh <- peer("p.adjust", function(x) p.adjust(x$P.Value, "BH"))

wald_table <- function(n) {
  z <- z_values(n)
  data.frame(
    id = sprintf("rs%.0f", seq_len(n)),
    estimate = z / 10,
    se = 0.1,
    p = 2 * pnorm(-abs(z))
  )
}

short_files <- function(count) {
  write_one <- function(path) {
    data.table::fwrite(wald_table(200), path, sep = "\t")
    path
  }
  vapply(tempfile(rep("shard", count), fileext = ".tsv"), write_one, "", USE.NAMES = FALSE)
}

fread_all <- function(paths) {
  p.adjust(data.table::rbindlist(lapply(paths, data.table::fread))$p, "BH")
}

groups_of_twenty <- function(groups) {
  cbind(wald_table(20 * groups), group = sample(rep(seq_len(groups), 20)))
}

discrete_groups_of_twenty <- function(groups) {
  tests <- selinf::fisher_tests(matrix(rpois(4 * 20 * groups, 5), ncol = 4))
  list(tests = tests, group = rep(seq_len(groups), each = 20))
}

bh_by_ave <- function(x) ave(x$p, x$group, FUN = function(p) p.adjust(p, "BH"))

all_table <- function(probes) {
  study <- new.env()
  data("ALL", package = "ALL", envir = study)
  patients <- Biobase::pData(study$ALL)
  kept <- startsWith(as.character(patients$BT), "B") & patients$mol.biol %in% c("BCR/ABL", "NEG")
  values <- Biobase::exprs(study$ALL)[seq_len(probes), kept]
  tests <- genefilter::rowttests(values, factor(patients$mol.biol[kept]))
  data.frame(p = tests$p.value, sd = genefilter::rowSds(values))
}

many_studies <- function(studies) matrix(p_values(2000 * studies), ncol = studies)

study_with_sites <- function(rows) {
  x <- matrix(rnorm(400 * rows), rows)
  gapped <- replace(x, runif(length(x)) < 0.05, NA)
  list(x = x, gapped = gapped, group = gl(2, 200), sites = data.frame(site = sample(gl(100, 4))))
}

given_sites <- function(values) {
  function(x) selinf::row_tests(x[[values]], x$group, covariates = x$sites)
}

small_jobs <- list(
  small_vector = small_call(
    "discover(), p-values",
    10,
    function(n) list(p = p_values(n)),
    function(x) selinf::discover(x$p),
    one_bh,
    0.25
  ),
  small_table = small_call(
    "discover() on a table, rows",
    10,
    wald_table,
    discovering,
    one_bh,
    0.05
  ),
  small_limma = small_call(
    "discover() on limma's table, genes",
    2e4,
    limma_table,
    discovering,
    limma_bh,
    0.5
  ),
  small_limma_unsorted = small_call(
    "discover() on limma's table in the genes' order, genes",
    2e4,
    function(genes) limma_table(genes, "none"),
    discovering,
    limma_bh,
    0.5
  ),
  small_groups = job(
    "discover(by = ), groups of 20",
    1e4,
    groups_of_twenty,
    function(x) selinf::discover(x$p, by = x$group),
    peer("ave and p.adjust", bh_by_ave),
    faster(10),
    time_growth(1.5)
  ),
  small_files = small_call(
    "discover_shards(), files of 200 rows",
    200,
    short_files,
    function(paths) selinf::discover_shards(paths),
    peer("fread, rbindlist and p.adjust", fread_all, "data.table"),
    0.33
  ),
  covariate_all = small_call(
    "BH with a covariate on the ALL study, probes",
    12625,
    all_table,
    function(x) selinf::discover(x$p, alpha = 0.1, covariate = x$sd),
    peer("IHW::ihw", function(x) IHW::ihw(x$p, x$sd, 0.1), "IHW"),
    100
  ),
  growth_intervals = job(
    "discover(by = ) and confint(), groups of 20",
    1e4,
    groups_of_twenty,
    function(x) confint(selinf::discover(x, by = "group")),
    NULL,
    time_growth(1.5),
    memory_growth(1.5)
  ),
  growth_weighted = job(
    "discover(by = ) with weights, groups of 20",
    1e4,
    function(groups) cbind(groups_of_twenty(groups), weight = rexp(20 * groups)),
    function(x) selinf::discover(x$p, weights = x$weight, by = x$group),
    NULL,
    time_growth(1.5)
  ),
  growth_discrete = job(
    "discover(by = ) with HSD, groups of 20 tables",
    1e4,
    discrete_groups_of_twenty,
    function(x) selinf::discover(x$tests, "HSD", by = x$group),
    NULL,
    time_growth(1.5)
  ),
  growth_shards = job(
    "discover_shards(), shards of 200 p-values",
    1000,
    function(n) as.list(seq_len(n)),
    function(shards) {
      selinf::discover_shards(shards, function(seed) withr::with_seed(seed, p_values(200)))
    },
    NULL,
    time_growth(1.5),
    process_under(250, "tenfold")
  ),
  growth_conjunctions = job(
    "partial_conjunction() at every u for 2,000 features, studies",
    200,
    many_studies,
    function(p) selinf::partial_conjunction(p, seq_len(ncol(p))),
    NULL,
    time_growth(1.5)
  ),
  growth_replicability = job(
    "replicability() of 2,000 features, studies",
    200,
    many_studies,
    function(p) selinf::replicability(p, n = nrow(p)),
    NULL,
    time_growth(1.5)
  ),
  growth_levels = job(
    "row_tests() of 400 values with 5% missing, given a covariate of 100 levels, rows",
    5000,
    study_with_sites,
    given_sites("gapped"),
    peer("the same with none missing", given_sites("x")),
    within_times(3),
    time_growth(1.5)
  ),
  growth_supports = job(
    "binomial_tests() and BH, distinct sizes near 1e7",
    100,
    function(n) list(size = 1e7 + seq_len(n), x = rbinom(n, 1e7, 0.5)),
    function(x) selinf::discover(selinf::binomial_tests(x$x, x$size)),
    NULL,
    time_growth(1.5),
    process_under(250, "tenfold")
  ),
  growth_augment = job(
    "augment() in another order, rows",
    5e5,
    function(n) {
      table <- wald_table(n)
      list(hits = selinf::discover(table), data = table[sample(n), ])
    },
    function(x) selinf::augment(x$hits, x$data),
    NULL,
    time_growth(2)
  )
)

jobs <- append(jobs, small_jobs, after = match("discover_table", names(jobs)))
