test_that("shards give exactly the in-memory discoveries", {
  set.seed(1)
  for (p in list(
    c(mixed_p(3000), NA, 0),
    round(mixed_p(3000, 0.9, 4), 3),
    runif(500),
    mixed_p(40, 1, 5)
  )) {
    shards <- c(split(p, sort(sample(7, length(p), TRUE))), list(numeric()))
    for (method in c("BH", "BY", "STS", "holm", "bonferroni")) {
      warned <- capture_warnings(whole <- discover(p, method, 0.1, length(p) + 3))
      expect_identical(
        capture_warnings(found <- discover_shards(shards, identity, method, 0.1, length(p) + 3)),
        warned
      )
      expected <- whole$table[which(whole$table$rejected), ]
      expect_identical(found$table$p_adjusted, expected$p_adjusted)
      expect_equal(found$table$id, expected$id)
      expect_identical(
        glance(found)[c("n", "n_rejected", "cutoff")],
        glance(whole)[c("n", "n_rejected", "cutoff")]
      )
    }
  }
  far <- discover_shards(list(c(5000, 0.1), 0.2), identity, scale = "neg_log10")
  expect_equal(far$table$log_p_adjusted, log(3) - 5000 * log(10))
})

test_that("intervals and posteriors work on shards of files", {
  paths <- vapply(
    split(prostate, 1:6033 %/% 2000),
    function(part) {
      write.csv(part, path <- tempfile(), row.names = FALSE)
      path
    },
    ""
  )
  found <- discover_shards(paths)
  expect_equal(as.data.frame(confint(found)), as.data.frame(confint(discover(prostate))))
  expect_equal(sabayes(found)$mean, sabayes(discover(prostate))$mean, tolerance = 1e-6)
  expect_equal(
    found$table$row[found$table$shard == 2] + 1999,
    found$table$id[found$table$shard == 2]
  )
  expect_draws(plot(found))
})

test_that("a shard that fails or changes is named", {
  expect_refusal(
    discover_shards(c("a", "%s"), function(x) if (x == "a") 0.1 else stop("{no}")),
    "shard",
    'Shard 2 ("%s") failed'
  )
  expect_refusal(
    discover_shards(1:3, function(i) if (i == 3) runif(5) else 0.5),
    "shard",
    "Shard 3 changed"
  )
  expect_refusal(discover_shards(list(0.1, 7), identity), "shard", "between 0 and 1")
})

test_that("shards run on worker processes, and a dead worker is an error", {
  skip_if_not_installed("future")
  output <- in_new_process(quote({
    size <- 1e5
    read <- function(i) withr::with_seed(i, runif(size)^1.5)
    expected <- discover_shards(1:5, read)
    future::plan("multisession", workers = 2)
    same <- identical(discover_shards(1:5, read), expected) && expected$n_rejected > 0
    dying <- function(i) if (i == 3) tools::pskill(Sys.getpid(), tools::SIGKILL) else 0.5
    cat(
      same,
      tryCatch(discover_shards(1:4, dying), selinf_error_shard = function(e) e$position),
      "\n"
    )
  }))
  expect_match(output, "TRUE 3 4", all = FALSE)
})

test_that("many shards keep little each, and give what their union gives", {
  withr::local_seed(35)
  shards <- replicate(170, runif(30)^3, simplify = FALSE)
  whole <- discover(unlist(shards), "STS")
  found <- discover_shards(shards, identity, "STS")
  expect_identical(found$p_adjusted, whole$p_adjusted[whole$rejected])
  expect_identical(c(found$n, sum(found$histogram), sum(found$p_counts$count)), rep(5100, 3))
  settings <- shard_settings(
    shards,
    identity,
    NULL,
    NULL,
    new_procedure(stepwise_methods$BH, NULL),
    0.05
  )
  visits <- visit_shards(shards, seq_along(shards), identity, settings, "Counting")
  expect_lt(object.size(visits[[100]][names(visits[[100]]) != "facts"]), 4000)
})
