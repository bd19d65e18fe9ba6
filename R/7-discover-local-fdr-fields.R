# The fields of a local_fdr() result, laid out as locfdr lays them out.

local_fdr_fields <- function(density, nulls, nulltype, mult) {
  x <- density$x
  chosen <- nulls[[nulltype]]
  # Beside the theoretical null, the tables always show an empirical one.
  empirical <- nulls[[if (nulltype == "theoretical") "mle" else nulltype]]
  centre <- if (nulltype %in% c("theoretical", "mle") && !is.null(empirical)) {
    empirical$estimates[["delta"]]
  } else {
    density$mode
  }
  flat <- if (nulltype == "mle") {
    abs(x - chosen$estimates[["delta"]]) <= chosen$estimates[["sigma"]]
  } else {
    FALSE
  }
  fdr_theoretical <- fdr_under(nulls$theoretical, density, centre, flat)
  fdr_empirical <- if (is.null(empirical)) x * NA else fdr_under(empirical, density, centre, flat)
  fdr <- if (nulltype == "theoretical") fdr_theoretical else fdr_empirical

  null_counts <- chosen$estimates[["p0"]] * chosen$f0
  all_counts <- density$f + density$counts - density$y
  non_null <- (1 - fdr) * all_counts
  mat <- cbind(
    x = x,
    fdr = fdr_empirical,
    Fdrleft = cumsum(null_counts) / cumsum(density$f),
    Fdrright = rev(cumsum(rev(null_counts)) / cumsum(rev(density$f))),
    f = density$f,
    f0 = empirical$f0 %||% NA,
    f0theo = nulls$theoretical$f0,
    fdrtheo = fdr_theoretical,
    counts = density$counts,
    lfdrse = sqrt(drop((chosen$log_derivative - density$influence)^2 %*% density$f)),
    p1f1 = non_null
  )
  if (nulltype == "theoretical") {
    colnames(mat)[c(3, 4, 10)] <- c("Fdrltheo", "Fdrrtheo", "lfdrsetheo")
  }

  power <- c(
    expected_fdr(fdr_empirical, all_counts, x, centre),
    expected_fdr(fdr_theoretical, all_counts, x, 0)
  )
  levels <- seq_len(99) / 100
  reached <- vapply(levels, function(level) sum(non_null[fdr <= level]), 0)
  c(
    list(
      fp0 = null_table(nulls, nulltype),
      Efdr = stats::setNames(power, c("Efdr", "Eleft", "Eright", "Efdrtheo", "Eleft0", "Eright0")),
      cdf1 = cbind(p1 = levels, reached / reached[99]),
      mat = mat,
      z.2 = c(
        crossing(rev(x[x <= centre]), rev(fdr[x <= centre])),
        crossing(x[x >= centre], fdr[x >= centre])
      )
    ),
    if (!is.null(mult)) list(mult = projected_power(c(1, mult), x, non_null, null_counts)),
    list(
      nulltype = nulltype,
      null = rbind(estimate = chosen$estimates, se = chosen$errors),
      curve = fdr,
      breaks = density$breaks
    )
  )
}

null_table <- function(nulls, nulltype) {
  rows <- function(null) {
    if (is.null(null)) {
      matrix(NA_real_, 2, 3)
    } else {
      rbind(null$estimates[1:3], null$tabled_errors[1:3])
    }
  }
  table <- do.call(rbind, lapply(nulls, rows))
  dimnames(table) <- list(
    c("thest", "theSD", "mlest", "mleSD", "cmest", "cmeSD"),
    c("delta", "sigma", "p0")
  )
  if (nulltype != "split") {
    return(table)
  }
  colnames(table)[2] <- "sigleft"
  cbind(
    table,
    sigright = c(rep(NA, 4), nulls$split$estimates[["sigright"]], table["cmeSD", "sigleft"])
  )
}

# The mean fdr of the non-null tests: overall, left of `centre` and right of it. It is 1 where there
# are no such tests.
expected_fdr <- function(fdr, counts, x, centre) {
  over <- function(bins) {
    weights <- ((1 - fdr) * counts)[bins]
    if (isTRUE(sum(weights) == 0)) 1 else sum(weights * fdr[bins]) / sum(weights)
  }
  c(over(TRUE), over(x < centre), over(x > centre))
}

# Where the fdr first falls to 0.2, going outwards.
crossing <- function(x, fdr) {
  at <- which(fdr <= 0.2)[1]
  if (is.na(at) || at == 1) {
    return(NA_real_)
  }
  x[at] + (x[at - 1] - x[at]) * (0.2 - fdr[at]) / (fdr[at - 1] - fdr[at])
}

# A study k times as large moves the non-null z-values out by a factor of sqrt(k) (Efron 2007,
# section 3).
projected_power <- function(multiples, x, non_null, null_counts) {
  expected <- vapply(
    multiples,
    function(k) {
      moved <- stats::approx(sqrt(k) * x, non_null, x, rule = 2)$y
      moved <- moved * sum(non_null) / sum(moved)
      sum(moved * null_counts / (null_counts + moved)) / sum(moved)
    },
    0
  )
  stats::setNames(expected / expected[1], multiples)
}
