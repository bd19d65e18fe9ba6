#' Plot a plan
#'
#' Draws the power against the size of each group, with a curve for each setting and a point for
#' each row of the plan. For a pilot, it draws the discoveries against the multiple of its size.
#'
#' @param x A result of [plan_study()], or some of its rows. Up to six settings are drawn.
#' @inheritParams plot.selinf_discoveries
#' @return `x`, invisibly.
#' @examples
#' plot(plan_study(1000, pi0 = c(0.9, 0.99), effect = 0.5))
#' plot(plan_study(discover(prostate)))
#' @export
plot.selinf_plan <- function(x, ...) {
  pilot <- attr(x, "pilot", exact = TRUE)
  settings <- settings_of_plan(x)
  height <- if (is.null(pilot)) "power" else "discoveries"
  labels <- plan_labels(x)
  kinds <- utils::head(
    c("line", "found", "third", "fourth", "fifth", "dark"),
    length(unique(labels))
  )
  sizes <- seq(
    if (is.null(pilot)) 2 else 1,
    max(x$size, 2) * if (is.null(pilot)) 1.6 else 1,
    length.out = 60
  )
  answer <- if (is.null(pilot)) {
    at_size
  } else {
    function(setting, size) at_multiple(pilot, setting, size)
  }
  curve_of <- function(setting) joined_field(lapply(sizes, answer, setting = setting), height)
  curves <- lapply(settings[!duplicated(labels)][seq_along(kinds)], curve_of)
  frame <- list(
    xlim = range(sizes),
    ylim = c(0, max(unlist(curves), pilot$found, 1)),
    kinds = kinds,
    xlab = if (is.null(pilot)) "Size of each group" else "Size, as a multiple of the pilot's",
    ylab = if (is.null(pilot)) {
      "Share of the real effects that are found"
    } else {
      "Expected discoveries"
    },
    main = titled_part(
      if (is.null(pilot)) "Planned power" else "Forecast from the pilot",
      length(kinds),
      length(unique(labels))
    )
  )
  style <- open_plot(frame, ...)
  Map(
    function(curve, kind) graphics::lines(sizes, curve, col = style$colours[[kind]], lwd = 2),
    curves,
    kinds
  )
  kind <- kinds[match(labels, unique(labels))]
  draw_points(style, x$size[!is.na(kind)], x[[height]][!is.na(kind)], kind[!is.na(kind)])
  graphics::points(
    rep(1, length(pilot$found)),
    pilot$found,
    pch = 4,
    lwd = 2,
    col = style$colours[["rest"]]
  )
  legend <- c(
    stats::setNames(unique(labels)[seq_along(kinds)], kinds),
    rest = if (!is.null(pilot)) "Found in the pilot"
  )
  is_curve <- names(legend) != "rest"
  add_legend(
    style,
    "bottomright",
    legend,
    lty = ifelse(is_curve, 1, NA),
    pch = ifelse(is_curve, NA, 4),
    lwd = 2
  )
  invisible(x)
}

# The settings of the rows that remain in a plan after any subsetting.
settings_of_plan <- function(x) {
  plan <- attr(x, "plan", exact = TRUE)
  key <- function(table) do.call(paste, unname(as.list(table)[names(plan)]))
  at <- if (!is.null(plan) && all(names(plan) %in% names(x))) match(key(x), key(plan))
  if (length(at) == 0 || anyNA(at)) {
    stop_lost_parts()
  }
  setting_rows(attr(x, "settings"))[at]
}

# Each row is named by the settings in which the rows differ.
plan_labels <- function(x) {
  columns <- as.list(x)[intersect(c("n", "pi0", "effect", "alpha", "method", "design"), names(x))]
  columns <- Filter(function(values) length(unique(values)) > 1, columns)
  named <- function(values, name) {
    if (is.character(values) && name != "effect") values else paste(name, "=", values)
  }
  if (length(columns) == 0) {
    paste(x$method, "at", x$alpha)
  } else {
    do.call(paste, c(unname(Map(named, columns, names(columns))), sep = ", "))
  }
}

plan_sentences <- function(x) {
  if (nrow(x) != 1) {
    stop_selinf(
      "argument",
      "A paragraph describes one setting.",
      "Call `plan_study()` with just that one."
    )
  }
  rule <- sprintf(
    "%s at level %s",
    method_title(stepwise_methods[[x$method]]),
    number_text(x$alpha)
  )
  if (!is.null(attr(x, "pilot", exact = TRUE))) {
    forecast <- paste(
      "From the effects in a pilot (Stephens 2017), we expected about %s among %s",
      "in a study of %s times its size, with %s."
    )
    found <- counted(signif(round(x$discoveries), 2), "discovery", "discoveries")
    return(sprintf(forecast, found, counted(x$n, "test"), number_text(x$size), rule))
  }
  sides <- if (attr(x, "settings")$alternative == "two.sided") "two-sided" else "one-sided"
  units <- c(
    two_sample = "subjects in each of two groups",
    one_sample = "subjects",
    paired = "pairs"
  )
  c(
    sprintf(
      "We planned for %s, of which %s have an effect of %s standard deviations.",
      counted(x$n, paste(sides, "t test")),
      percent_text(1 - x$pi0),
      x$effect
    ),
    sprintf(
      "With %s %s, %s is expected to find %s of those effects (Jung 2005).",
      counted(x$size),
      units[[x$design]],
      rule,
      percent_text(x$power, 2)
    )
  )
}
