setting_columns <- c("rho", "pi0", "effect", "n", "alpha", "dependence")

varying_settings <- function(x) {
  Filter(function(name) length(unique(x[[name]])) > 1, setting_columns)
}

#' @export
print.selinf_simulation <- function(x, ..., n = 40, digits = 3) {
  if (is.null(attr(x, "header"))) {
    return(NextMethod())
  }
  fixed <- setdiff(c(rev(setting_columns), "alternative"), varying_settings(x))
  say(
    attr(x, "header"),
    if (nrow(x) > 0) {
      paste0(paste(fixed, "=", vapply(x[1, fixed], format, ""), collapse = "; "), ".")
    }
  )
  print_rows(
    as.data.frame(x)[c("method", varying_settings(x), "FDR", "FDR_se", "FWER", "power", "FCR")],
    n,
    digits
  )
  say("`as.data.frame()` has every rate and standard error.")
  invisible(x)
}

#' @rdname simulate_errors
#' @param x A result of `simulate_errors()`.
#' @param rate The rate to draw, with bars of two standard errors.
#' @export
plot.selinf_simulation <- function(x, rate = "FDR", ...) {
  rate <- check_choice(rate, sub("_se$", "", grep("_se$", names(x), value = TRUE)), "rate")
  if (is.null(x$method) || nrow(x) == 0) {
    stop_lost_parts()
  }
  varying <- varying_settings(x)
  along <- c(varying, "method")[1]
  values <- x[[along]]
  at <- if (is.numeric(values)) values else match(values, unique(values))
  series <- do.call(
    paste,
    c(list(x$method), lapply(varying[-1], function(name) paste0(name, "=", x[[name]])))
  )
  bars <- x[[rate]] + outer(x[[paste0(rate, "_se")]], c(-2, 2))
  level <- if (!rate %in% c("power", "FNR", "PFER")) unique(x$alpha)
  open_plot(
    list(
      xlim = range(at) + if (is.numeric(values)) 0 else c(-0.5, 0.5),
      ylim = c(0, 1.3 * max(finite_range(bars, level), 1e-3)),
      xlab = along,
      ylab = rate,
      xaxt = if (is.numeric(values)) "s" else "n",
      main = paste("Simulated", rate)
    ),
    ...
  )
  if (!is.numeric(values)) {
    graphics::axis(1, unique(at), unique(values))
  }
  graphics::abline(h = level, lty = 2, col = colours[["rest"]])
  labels <- stats::setNames(
    unique(series),
    rep_len(c("line", "found", "third", "fourth", "fifth"), length(unique(series)))
  )
  marks <- c(19, 17, 15, 1)[((seq_along(labels) - 1) %/% 5) %% 4 + 1]
  for (i in seq_along(labels)) {
    rows <- which(series == labels[i])[order(at[series == labels[i]])]
    shade <- colours[[names(labels)[i]]]
    graphics::segments(at[rows], bars[rows, 1], y1 = bars[rows, 2], col = shade)
    graphics::lines(
      at[rows],
      x[[rate]][rows],
      type = if (is.numeric(values)) "o" else "p",
      pch = marks[i],
      col = shade,
      lwd = 2
    )
  }
  if (along != "method") {
    add_legend(
      "top",
      labels,
      pch = marks,
      ncol = min(length(labels), if (length(varying) > 1) 2 else 5)
    )
  }
  invisible(x)
}
