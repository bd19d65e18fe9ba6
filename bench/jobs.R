# The jobs. `input(size)` makes the data that `ours` and the peer's `run` both take.

job <- function(what, size, input, ours, peer = NULL, ..., tenfold = TRUE, default = TRUE) {
  list(
    what = what,
    size = size,
    input = input,
    ours = ours,
    peer = peer,
    targets = list(...),
    tenfold = tenfold,
    default = default
  )
}

# A peer with a `limit` handles only that many items, and its time is scaled up to the whole input.
peer <- function(name, run, package = "stats", limit = Inf) {
  list(name = name, run = run, package = package, limit = limit)
}

# In a whole job, `ours` and the peer's `run` give the command of a process, for a size.
is_whole_job <- function(job) is.null(job$input)

adjusting <- function(method, size, ..., input = p_values, kind = "p-values") {
  base <- peer("p.adjust", function(p) p.adjust(p, method))
  job(paste0(method, ", ", kind), size, input, function(p) selinf::p_adjust(p, method), base, ...)
}

against_doubling <- function(method) {
  doubling <- peer("doubling each value", function(p) p * 2)
  ours <- function(p) selinf::p_adjust(p, method)
  job(paste0(method, ", p-values"), 1e7, p_values, ours, doubling, within_times(3), tenfold = FALSE)
}

discrete <- function(method, peer_function, times) {
  run <- function(x) {
    getExportedValue("DiscreteFDR", peer_function)(x$p, x$support, direction = "sd")
  }
  job(
    paste0(method, ", tables"),
    2e4,
    function(n) selinf::fisher_tests(count_tables(n)),
    function(x) selinf::p_discrete_adjust(x, method = method),
    peer(paste0("DiscreteFDR::", peer_function), run, "DiscreteFDR"),
    faster(times),
    time_growth(1.5),
    memory_growth(1.5)
  )
}

in_r <- function(way, packed = FALSE) {
  rscript <- file.path(R.home("bin"), "Rscript")
  function(rows) c(rscript, "bench/whole-job.R", way, gwas_file(rows, packed))
}

aligning <- function(way) {
  rscript <- file.path(R.home("bin"), "Rscript")
  function(rows) c(rscript, "bench/whole-job-align.R", way, study_files(rows))
}

in_python <- function(name, packed = FALSE) {
  command <- function(rows) c("python3", "bench/peers.py", tolower(name), gwas_file(rows, packed))
  c(peer(name, command), module = tolower(name))
}

with_panel <- function(variants) {
  c(file.path(R.home("bin"), "Rscript"), "bench/whole-job-loci.R", panel_files(variants))
}

# It prints the number of its clumps, and no memory.
plink_clump <- function(variants) {
  options <- "--clump-p1 1e-4 --clump-p2 1e-4 --clump-kb 500 --clump-r2 0.1 --memory 2000 --silent"
  script <- "plink1.9 --bfile $0 --clump $0.assoc %s --out $0 && echo $(grep -c snp $0.clumped) NA"
  c("sh", "-c", sprintf(script, options), panel_files(variants))
}

# Tests 300 bases apart, one in 500 with an effect, and a tenth as many regions that each overlap
# about thirty of them.
tests_and_regions <- function(n) {
  chromosome <- as.integer(ceiling(22 * seq_len(n) / n))
  p <- 2 * pnorm(-abs(rnorm(n, 4 * (runif(n) < 0.002))))
  tests <- data.frame(
    id = seq_len(n),
    chromosome,
    position = 300L * sequence(tabulate(chromosome)),
    p
  )
  start <- tests[sort(sample(n, n / 10)), ]
  regions <- data.frame(start["chromosome"], start = start$position, end = start$position + 9000L)
  list(tests = tests, regions = regions)
}

simes_closure <- function(x) {
  graph <- graphicalMCP::graph_create(x$weights, x$edges)
  graphicalMCP::graph_test_closure(graph, x$p, 0.05, test_types = "simes")
}

by_multcomp <- function(type) {
  run <- function(fit) suppressWarnings(summary(multcomp::glht(fit), multcomp::adjusted(type)))
  peer(paste("multcomp,", type), run, "multcomp")
}

stage_wise <- function(x) {
  confirmation <- matrix(x$tests$p, dimnames = list(x$tests$id, "transcript"))
  stages <- stageR::stageRTx(x$screen, confirmation, FALSE, x$tests[c("id", "gene")])
  stageR::stageWiseAdjustment(stages, "dtu", 0.05)
}

overlaps_and_simes <- function(x) {
  ranges <- function(table, start, end) {
    GenomicRanges::GRanges(table$chromosome, IRanges::IRanges(table[[start]], table[[end]]))
  }
  pairs <- GenomicRanges::findOverlaps(
    ranges(x$regions, "start", "end"),
    ranges(x$tests, "position", "position")
  )
  combined <- metapod::groupedSimes(
    x$tests$p[S4Vectors::subjectHits(pairs)],
    S4Vectors::queryHits(pairs)
  )
  p.adjust(combined$p.value, "BH")
}

whole_job <- function(way, peer, ..., packed = FALSE, tenfold = FALSE) {
  call <- c(table = "A file to discoveries", shards = "A streamed file to discoveries")[[way]]
  what <- paste0(call, if (packed) " on bgzip", ", rows")
  job(what, 1e7, NULL, in_r(way, packed), peer, ..., tenfold = tenfold)
}

sharded <- function(size, ...) {
  job(
    "discover_shards(), tests",
    size,
    identity,
    run_shards,
    NULL,
    process_under(1000),
    outside_read(25),
    tenfold = FALSE,
    ...
  )
}

scene_job <- function(which) {
  what <- sprintf('plot(hits, "%s") to a PNG, tests', which)
  input <- function(n) selinf::discover(mapped_table(n))
  job(what, 1e7, input, function(x) draw(x, which), NULL, under_seconds(1.2), tenfold = FALSE)
}

# A few genes are never seen.
sparse_wilcoxon <- function(x) {
  suppressWarnings(selinf::row_tests(x$x, x$group, "wilcoxon"), "selinf_warning_missing_rows")
}

# The tenfold size is the same rows ten times, and shows how memory grows.
resampling <- function(method, peer_function) {
  run <- function(x) {
    capture.output(getExportedValue("multtest", peer_function)(x$x, x$group, B = 1e4))
  }
  ours <- function(x) {
    suppressWarnings(selinf::discover_resampled(x$x, x$group, method, test = "welch"))
  }
  what <- paste(method, "on golub with 10,000 relabellings, rows")
  job(
    what,
    3051,
    golub_rows,
    ours,
    peer(paste0("multtest::", peer_function), run, "multtest"),
    faster(30)
  )
}

hommel_sets <- function(x) {
  family <- hommel::hommel(x$p)
  vapply(x$sets, function(set) hommel::discoveries(family, set), 0)
}

one_bh <- peer("p.adjust", function(x) p.adjust(x$p, "BH"))

fread_bh <- peer("fread and p.adjust", in_r("fread"), "data.table")

jobs <- list(
  file_table = whole_job("table", fread_bh, faster(5), share_of_peer_memory(0.5)),
  file_table_duckdb = whole_job("table", in_python("DuckDB"), faster(2), process_under(700)),
  file_stream = whole_job(
    "shards",
    fread_bh,
    faster(12),
    process_under(400),
    process_under(400, "tenfold"),
    tenfold = TRUE
  ),
  file_stream_polars = whole_job("shards", in_python("Polars"), faster(2.5)),
  file_bgzip = whole_job("shards", fread_bh, faster(7), packed = TRUE),
  file_bgzip_polars = whole_job("shards", in_python("Polars", TRUE), faster(1), packed = TRUE),
  file_align = job(
    "align_studies() on three files, rows of each",
    5e6,
    NULL,
    aligning("selinf"),
    peer("fread and merge", aligning("merge"), "data.table"),
    faster(4),
    tenfold = FALSE
  ),
  file_loci = job(
    "A streamed file to loci, rows",
    1e7,
    NULL,
    in_r("loci"),
    peer("discover_shards", in_r("shards")),
    within_times(1.3),
    process_under(400),
    tenfold = FALSE
  ),
  file_families = job(
    "A streamed file of pairs to its genes, rows",
    1e7,
    NULL,
    function(rows) {
      c(file.path(R.home("bin"), "Rscript"), "bench/whole-job-families.R", pairs_file(rows))
    },
    NULL,
    process_under(400)
  ),
  file_loci_panel = job(
    "A file and a panel of 2,000 people to loci, variants",
    1e6,
    NULL,
    with_panel,
    peer("plink1.9 --clump", plink_clump),
    faster(3),
    tenfold = FALSE
  ),
  regions = job(
    "discover_loci() on a tenth as many overlapping regions, tests",
    1e7,
    tests_and_regions,
    function(x) selinf::discover_loci(x$tests, regions = x$regions),
    peer("findOverlaps and groupedSimes", overlaps_and_simes, "metapod"),
    faster(5),
    tenfold = FALSE
  ),
  discover_vector = job(
    "discover(), p-values",
    1e7,
    function(n) list(p = gwas_p_values(n)),
    function(x) selinf::discover(x$p),
    one_bh,
    faster(12),
    tenfold = FALSE
  ),
  discover_table = job(
    "discover() on id, estimate, se and p, rows",
    1e7,
    estimate_table,
    function(x) selinf::discover(x),
    one_bh,
    faster(4),
    tenfold = FALSE
  ),
  bh_1e7 = adjusting("BH", 1e7, faster(15), memory_times(2.2), time_growth(1.5)),
  holm_1e7 = adjusting("holm", 1e7, faster(15), memory_times(2.2), time_growth(1.5)),
  bh_doubling = against_doubling("BH"),
  holm_doubling = against_doubling("holm"),
  bh_1e6 = adjusting("BH", 1e6, faster(12)),
  bh_2e4 = adjusting("BH", 2e4, faster(4)),
  bh_20 = adjusting("BH", 20, faster(1)),
  bh_tied = adjusting(
    "BH",
    1e6,
    faster(5),
    input = function(n) round(p_values(n), 2),
    kind = "heavily tied"
  ),
  bh_half_ones = adjusting(
    "BH",
    1e6,
    faster(5),
    input = function(n) pmin(2 * p_values(n), 1),
    kind = "half ones"
  ),
  bh_clustered = adjusting(
    "BH",
    1e6,
    faster(5),
    input = function(n) 0.01 + 1e-9 * runif(n),
    kind = "clustered within 1e-9"
  ),
  hommel = job(
    "Hommel, p-values",
    1e6,
    p_values,
    function(p) selinf::p_adjust(p, "hommel"),
    peer("hommel::hommel", function(p) hommel::hommel(p), "hommel"),
    faster(5)
  ),
  plot = job(
    "plot() of discoveries, tests",
    1e7,
    function(n) selinf::discover(p_values(n)),
    draw,
    NULL,
    under_seconds(1)
  ),
  plot_volcano = scene_job("volcano"),
  plot_ma = scene_job("ma"),
  plot_qq = scene_job("qq"),
  plot_manhattan = scene_job("manhattan"),
  covariate = job(
    "BH with a covariate, p-values",
    1e5,
    covariate_tests,
    function(x) selinf::discover(x, alpha = 0.1, covariate = "depth"),
    peer("IHW::ihw", function(x) IHW::ihw(x$p, x$depth, 0.1), "IHW"),
    faster(100),
    tenfold = FALSE
  ),
  resampled_maxt = resampling("maxT", "mt.maxT"),
  resampled_minp = resampling("minP", "mt.minP"),
  bounds_one = job(
    "true_discoveries() of one set, p-values",
    1e6,
    p_values,
    function(p) selinf::true_discoveries(p),
    peer("hommel::hommel", function(p) hommel::discoveries(hommel::hommel(p)), "hommel"),
    faster(1),
    tenfold = FALSE
  ),
  bounds_many = job(
    "true_discoveries() of 5,000 sets of 50, p-values",
    1e6,
    function(n) list(p = p_values(n), sets = replicate(5000, sample(n, 50), simplify = FALSE)),
    function(x) selinf::true_discoveries(x$p, x$sets),
    peer("hommel::hommel", hommel_sets, "hommel"),
    faster(100),
    tenfold = FALSE
  ),
  q_value = job(
    "q_value(), p-values",
    1e6,
    p_values,
    function(p) selinf::q_value(p),
    peer("qvalue::qvalue", function(p) qvalue::qvalue(p), "qvalue"),
    faster(10),
    memory_times(4, "tenfold")
  ),
  local_fdr = job(
    "local_fdr(), z-values",
    1e6,
    z_values,
    function(z) suppressWarnings(selinf::local_fdr(z)),
    peer("locfdr::locfdr", function(z) suppressWarnings(locfdr::locfdr(z, plot = 0)), "locfdr"),
    faster(8)
  ),
  sabayes = job(
    "Fixed-effect sabayes(), posteriors",
    5000,
    function(n) 3 + rexp(n),
    function(x) selinf::sabayes(x, selection = selinf::select_abs(3), se = 1),
    peer(
      "integrate and uniroot",
      function(x) lapply(x, plain_posterior, threshold = 3),
      limit = 100
    ),
    faster(100)
  ),
  swirl = job(
    "Swirl: posteriors, risk and both rules, spots",
    8448,
    function(n) transform(selinf::swirl[rep_len(seq_len(8448), n), ], id = seq_len(n)),
    swirl_analysis,
    NULL,
    under_seconds(2)
  ),
  fit_prior = job(
    "fit_prior(), estimates",
    1e6,
    function(n) rnorm(n) + (rexp(n) - rexp(n)) * ifelse(runif(n) < 0.1, 2, 0.1),
    function(x) selinf::fit_prior(x, se = 1),
    NULL,
    under_seconds(10)
  ),
  adaptive = job(
    'sabayes(x, "adaptive"), estimates',
    1e6,
    effect_families$`GWAS, sparse`,
    function(x) selinf::sabayes(x, "adaptive"),
    peer("ashr::ash", function(x) ashr::ash(x$estimate, x$se), "ashr"),
    faster(50),
    tenfold = FALSE
  ),
  adaptive_fit = job(
    'fit_prior(x, "adaptive"), estimates',
    1e7,
    function(n) transform(effect_families$`GWAS, sparse`(n), p = 2 * pnorm(-abs(estimate / se))),
    function(x) selinf::fit_prior(x, "adaptive"),
    one_bh,
    within_times(2),
    tenfold = FALSE
  ),
  fit_with_df = job(
    "fit_prior() with five values of df, estimates",
    5000,
    function(n) transform(effect_families$`GWAS, polygenic`(n), df = c(8, 12, 20, 30, 50)),
    function(x) selinf::fit_prior(x),
    peer("the same without df", function(x) selinf::fit_prior(x[c("estimate", "se")])),
    within_times(5),
    tenfold = FALSE
  ),
  mixture_components = job(
    "Posteriors under a mixture of 80 Laplace priors, estimates",
    200,
    function(n) {
      mixture <- function(count) {
        do.call(
          selinf::prior_mixture,
          lapply(2^seq(-3, 3, length.out = count), selinf::prior_laplace)
        )
      }
      list(estimate = rnorm(n, 0, 3), few = mixture(10), many = mixture(80))
    },
    function(x) selinf::sabayes(x$estimate, x$many, se = 1),
    peer("the same with 10", function(x) selinf::sabayes(x$estimate, x$few, se = 1)),
    within_times(8),
    tenfold = FALSE
  ),
  adaptive_t = job(
    'sabayes(x, "adaptive") with a t likelihood, estimates',
    1e4,
    effect_families$`RNA, heavy tails`,
    function(x) selinf::sabayes(x, "adaptive"),
    peer("ashr::ash", function(x) ashr::ash(x$estimate, x$se, df = x$df[1]), "ashr"),
    faster(5),
    tenfold = FALSE
  ),
  partial_conjunction = job(
    "Fisher combination of 4 studies, features",
    1e6,
    function(n) {
      p <- study_p_values(n)
      list(matrix = p, columns = lapply(1:4, function(study) p[, study]))
    },
    function(x) selinf::partial_conjunction(x$matrix),
    peer("metapod::parallelFisher", function(x) metapod::parallelFisher(x$columns), "metapod"),
    faster(10)
  ),
  replicability = job(
    "replicability() of 4 studies, features",
    1e6,
    function(n) list(matrix = study_p_values(n), p = p_values(n)),
    function(x) selinf::replicability(x$matrix),
    one_bh,
    faster(1)
  ),
  adafilter = job(
    "discover_replicated() in 4 studies, features",
    1e6,
    study_p_values,
    function(p) selinf::discover_replicated(p),
    peer("adaFilter::adaFilter", function(p) adaFilter::adaFilter(p, 2, fast = TRUE), "adaFilter"),
    faster(4)
  ),
  families = job(
    "discover_families() in families of 10, tests",
    1e6,
    function(n) list(p = p_values(n), family = (seq_len(n) + 9L) %/% 10L),
    function(x) selinf::discover_families(x$p, x$family),
    one_bh,
    faster(1)
  ),
  stages = job(
    "discover_families() with a screen and Holm's method, transcripts in genes of five",
    1e5,
    screened_transcripts,
    function(x) {
      selinf::discover_families(x$tests, "gene", screen = x$screen, within = "holm", implied = 2)
    },
    peer("stageR", stage_wise, "stageR"),
    faster(100),
    tenfold = FALSE
  ),
  three_levels = job(
    "discover_families() on genes, variants and tissues, tests",
    1e7,
    function(n) {
      variant <- (seq_len(n) + 9L) %/% 10L
      data.frame(
        gene = paste0("g", 1:max(variant))[(variant + 99L) %/% 100L],
        variant,
        p = p_values(n)
      )
    },
    function(x) selinf::discover_families(x, c("gene", "variant")),
    one_bh,
    faster(1),
    tenfold = FALSE
  ),
  mvt = job(
    'discover(fit, "mvt") on a regression, coefficients',
    50,
    chained_regression,
    function(fit) selinf::discover(fit, "mvt"),
    by_multcomp("single-step"),
    faster(30),
    tenfold = FALSE
  ),
  mvt_sd = job(
    'discover(fit, "mvt_sd") on a regression, coefficients',
    20,
    chained_regression,
    function(fit) selinf::discover(fit, "mvt_sd"),
    by_multcomp("free"),
    faster(50),
    tenfold = FALSE
  ),
  mvt_large = job(
    'discover(x, "mvt") on a table and its covariance, estimates',
    2000,
    function(n) {
      covariance <- 0.6^abs(outer(seq_len(n), seq_len(n), `-`))
      table <- data.frame(estimate = z_values(n), se = 1, df = 100)
      list(table = table, covariance = covariance, fit = chained_regression(100))
    },
    function(x) selinf::discover(x$table, "mvt", vcov = x$covariance),
    peer("multcomp on 100", function(x) by_multcomp("single-step")$run(x$fit), "multcomp"),
    faster(1),
    tenfold = FALSE
  ),
  correlations = job(
    "cor_tests() and BH on 200 subjects with 5% missing, variables",
    3000,
    function(n) list(x = replace(matrix(rnorm(200 * n), 200), sample(200 * n, 10 * n), NA)),
    function(x) selinf::discover(selinf::cor_tests(x$x)),
    peer("cor, pt and p.adjust", function(x) plain_correlations(x$x)),
    faster(5),
    tenfold = FALSE
  ),
  graph_simes = job(
    "discover_graph() with Simes tests, hypotheses",
    16,
    function(n) {
      list(
        p = p_values(n) / 20,
        weights = rep(1 / n, n),
        edges = prop.table(matrix(runif(n^2), n) * (1 - diag(n)), 1)
      )
    },
    function(x) selinf::discover_graph(x$p, x$weights, x$edges, test = "simes"),
    peer("graphicalMCP", simes_closure, "graphicalMCP"),
    faster(20),
    tenfold = FALSE
  ),
  r_values = job(
    "r_values(), features followed up",
    1e5,
    function(n) list(p1 = runif(n)^4 / 100, p2 = p_values(n), n = 100 * n),
    function(x) selinf::r_values(x$p1, x$p2, x$n),
    NULL,
    under_seconds(1)
  ),
  fisher_tests = job(
    "fisher_tests(), tables",
    2e4,
    count_tables,
    function(x) selinf::fisher_tests(x),
    peer(
      "DiscreteTests::fisher_test_pv",
      function(x) DiscreteTests::fisher_test_pv(x),
      "DiscreteTests"
    ),
    faster(100),
    time_growth(1.5),
    memory_growth(1.5)
  ),
  hsd = discrete("HSD", "DBH", 50),
  ahsd = discrete("AHSD", "ADBH", 100),
  row_tests = job(
    "t-tests of 100 values, rows",
    5e4,
    function(n) list(x = matrix(rnorm(100 * n), n), group = gl(2, 50)),
    function(x) selinf::row_tests(x$x, x$group),
    peer("genefilter::rowttests", function(x) genefilter::rowttests(x$x, x$group), "genefilter"),
    faster(4)
  ),
  row_models = job(
    "Linear models of 100 values on five covariates, rows",
    5e4,
    covariate_study,
    function(x) selinf::row_tests(x$x, x$group, covariates = x$covariates),
    peer("limma::lmFit", function(x) limma::lmFit(x$x, x$design), "limma"),
    faster(3)
  ),
  row_sparse = job(
    "Wilcoxon tests of 50,000 cells, 5% filled, genes",
    2e4,
    function(n) single_cells(n, 5e4, 0.05),
    sparse_wilcoxon,
    peer("scran::pairwiseWilcox", function(x) scran::pairwiseWilcox(x$x, x$group), "scran"),
    faster(10),
    tenfold = FALSE
  ),
  row_sparse_wide = job(
    "The same non-zeros spread over 500,000 cells, genes",
    2e4,
    function(n) single_cells(n, 5e5, 0.005),
    sparse_wilcoxon,
    tenfold = FALSE
  ),
  simulate = job(
    "simulate_errors() of BH on 256 tests, runs",
    1e4,
    identity,
    function(reps) selinf::simulate_errors("BH", n = 256, pi0 = 0.75, reps = reps),
    peer("plain R loop", plain_simulation),
    faster(20)
  ),
  shards = sharded(1e9),
  voxelwise = sharded(1.4e10, default = FALSE)
)
