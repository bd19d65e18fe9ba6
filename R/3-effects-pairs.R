#' Compare all pairs of groups
#'
#' Two-sided t tests of each difference between \eqn{k} group means, with the variance pooled over
#' all the groups. The data are assumed normal, with equal variances.
#'
#' * `"tukey"` refers \eqn{\sqrt{2} |t|} to the studentized range, as [TukeyHSD()] does. It controls
#'   the FWER, in unbalanced designs too, and its intervals all cover at once. It takes up to 200
#'   groups.
#' * `"lsd"`, Fisher's protected test, makes plain t tests if the F test rejects, so the adjusted
#'   p-value is the larger of the two. It protects only weakly: when all the means are equal. Its
#'   intervals are plain.
#' * A method of [p_adjust()] gets the intervals that [confint()][confint.selinf_discoveries] would
#'   choose. Simultaneous ones are given for all pairs, and FCR ones for the rejected pairs only.
#'   Pairs are neither independent nor positively dependent, so of these only Bonferroni, Holm, the
#'   Sidak procedures and BY have a proven guarantee. The limit is 2000 groups.
#'
#' @param y The observations. Missing ones are left out.
#' @param group The group of each.
#' @param method `"tukey"`, `"lsd"`, or a method of [p_adjust()].
#' @inheritParams discover
#' @return A data frame with a row for each pair: `id`, `estimate` (the later level minus the
#'   earlier), `se`, `df`, `p`, `p_adjusted`, `rejected`, `lower` and `upper`.
#'   [plot()][plot.selinf_intervals] draws the intervals.
#' @references Hayter AJ (1984). A proof of the conjecture that the Tukey-Kramer multiple
#'   comparisons procedure is conservative. *Annals of Statistics* 12, 61-75.
#' @examples
#' pairs <- pairwise_tests(chickwts$weight, chickwts$feed)
#' pairs
#' plot(pairs)
#' @export
pairwise_tests <- function(y, group, method = "tukey", alpha = 0.05) {
  method <- check_choice(method, c("tukey", "lsd", stepwise_names), "method")
  alpha <- check_proportion(alpha, "alpha")
  y <- bare(as_numbers(y, "y"))
  refuse_first(abs(y) > 1e150, y, "y", "be finite")
  group <- as_groups(group, length(y), "group")
  most <- if (method == "tukey") 200 else 2000
  if (nlevels(group) < 2 || nlevels(group) > most) {
    stop_selinf(
      "groups",
      sprintf(
        "`group` must have from 2 to %s distinct values, not %s.",
        counted(most),
        counted(nlevels(group))
      )
    )
  }
  layout <- one_way_layout(
    y[!is.na(y)],
    group[!is.na(y)],
    least_df = if (method == "tukey") 2 else 1
  )
  rows <- usable_estimates(layout$pairs)
  tests <- wald_tests(rows)
  verdict <- switch(
    method,
    tukey = tukey_verdict(tests, layout, alpha),
    lsd = list(
      adjusted = pmax(tests$p, layout$f_test),
      width = stats::qt(alpha / 2, layout$df, lower.tail = FALSE),
      guarantee = sprintf(
        "weak protection only: FWER <= %s when all the means are equal. The intervals are plain.",
        format(alpha)
      )
    ),
    stepwise_verdict(tests, method, alpha)
  )
  rejected <- verdict$adjusted <= alpha
  header <- c(
    sprintf(
      "%s of %s differ, by %s at %s",
      counted(sum(rejected, na.rm = TRUE)),
      counted(length(rejected), "pair"),
      method,
      format(alpha)
    ),
    paste("Guarantee:", verdict$guarantee),
    if (anyNA(y)) sprintf("%s left out.", counted(sum(is.na(y)), "missing value"))
  )
  new_report(
    c(
      rows,
      list(
        p = tests$p,
        p_adjusted = verdict$adjusted,
        rejected = rejected,
        lower = rows$estimate - verdict$width * rows$se,
        upper = rows$estimate + verdict$width * rows$se
      )
    ),
    "selinf_pairwise",
    header
  )
}

one_way_layout <- function(y, group, least_df) {
  sizes <- tabulate(group, nlevels(group))
  means <- unname(vapply(split(y, group), mean, 0))
  groups <- sum(sizes > 0)
  df <- as.double(length(y) - groups)
  if (df < least_df || groups < 2) {
    stop_selinf(
      "too_few",
      sprintf(
        "`y` must have at least %s more than groups, in two groups or more.",
        counted(least_df, "observation")
      )
    )
  }
  variance <- sum((y - means[group])^2) / df
  f <- sum(sizes * (means - mean(y))^2, na.rm = TRUE) / (groups - 1) / variance
  pairs <- which(lower.tri(diag(nlevels(group))), arr.ind = TRUE)
  later <- unname(pairs[, 1])
  earlier <- unname(pairs[, 2])
  list(
    groups = groups,
    df = df,
    f_test = stats::pf(f, groups - 1, df, lower.tail = FALSE),
    pairs = list(
      id = paste(levels(group)[later], levels(group)[earlier], sep = "-"),
      estimate = means[later] - means[earlier],
      se = sqrt(variance * (1 / sizes[later] + 1 / sizes[earlier])),
      df = rep(df, length(later))
    )
  )
}

tukey_verdict <- function(tests, layout, alpha) {
  adjusted <- stats::ptukey(
    sqrt(2) * abs(tests$statistic),
    layout$groups,
    layout$df,
    lower.tail = FALSE
  )
  # ptukey() has only absolute accuracy. Far out, Bonferroni's bound is nearer the truth than its
  # noise.
  far <- which(adjusted < 1e-8)
  adjusted[far] <- pmax(pmin(adjusted, choose(layout$groups, 2) * tests$p), tests$p)[far]
  list(
    adjusted = adjusted,
    width = stats::qtukey(1 - alpha, layout$groups, layout$df) / sqrt(2),
    guarantee = sprintf(
      "FWER <= %s, and the intervals all cover at once, for normal data with equal variances.",
      format(alpha)
    )
  )
}

stepwise_verdict <- function(tests, method, alpha) {
  adjusted <- p_adjust(tests$p, method)
  rejected <- adjusted <= alpha
  intervals <- interval_method_after(method)
  width <- native(rs_half_widths(
    tests$df,
    intervals,
    alpha,
    max(sum(rejected, na.rm = TRUE), 1),
    count_present(adjusted)
  ))$width
  if (startsWith(intervals, "FCR")) {
    width[!rejected %in% TRUE] <- NA
  }
  methods <- stepwise_methods
  methods$assumption <- ifelse(
    methods$assumption == "any dependence" | startsWith(methods$method, "sidak"),
    "normality",
    unproven
  )
  coverage <- switch(
    intervals,
    FCR = "The FCR intervals, for the rejected pairs, have no proven guarantee for pairs.",
    FCR_BY = "The intervals, for the rejected pairs, have that FCR.",
    sprintf("The %s intervals all cover at once.", intervals)
  )
  list(
    adjusted = adjusted,
    width = width,
    guarantee = paste(guarantee_of(method, alpha, methods), coverage)
  )
}
