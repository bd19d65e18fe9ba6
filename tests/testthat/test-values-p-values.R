test_that("rounding noise is clamped, and nonsense is refused with its position", {
  expect_identical(expect_silent(p_adjust(c(1 + 2e-16, 0.2), "none")), c(1, 0.2))
  expect_identical(discover(c(1 + 2e-16, 0.2))$table$p, c(1, 0.2))
  error <- expect_error(p_adjust(c(0.04, 7, -0.2)), class = "selinf_error_p_value")
  expect_equal(c(error$position, error$value), c(2, 7))
  expect_refusal(discover(log(c(0.1, 0.2))), "p_value", 'scale = "log"')
  expect_refusal(p_adjust(0.2, scale = "log"), "p_value", 'scale = "p"')
})

test_that("missing values stay in place and out of the family", {
  found <- discover(c(0.01, NA, NaN, 0.6))
  expect_equal(found$n, 2)
  expect_identical(found$table$rejected, c(TRUE, NA, NA, FALSE))
  expect_says(found, "2 missing values")
})

test_that("text, factors and one-column tables are read as numbers", {
  expect_equal(p_adjust(factor(c("0.5", "1e-8"))), c(0.5, 2e-8))
  expect_equal(p_adjust(c("0,02", " NA", "")), c(0.02, NA, NA))
  expect_equal(p_adjust(data.frame(q = c(0.1, 0.3), row.names = c("a", "b"))), c(a = 0.2, b = 0.3))
  found <- discover(c("3e-450", "1e-5000", "0.5"))
  expect_close(
    found$table$log_p_adjusted / log(10),
    c(log10(4.5) - 450, log10(3) - 5000, log10(0.5)),
    1e-14
  )
  expect_says(found, "1.00e-5000 3.00e-5000")
  expect_refusal(p_adjust(c("0.1", "<0.001")), "not_a_number", '"<0.001"')
  expect_refusal(discover(data.frame(p = "n.s.", gene = "a")), "not_a_number", '"n.s."')
})

test_that("users' text stays text", {
  for (text in c("%s%n%d", "{stop('x')}", "{.val {x}}")) {
    expect_refusal(p_adjust(text), "not_a_number", text)
    expect_refusal(p_adjust(0.1, text), "argument", text)
    expect_says(discover(stats::setNames(0.001, text)), text)
  }
})

test_that("degenerate families have the usual shape", {
  for (p in list(numeric(), NA, 0.01, rep(0.2, 30), c(1e-9, 1e-8), c(0.7, 0.9))) {
    for (method in adjust_methods()$method) {
      found <- expect_silent(discover(p, method))
      expect_named(
        as.data.frame(found),
        c("id", "p", "log_p", "p_adjusted", "log_p_adjusted", "rejected")
      )
      expect_equal(nrow(found$table), length(p))
      expect_false(is.na(found$cutoff))
    }
    expect_output(print(summary(found)), "among")
    for (which in c("boundary", "adjusted", "histogram")) {
      expect_draws(plot(found, which))
    }
  }
})

test_that("suspicious families get a warning, and ordinary ones do not", {
  set.seed(1)
  p <- runif(1e6)
  expect_caution(discover(p[p < 1e-4]), "thresholded")
  expect_equal(expect_silent(discover(p[p < 1e-4], n = 1e6))$n_rejected, 0)
  expect_caution(discover(c(0, 13, 200, 571) / 999), "zero_p_values")
  expect_silent(discover(c(0, runif(50))))
  square <- matrix(runif(16), 4, dimnames = list(letters[1:4], LETTERS[1:4]))
  expect_identical(dimnames(p_adjust(square)), dimnames(square))
  expect_equal(expect_silent(discover(square))$table$id[2], "b:A")
  expect_caution(discover((square + t(square)) / 2), "symmetric")
})

test_that("errors name the argument and the way out", {
  message_of <- function(code) cat(tryCatch(code, selinf_error = conditionMessage))
  expect_snapshot({
    message_of(p_adjust(c(0.1, 0.2), n = 1))
    message_of(p_adjust(c(-0.2, 0.04, 7)))
    message_of(p_adjust(0.1, wieghts = 1))
    message_of(p_adjust(0.1, "BH", lambda = 0.5))
    message_of(discover(0.1, alpha = 5))
    message_of(discover(data.frame(gene = "a", padj = 0.1)))
  })
})
