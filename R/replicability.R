#' In how many studies does each finding hold?
#'
#' BH on the combined p-values discovers \eqn{R} of the \eqn{n} features. Each of those is then tested for an effect in at
#' least 2, 3, ... studies, by [partial_conjunction()] at level \eqn{R \alpha / n}, until a test fails. The last success is
#' the lower bound `u_max`. For independent features, the expected share of the discoveries whose bound is too high is at
#' most `alpha`.
#'
#' @inheritParams partial_conjunction
#' @inheritParams discover
#' @param n The number of features that were tested, by default the rows that have any p-value.
#' @return A data frame with `id`, `u_max` (0 for a feature that is not discovered), the conjunction `p` at `u_max` (at 1
#'   where that is 0), its `p_adjusted`, and their natural logs `log_p` and `log_p_adjusted`. Beyond `u_max = 1` the adjusted
#'   value is \eqn{n p / R}, which holds only at this `alpha`. `plot()` draws the discoveries' p-values in each study.
#' @inherit discover references
#' @examples
#' bounds <- replicability(t2d[c("id", "WTCCC1", "WTCCC2", "DGI", "Fusion")], n = 400000)
#' bounds
#' plot(bounds)
#' @export
replicability <- function(p, method = "fisher", alpha = 0.05, n = NULL, ..., weights = NULL, sign = NULL, missing = "drop",
                          scale = "p") {
  check_no_dots(...)
  studies <- as_number_matrix(p, "p")
  alpha <- check_proportion(alpha, "alpha")
  scale <- check_scale(scale)
  if (ncol(studies) == 0) stop_argument("p", "a matrix with a column for each study", p)
  settings <- conjunction_settings(studies, seq_len(ncol(studies)), method, weights, sign, missing)
  bounds_on <- function(values, scale) {
    native(rs_lower_bounds(values, scale, nrow(studies), settings$method, settings, check_family_size(n), alpha), "p", scale)
  }
  bounds <- bounds_on(studies, scale)
  values <- lapply(bounds[c("p", "adjusted")], p_and_log, if (scale == "p") "p" else "log", "p")
  if (scale == "p" && has_tiny(bounds$p)) {
    logs <- as_number_matrix(p, "p", function(column, arg) shaped_like(p_and_log(column, "p", arg)$log_p, column))
    values <- Map(restore_tiny, values, bounds_on(logs, "log")[c("p", "adjusted")])
  }
  if (is.null(n)) warn_if_thresholded(values$p$p)
  found <- which(bounds$u_max > 0)
  tally <- tabulate(bounds$u_max[found])
  bounded <- sprintf("%d with u_max = %d", tally, seq_along(tally))
  header <- c(
    sprintf(
      "%s among %s in %s, by %s conjunctions at %s",
      counted(length(found), "discovery", "discoveries"), counted(bounds$n, "feature"),
      counted(ncol(studies), "study", "studies"), settings$method, format(alpha)
    ),
    if (length(found) > 0) paste0("Discoveries by their bound: ", listed(bounded[tally > 0], "and"), "."),
    paste(
      sprintf("Guarantee: the expected share of bounds that are too high is at most %s,", format(alpha)),
      sprintf("for independent features and studies that are %s.", study_assumptions[[settings$method]])
    ),
    if (is.null(sign)) "Effects of opposite sign count alike. `sign` gives the directional test.",
    if (anyNA(bounds$u_max)) sprintf("%s left out of the family.", counted(sum(is.na(bounds$u_max)), "empty row"))
  )
  id <- rownames(studies) %||% seq_len(nrow(studies))
  strongest <- utils::head(found[order(-bounds$u_max[found], values$p$log_p[found])], 200)
  new_report(
    list(
      id = id, u_max = as.integer(bounds$u_max), p = values$p$p, p_adjusted = values$adjusted$p, log_p = values$p$log_p,
      log_p_adjusted = values$adjusted$log_p
    ), "selinf_replicability", header,
    strongest = list(
      id = id[strongest], u_max = bounds$u_max[strongest], studies = colnames(studies) %||% seq_len(ncol(studies)),
      log_p = matrix(p_and_log(studies[strongest, ], scale, "p")$log_p, length(strongest), ncol(studies))
    )
  )
}

#' @export
print.selinf_replicability <- function(x, ..., n = 20) {
  if (is.null(attr(x, "header"))) return(NextMethod())
  say(attr(x, "header"))
  found <- which(x$u_max > 0)
  top <- found[order(-x$u_max[found], x$log_p[found])][seq_len(min(length(found), 1000))]
  print_rows(new_table(list(
    id = x$id[top], u_max = x$u_max[top], p = format_log_p(x$log_p[top]), p_adjusted = format_log_p(x$log_p_adjusted[top])
  )), n, length(found))
  invisible(x)
}

#' @rdname replicability
#' @param x A result of `replicability()`.
#' @param ... Must be empty, except for `plot()`, where it takes graphical parameters.
#' @param max_rows How many of the strongest discoveries to draw, up to 200.
#' @export
plot.selinf_replicability <- function(x, ..., max_rows = 30) {
  top <- attr(x, "strongest")
  if (is.null(top)) stop_lost_parts()
  shown <- rev(utils::head(which(top$id %in% x$id), check_whole(max_rows, "max_rows", 1, 200)))
  labels <- sprintf("%s (%d)", as_valid_text(top$id[shown]), top$u_max[shown])
  old <- widen_left_margin(labels)
  on.exit(graphics::par(old))
  open_plot(list(
    xlim = 0.5 + c(0, length(top$studies)), ylim = 0.5 + c(0, max(length(shown), 1)),
    axes = FALSE, xlab = "-log10(p) in each study",
    ylab = "", main = titled_part("Discoveries (u_max)", length(shown), sum(x$u_max > 0, na.rm = TRUE))
  ), ...)
  graphics::axis(1, seq_along(top$studies), as_valid_text(top$studies), tick = FALSE)
  if (length(shown) == 0) return(invisible(x))
  strength <- -top$log_p[shown, , drop = FALSE] / log(10)
  shade <- grDevices::colorRampPalette(c("grey96", colours[["line"]]))(21)[1 + round(2 * pmin(strength, 10))]
  graphics::rect(
    col(strength) - 0.5, row(strength) - 0.5, col(strength) + 0.5, row(strength) + 0.5, col = shade, border = "white"
  )
  text <- ifelse(is.na(strength), "-", sprintf("%.1f", strength + 0))
  graphics::text(col(strength), row(strength), text, cex = 0.75, col = ifelse(!is.na(strength) & strength > 6, "white", "black"))
  label_rows(seq_along(shown), labels)
  invisible(x)
}
