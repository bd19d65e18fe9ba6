#' Plan a follow-up study
#'
#' Says how likely a second study is to confirm each finding, and how large it must be. A follow-up
#' that is sized for the reported estimates is too small, because those estimates overstate the
#' effects. This function averages the power over all the effects that the data leave plausible.
#'
#' A finding is confirmed if a two-sided test rejects in the original direction. The plan assumes
#' that the prior is right, that both studies have the same effect and noise, and that the new
#' sample is independent. However large the follow-up, its power cannot rise much above the chance
#' that the original sign is right.
#'
#' For normal estimates, the power is the posterior mean of
#' \deqn{\Phi(s \theta \sqrt{k} / se - q).}
#' Here \eqn{\theta} is the effect, \eqn{k} the follow-up's `size`, \eqn{s} the sign of the
#' estimate, and \eqn{q} the normal quantile at \eqn{1 - \alpha / 2}.
#'
#' After a t test, the follow-up is a t test too, which has less power than this formula gives. Its
#' degrees of freedom are \eqn{k (df + 2) - 2}, as for two groups. Degrees of freedom that
#' [moderate()] added do not grow with the size. A size that leaves less than one degree of freedom
#' has no power. The noncentral t distribution is approximated to within 0.01, and to within 0.001
#' for four or more degrees of freedom.
#'
#' @param x A result of [sabayes()], or some of its rows.
#' @param size The size of the follow-up, as a multiple of the original sample.
#' @param alpha The level of each test in the follow-up. For Bonferroni's correction, divide it by
#'   the number of tests.
#' @param power The power that is wanted.
#' @return A data frame with `id`, the `power` at `size`, and `size_needed`, the least size that
#'   gives the wanted power. That is `Inf` where no size is enough. [plot()][plot.selinf_follow_up]
#'   draws power against size.
#' @inherit sabayes references
#' @examples
#' plan <- plan_follow_up(sabayes(discover(prostate), "adaptive"))
#' print(plan, n = 5)
#' plot(plan)
#' @export
plan_follow_up <- function(x, size = 1, alpha = 0.05, power = 0.8) {
  if (missing(x)) {
    stop_required("x")
  }
  if (!inherits(x, "selinf_posteriors")) {
    stop_argument("x", "a result of `sabayes()`", x)
  }
  is_size <- function(x) x >= 1e-9 && x <= 1e9
  design <- list(
    size = check_number(size, "size", is_size, "a number from 1e-9 to 1e9"),
    alpha = check_proportion(alpha, "alpha"),
    power = check_proportion(power, "power")
  )
  answer <- power_of_follow_up(x, design$size, design$alpha, design$power)
  columns <- list(id = x$id, power = answer$power[1, ], size_needed = answer$size_needed)
  header <- follow_up_header(x, columns$power, design)
  plan <- new_table(c(columns, list(row = seq_len(nrow(x)))))
  columns <- with_keys(columns, list(table = x, keys = attr(x, "keys")))
  new_report(columns, "selinf_follow_up", header, posteriors = x, design = design, plan = plan)
}

# Returns `power`, a matrix with a row for each of the `sizes` and a column for each posterior, and
# the `size_needed` for each posterior.
power_of_follow_up <- function(posteriors, sizes, alpha, power = NULL) {
  inputs <- posterior_inputs(posteriors)
  positions <- which(!is.na(inputs$se))
  rows <- table_rows(inputs, positions)
  stored <- function(name) attr(posteriors, name, exact = TRUE)
  found <- in_groups(rows, stored("prior"), stored("priors"), function(at, prior) {
    own <- if (is.null(at)) rows else table_rows(rows, at)
    found <- native(rs_follow_up(
      own,
      prior_columns(prior),
      input_limits(own, posteriors),
      stored("effect"),
      sizes,
      alpha / 2,
      power
    ))
    list(power = matrix(found$power, length(sizes)), size_needed = found$size_needed)
  })
  in_rows <- match(seq_len(nrow(inputs)), positions)
  list(power = found$power[, in_rows, drop = FALSE], size_needed = found$size_needed[in_rows])
}

# Below these degrees of freedom, a plan says that a smaller study may not fit its design. This
# decides only whether that sentence is printed, and changes no number.
small_study_df <- 30

follow_up_header <- function(posteriors, powers, design) {
  count <- sum(!is.na(powers))
  confirmed <- signif(sum(powers, na.rm = TRUE), 3)
  sample <- if (design$size == 1) {
    "the same size"
  } else {
    paste(number_text(design$size), "times the size")
  }
  guarantee <- report_parts(posteriors)$guarantee
  priors <- attr(posteriors, "priors", exact = TRUE)
  c(
    sprintf("Follow-up of %s, at level %s", counted(count, "effect"), number_text(design$alpha)),
    sprintf("A study of %s should confirm %s of them.", sample, counted(confirmed)),
    paste(
      sprintf("`size_needed` is for a power of %s,", number_text(design$power)),
      "as a multiple of this study's size. It is Inf where no size is enough."
    ),
    sprintf(
      "This assumes the same effects, an independent sample, and the prior, which was %s.",
      prior_label(attr(posteriors, "prior"), priors, attr(posteriors, "exponentiate"))
    ),
    if (any(posterior_inputs(posteriors)$df < small_study_df, na.rm = TRUE)) {
      paste(
        "The degrees of freedom are scaled as for two groups.",
        "A smaller study of a more complex design may be too small to fit."
      )
    },
    if (!is.null(guarantee) && guarantee$status != "proven") {
      paste("Guarantee of the posteriors:", guarantee_text(guarantee, "printout"))
    },
    if (has_few_rows(priors %||% list(attr(posteriors, "prior")))) {
      "With a prior from so few rows, these powers are rough and have no guarantee."
    }
  )
}
