setting_labels <- c(
  rho = "Correlation (rho)",
  pi0 = "Share of true nulls (pi0)",
  effect = "Effect",
  n = "Tests",
  alpha = "Level (alpha)",
  dependence = "Dependence",
  method = "Method"
)

setting_columns <- setdiff(names(setting_labels), "method")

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
  rates <- intersect(c("FDR", "FDR_se", "FWER", "power", "relative_power", "FCR"), names(x))
  print_rows(as.data.frame(x)[c("method", varying_settings(x), rates)], n, digits)
  say(
    if ("relative_power" %in% rates) {
      "The oracle is BH at alpha / pi0, and `relative_power` is a method's power over the oracle's."
    },
    'By default the FCR is that of `confint()`, whose intervals are adjusted even after "none".',
    "`as.data.frame()` has every rate and standard error."
  )
  invisible(x)
}

#' @rdname simulate_errors
#' @param x A result of `simulate_errors()`.
#' @param rate The rate to draw, with bars of two standard errors, or `"relative_power"`.
#' @export
plot.selinf_simulation <- function(x, rate = "FDR", ...) {
  if (identical(rate, "relative_power") && is.null(x[[rate]])) {
    stop_selinf("argument", 'The relative power needs "oracle" among the simulated `methods`.')
  }
  with_errors <- sub("_se$", "", grep("_se$", names(x), value = TRUE))
  rate <- check_choice(rate, c(with_errors, intersect("relative_power", names(x))), "rate")
  if (is.null(x$method) || nrow(x) == 0) {
    stop_lost_parts()
  }
  titles <- switch(
    rate,
    relative_power = list(axis = "Power, relative to the oracle", main = "relative power"),
    list(axis = rate, main = rate)
  )
  varying <- varying_settings(x)
  along <- c(varying, "method")[1]
  values <- x[[along]]
  at <- if (is.numeric(values)) values else match(values, unique(values))
  others <- lapply(varying[-1], function(name) paste(name, "=", x[[name]]))
  setting <- if (length(others) > 0) do.call(paste, c(others, sep = ", ")) else character(nrow(x))
  bars <- x[[rate]] + outer(x[[paste0(rate, "_se")]] %||% numeric(nrow(x)), c(-2, 2))
  level <- if (!rate %in% c("power", "relative_power", "FNR", "PFER")) unique(x$alpha)
  style <- open_plot(
    list(
      xlim = range(at) + if (is.numeric(values)) 0 else c(-0.5, 0.5),
      kinds = unique(method_marks(unique(x$method))$kind),
      ylim = c(0, (if (length(others) > 0) 1.3 else 1.05) * max(finite_range(bars, level), 1e-3)),
      xlab = setting_labels[[along]],
      ylab = titles$axis,
      xaxt = if (is.numeric(values)) "s" else "n",
      main = paste("Simulated", titles$main)
    ),
    ...
  )
  if (!is.numeric(values)) {
    draw_axis(style, 1, unique(at), unique(values))
  }
  graphics::abline(h = level, lty = 2, col = style$colours[["rest"]])
  draw_series(style, at, x[[rate]], bars, x$method, setting, is.numeric(values))
  invisible(x)
}

# The first setting that varies is on the x axis. Each combination of the others has a line type.
draw_series <- function(style, at, rates, bars, method, setting, are_joined) {
  methods <- unique(method)
  settings <- unique(setting)
  marks <- method_marks(methods)
  names(methods) <- marks$kind
  for (rows in split(seq_along(at), list(method, setting), drop = TRUE)) {
    rows <- rows[order(at[rows])]
    own <- match(method[rows[1]], methods)
    kind <- names(methods)[own]
    graphics::segments(at[rows], bars[rows, 1], y1 = bars[rows, 2], col = style$colours[[kind]])
    graphics::lines(
      at[rows],
      rates[rows],
      type = if (are_joined) "o" else "p",
      pch = if (marks$symbol[own] == 16) style$symbols[[kind]] else marks$symbol[own],
      cex = style$size,
      col = style$colours[[kind]],
      lty = match(setting[rows[1]], settings),
      lwd = 2
    )
  }
  add_legend(style, "above", methods, pch = marks$symbol)
  if (length(settings) > 1) {
    names(settings) <- rep("dark", length(settings))
    add_legend(style, "top", settings, lty = seq_along(settings), ncol = min(length(settings), 3))
  }
}
