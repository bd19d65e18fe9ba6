for (method in adjust_methods()$method) {
  test_that(paste(method, "rejects what its textbook rule rejects, and its cut-off agrees"), {
    set.seed(1)
    for (run in 1:60) {
      p <- mixed_p(sample(c(1:6, 20, 60), 1), runif(1))
      if (run %% 3 == 0) {
        p <- round(p, 2)
      }
      a <- runif(1)^2
      expected <- textbook(p, method, a)
      expect_identical(p_adjust(p, method) <= a, expected)
      expect_identical(p <= suppressWarnings(discover(p, method, a))$cutoff, expected)
    }
  })

  test_that(paste(method, "respects order, ties, padding, missing values and scale"), {
    set.seed(2)
    for (m in c(1, 2, 7, 300)) {
      p <- sample(c(mixed_p(m), if (m > 2) c(0, 1)), m, replace = TRUE)
      adjusted <- p_adjust(p, method)
      expect_true(all(adjusted >= 0 & adjusted <= 1))
      expect_false(is.unsorted(adjusted[order(p)]))
      expect_identical(adjusted, adjusted[match(p, p)])
      shuffle <- sample(m)
      expect_identical(p_adjust(p[shuffle], method), adjusted[shuffle])
      for (extra in c(1, 5, 400)) {
        expect_close(
          p_adjust(p, method, n = m + extra),
          p_adjust(c(p, rep(1, extra)), method)[1:m],
          1e-14
        )
      }
      expect_true(identical(p_adjust(c(NA, p, NaN), method), c(NA, adjusted, NaN)))
      expect_close(exp(p_adjust(log(p), method, scale = "log")), adjusted, 1e-12)
      expect_close(10^p_adjust(log10(p), method, scale = "log10"), adjusted, 1e-12)
      expect_close(10^-p_adjust(-log10(p), method, scale = "neg_log10"), adjusted, 1e-12)
    }
    expect_identical(p_adjust(numeric(), method), numeric())
  })

  test_that(paste(method, "keeps p-values that no double can hold"), {
    far <- p_adjust(c(-5000, -4000, -0.1), method, n = 4.5e9, scale = "log10")
    near <- log10(p_adjust(c(1e-200, 1e-100, 10^-0.1), method, n = 4.5e9))
    expect_close(far, near - c(4800, 3900, 0), absolute = 1e-10)
  })

  test_that(paste(method, "gives the same bits on any number of threads"), {
    set.seed(3)
    p <- c(mixed_p(1e5), NA)
    on <- function(threads) withr::with_options(list(selinf.threads = threads), p_adjust(p, method))
    expect_true(identical(on(1), on(2)))
    expect_true(identical(on(1), on(5)))
  })
}
