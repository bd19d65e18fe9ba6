# These take minutes, and `make test` has run them by the time the package is checked.
skip_on_cran()

# One valid call of each function and method. Every argument that it has, given here or not, is
# replaced in turn.
valid_calls <- alist(
  adjust_methods = adjust_methods(),
  align_studies = align_studies(list(a = named, b = named)),
  discover_replicated = discover_replicated(studies),
  plot_studies = plot(aligned),
  print_studies = print(aligned),
  binomial_tests = binomial_tests(c(0, 3, 9), 10),
  ci_adjust = ci_adjust(c(4, 0.5, -5), c(1, 1, 2)),
  discover = discover(estimates),
  discover_loci = discover_loci(placed),
  discover_regions = discover_loci(placed, regions = c(width = 2, step = 1)),
  discover_vector = discover(p, "STS"),
  discover_families = discover_families(p, rep(1:2, 3)),
  discover_stages = discover_families(
    p,
    rep(1:2, 3),
    screen = c(`1` = 0.01, `2` = 0.5),
    within = "holm"
  ),
  discover_graph = discover_graph(p, rep(1 / 6, 6), "holm"),
  discover_mvt = discover(estimates, "mvt", vcov = diag(estimates$se^2)),
  cor_tests = cor_tests(matrix(z[1:18], 6)),
  plan_study = plan_study(100, 0.5, 1),
  plot_plan = plot(plan_study(100, 0.5, 1)),
  discover_shards = discover_shards(list(p, rev(p)), identity),
  read_results = read_results(testthat::test_path("fixtures", "results", "plain.csv")),
  simulate_errors = simulate_errors("BH", 5, 0.5, reps = 10),
  discover_tree = discover_tree(p, c(NA, NA, 1, 1, 2, 3)),
  estimate_pi0 = estimate_pi0(many_p),
  fisher_tests = fisher_tests(counts),
  fit_prior = fit_prior(z[1:40], "laplace", se = 1),
  fit_prior_adaptive = fit_prior(z[1:40], "adaptive", se = 1),
  fit_prior_selected = fit_prior(4:15, "adaptive", se = 1, selection = select_abs(3), n = 100),
  ci_adjust_conditional = ci_adjust(c(4, -5), 1, "conditional", selection = select_abs(3)),
  plan_follow_up = plan_follow_up(sabayes(4, prior, se = 1)),
  plot_follow_up = plot(plan_follow_up(sabayes(4, prior, se = 1))),
  prior_uniform = prior_uniform(0, 1),
  local_fdr = local_fdr(z),
  moderate = moderate(estimates),
  p_adjust = p_adjust(p, "BH"),
  p_discrete_adjust = p_discrete_adjust(c(0.1, 1), list(c(0.1, 1), c(0.5, 1)), "DBH"),
  pairwise_tests = pairwise_tests(c(1, 2, 4, 6, 9, 8), rep(1:3, each = 2)),
  partial_conjunction = partial_conjunction(studies),
  prior_flat = prior_flat(),
  prior_hierarchical = prior_hierarchical(1, 1),
  prior_laplace = prior_laplace(),
  prior_mixture = prior_mixture(prior, prior_point()),
  prior_normal = prior_normal(),
  prior_point = prior_point(),
  prior_t = prior_t(df = 3),
  q_value = q_value(many_p),
  r_values = r_values(p, rev(p), 100),
  replicability = replicability(studies),
  row_tests = row_tests(matrix(z[1:18], 3), rep(1:2, 3)),
  row_models = row_tests(matrix(z[1:18], 3), rep(1:2, 3), "F", covariates = p),
  discover_by = discover(estimates, by = rep(1:2, 3)),
  discover_covariate = discover(p, covariate = c(1, 5, 3, 2, 4, 6)),
  p_adjust_covariate = p_adjust(p, "BH", covariate = c(1, 5, 3, 2, 4, 6)),
  discover_resampled = discover_resampled(matrix(z[1:24], 3), rep(1:2, 4), B = 50),
  resampled_given = discover_resampled(z[1:3], resampled = matrix(z[1:90], 3)),
  true_discoveries = true_discoveries(p),
  plot_bounds = plot(true_discoveries(p)),
  discover_fit = discover(fit),
  discover_threshold = discover(p, threshold = 0.01),
  pairwise_formula = pairwise_tests(weight ~ group, method = "dunnett", data = PlantGrowth),
  augment = augment(discoveries, estimates),
  methods_text = methods_text(discoveries),
  format = format(discoveries),
  plot_volcano = plot(discoveries, "volcano"),
  plot_qq = plot(discoveries, "qq"),
  sabayes = sabayes(c(3.4, 5), selection = selection, se = 1),
  sabayes_risk = sabayes_risk(prior, selection, 1),
  sabayes_rule = sabayes_rule(prior, 1),
  se_from_ci = se_from_ci(1.1, 1.3),
  se_from_p = se_from_p(c(1, -2), c(0.2, 0.01)),
  select_top = select_top(),
  winner = ci_adjust(c(4, 0.5, -5), 1, "hybrid", selection = select_top()),
  common_mean = sabayes(c(4, 0.5, -5), "common_mean", select_top(), se = 1),
  select_above = select_above(2),
  select_abs = select_abs(2),
  select_all = select_all(),
  select_below = select_below(2),
  select_loss = select_loss(0.1),
  select_outside = select_outside(-1, 2),
  confint = confint(discoveries),
  glance = glance(discoveries),
  predict = predict(selection, estimates),
  tidy = tidy(discoveries),
  plot_discoveries = plot(discoveries),
  plot_intervals = plot(intervals),
  plot_local_fdr = plot(fdr),
  plot_pairs = plot(pairs),
  plot_posteriors = plot(posteriors),
  plot_prior = plot(prior, estimates[c("estimate", "se")]),
  plot_q_values = plot(q),
  plot_families = plot(discover_families(p, rep(1:2, 3))),
  plot_replicability = plot(bounds),
  plot_selection = plot(selection, estimates),
  print_discoveries = print(discoveries),
  print_local_fdr = print(fdr),
  print_posteriors = print(posteriors),
  print_prior = print(prior),
  print_q_values = print(q),
  print_replicability = print(bounds),
  print_report = print(intervals),
  print_selection = print(selection),
  print_summary = print(overview),
  summary_discoveries = summary(discoveries),
  summary_local_fdr = summary(fdr),
  summary_q_values = summary(q)
)

# What the calls refer to.
inputs <- withr::with_seed(
  1,
  local({
    p <- c(0.001, 0.4, 0.002, 0.3, 0.02, 0.9)
    z <- c(rnorm(450), rnorm(50, 3))[sample(500)]
    many_p <- 2 * pnorm(-abs(z))
    estimates <- data.frame(
      estimate = c(9, 0.5, -12, 0.1, 1, -0.3),
      se = c(1, 0.4, 2, 0.2, 1.5, 3),
      df = 8
    )
    counts <- rbind(c(1, 9, 8, 2), c(3, 3, 4, 2))
    studies <- matrix(p, 3)
    placed <- data.frame(chr = 1, pos = 1:6, p)
    named <- cbind(id = letters[1:6], estimates)
    aligned <- align_studies(list(named, named))
    fit <- lm(mpg ~ wt, mtcars)
    prior <- prior_normal(0, 2)
    selection <- select_abs(3)
    discoveries <- discover(estimates)
    overview <- summary(discoveries)
    intervals <- confint(discoveries)
    posteriors <- sabayes(discoveries, prior)
    pairs <- pairwise_tests(z[1:9], rep(1:3, 3))
    bounds <- replicability(studies)
    q <- q_value(many_p)
    fdr <- local_fdr(prostate$z)
    environment()
  })
)

hostile_values <- list(
  null = NULL,
  no_numbers = numeric(),
  no_strings = character(),
  empty_list = list(),
  empty_table = data.frame(),
  no_rows = inputs$estimates[0, ],
  empty_matrix = matrix(0, 0, 0),
  na = NA,
  nan = NaN,
  na_string = NA_character_,
  infinity = Inf,
  minus_infinity = -Inf,
  string = "a {b} %s",
  invalid_text = "\xff\xfe",
  factor = factor(c("a", "b")),
  "function" = sum,
  list = list(1, "a", NULL),
  true = TRUE,
  date = as.Date("2020-01-01"),
  complex = 1i,
  environment = new.env(),
  time = as.POSIXlt("2020-01-01", "UTC"),
  array = array(0.5, c(2, 2, 2)),
  huge = 1e300,
  minus_huge = -1e300,
  tiny = 1e-300,
  last_whole = 2^53,
  long = seq(0.001, 0.999, length.out = 2000)
)

# The call with each of its arguments left out or replaced, named by the change.
hostile_calls <- function(call) {
  name <- as.character(call[[1]])
  definition <- get(name)
  generic <- isS3stdGeneric(definition)
  if (generic) {
    methods <- lapply(class(eval(call[[2]], inputs)), function(class) {
      getS3method(name, class, optional = TRUE)
    })
    definition <- Find(is.function, methods)
  }
  call <- as.list(match.call(definition, call))
  names(call) <- rlang::names2(call)
  # Another first argument would take a generic to another package's method.
  args <- c(
    setdiff(names(formals(definition)), if (generic) names(formals(definition))[1]),
    if (name == "plot") "xlim"
  )
  calls <- list()
  for (arg in args) {
    if (arg %in% names(call)) {
      calls[[paste(arg, "left out")]] <- as.call(call[names(call) != arg])
    }
    for (value in names(hostile_values)) {
      replacement <- stats::setNames(hostile_values[value], if (arg == "...") "" else arg)
      calls[[paste(arg, "=", value)]] <- as.call(c(call[names(call) != arg], replacement))
    }
  }
  calls
}

# What is wrong with how a call ends, or with printing its result. A refusal by selinf is not wrong.
faults_of <- function(call, seconds = 10) {
  faults <- character()
  note <- function(condition) faults <<- c(faults, conditionMessage(condition))
  started <- proc.time()[["elapsed"]]
  setTimeLimit(elapsed = seconds)
  on.exit(setTimeLimit())
  tryCatch(
    withCallingHandlers(
      {
        result <- eval(call, inputs)
        if (
          any(startsWith(class(result), "selinf_")) &&
            !as.character(call[[1]]) %in% c("plot", "print")
        ) {
          print(result)
        }
      },
      warning = function(w) {
        if (!inherits(w, "selinf_warning")) {
          note(w)
        }
        invokeRestart("muffleWarning")
      }
    ),
    error = function(e) {
      if (!inherits(e, "selinf_error") || inherits(e, "selinf_error_internal")) note(e)
    }
  )
  unique(c(faults, if (proc.time()[["elapsed"]] - started > seconds) "It ran out of time."))
}

local_quiet_limits <- function(frame = parent.frame()) {
  withr::local_seed(1, .local_envir = frame)
  withr::local_pdf(NULL, .local_envir = frame)
  withr::local_output_sink(nullfile(), .local_envir = frame)
  # Backtraces would take most of the time of thousands of refusals.
  withr::local_options(
    list(selinf.progress = FALSE, "rlang:::disable_trace_capture" = TRUE),
    .local_envir = frame
  )
  memory <- mem.maxVSize()
  withr::defer(mem.maxVSize(memory), frame)
  mem.maxVSize(min(memory, gc()["Vcells", 4] + 1024))
}

for (name in names(valid_calls)) {
  test_that(paste(name, "answers or refuses whatever its arguments are"), {
    local_quiet_limits()
    expect_error(
      suppressWarnings(eval(valid_calls[[name]], inputs), classes = "selinf_warning"),
      NA
    )
    faults <- unlist(lapply(hostile_calls(valid_calls[[name]]), faults_of))
    expect(
      length(faults) == 0,
      paste0(name, ": ", names(faults), ": ", encodeString(as.character(faults)), collapse = "\n")
    )
  })
}

test_that("plots label rows whose ids are not valid text", {
  estimates <- cbind(inputs$estimates, id = paste0("\xff", 1:6))
  discoveries <- discover(estimates)
  expect_draws(plot(confint(discoveries)))
  expect_draws(plot(sabayes(discoveries, inputs$prior)))
  expect_draws(plot(discover_tree(estimates, rep(NA, 6))))
  expect_draws(plot(replicability(matrix(
    inputs$p,
    3,
    dimnames = list(estimates$id[1:3], estimates$id[4:5])
  ))))
})

test_that("a result of each class prints the same in a new process", {
  results <- c(
    mget(
      c(
        "discoveries",
        "overview",
        "intervals",
        "posteriors",
        "bounds",
        "q",
        "fdr",
        "prior",
        "selection"
      ),
      inputs
    ),
    lapply(
      valid_calls[c(
        "discover_families",
        "discover_tree",
        "fisher_tests",
        "fit_prior",
        "pairwise_tests",
        "sabayes_rule"
      )],
      eval,
      inputs
    )
  )
  path <- withr::local_tempfile(fileext = ".rds")
  saveRDS(results, path)
  withr::local_options(width = 80)
  reprinted <- in_new_process(
    quote(
      for (result in readRDS(commandArgs(TRUE))) {
        print(result)
      }
    ),
    path
  )
  expect_identical(
    reprinted,
    capture.output(
      for (result in results) {
        print(result)
      }
    )
  )
})
