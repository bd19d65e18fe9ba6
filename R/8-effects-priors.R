#' Priors for effect sizes
#'
#' A prior says how large the true effects tend to be, on the scale of the estimates. The results of
#' [sabayes()] are only as good as its prior. [fit_prior()] estimates one from the whole family.
#'
#' | Prior | Density of the effect \eqn{\theta} |
#' |---|---|
#' | `prior_flat()` | Constant. It is improper, so it has no risk and cannot be mixed |
#' | `prior_normal()` | Normal |
#' | `prior_laplace()` | \eqn{(rate / 2) \exp(-rate \cdot abs(\theta))} |
#' | `prior_t()` | `scale` times a t variable on `df` degrees of freedom |
#' | `prior_uniform()` | Constant between two limits |
#' | `prior_point()` | All the mass at one value |
#' | `prior_mixture()` | A weighted sum of other priors |
#' | `prior_hierarchical()` | \eqn{\lambda + \epsilon}, two normals with mean 0 |
#'
#' With `effect = "mixed"` in [sabayes()], part of the prior stays fixed when an experiment is
#' repeated. For a mixture, that part is the component from which the effect is drawn. For a
#' hierarchical prior, it is \eqn{\lambda}. A mixture of mixtures is flattened into its simple
#' components.
#'
#' @param mean,sd The mean and the standard deviation.
#' @param rate The reciprocal of the mean absolute effect.
#' @param scale,df The scale and the degrees of freedom.
#' @param lower,upper The limits of the effect.
#' @param at The value of the effect.
#' @param ... The priors to mix.
#' @param weights Their weights, which are scaled to sum to 1. The default is equal weights.
#' @param between_sd,within_sd The standard deviations of \eqn{\lambda} and of \eqn{\epsilon}.
#'   Either may be 0.
#' @return A `selinf_prior`: a list with its `family` and its parameters. A mixture has `components`
#'   and `weights`.
#' @inherit sabayes references
#' @examples
#' prior_mixture(prior_laplace(10), prior_laplace(1), weights = c(0.9, 0.1))
#' @name priors
NULL

new_prior <- function(family, ...) {
  structure(list(family = family, ..., format_version = format_version), class = "selinf_prior")
}

check_spread <- function(x, arg) {
  check_number(x, arg, function(x) x >= 0 && is.finite(x), "a finite number, 0 or more")
}

#' @rdname priors
#' @export
prior_flat <- function() new_prior("flat")

#' @rdname priors
#' @export
prior_normal <- function(mean = 0, sd = 1) {
  new_prior("normal", mean = check_number(mean, "mean"), sd = check_positive(sd, "sd"))
}

#' @rdname priors
#' @export
prior_laplace <- function(rate = 1) new_prior("laplace", rate = check_positive(rate, "rate"))

#' @rdname priors
#' @export
prior_t <- function(scale = 1, df) {
  new_prior(
    "t",
    scale = check_positive(scale, "scale"),
    df = check_number(df, "df", function(x) x >= 0.2, "at least 0.2")
  )
}

#' @rdname priors
#' @export
prior_uniform <- function(lower, upper) {
  lower <- check_number(lower, "lower")
  is_above <- function(x) x > lower && is.finite(x - lower)
  upper <- check_number(upper, "upper", is_above, "a finite number above `lower`")
  new_prior("uniform", lower = lower, upper = upper)
}

#' @rdname priors
#' @export
prior_point <- function(at = 0) new_prior("point", at = check_number(at, "at"))

#' @rdname priors
#' @export
prior_mixture <- function(..., weights = NULL) {
  parts <- unname(list(...))
  if (length(parts) == 0) {
    stop_selinf("argument", "`...` must hold the priors to mix.")
  }
  for (part in parts) {
    check_prior(part, "...", proper = TRUE)
  }
  weights <- check_numbers(
    weights %||% rep(1, length(parts)),
    "weights",
    function(x) x >= 0 & x < 1e300,
    "not be negative"
  )
  if (length(weights) != length(parts)) {
    stop_length("weights", length(weights), length(parts))
  }
  if (sum(weights) == 0) {
    stop_selinf("weights", "`weights` must not all be zero.")
  }
  flat <- Map(
    function(part, weight) weight * part[["weights"]] %||% 1,
    parts,
    weights / sum(weights)
  )
  components <- do.call(c, lapply(parts, simple_priors))
  with_shared_se_power(new_prior("mixture", components = components, weights = unlist(flat)), parts)
}

se_power_of <- function(prior) prior[["se_power"]] %||% 0

with_shared_se_power <- function(mixture, parts) {
  power <- unique(vapply(parts, se_power_of, 0))
  if (length(power) > 1) {
    stop_selinf("argument", "These priors differ in `se_power`, so they cannot be mixed.")
  }
  mixture$se_power <- if (power > 0) power
  mixture
}

#' @rdname priors
#' @export
prior_hierarchical <- function(between_sd, within_sd) {
  new_prior(
    "hierarchical",
    between_sd = check_spread(between_sd, "between_sd"),
    within_sd = check_spread(within_sd, "within_sd")
  )
}

check_prior <- function(prior, arg = "prior", proper = FALSE) {
  if (missing(prior)) {
    stop_required(arg)
  }
  if (!inherits(prior, "selinf_prior")) {
    stop_argument(arg, "a prior, such as `prior_laplace(1)`", prior)
  }
  if (proper && prior$family == "flat") {
    stop_selinf(
      "improper",
      sprintf("`%s` must be a proper prior here, and the flat one is not.", arg),
      "`fit_prior()` gives one."
    )
  }
  prior
}

simple_priors <- function(prior) prior[["components"]] %||% list(prior)

is_adaptive <- function(prior) !is.null(prior[["shape"]])

prior_parameters <- function(prior) {
  unlist(unclass(prior)[intersect(
    c("mean", "sd", "rate", "scale", "df", "at", "lower", "upper", "between_sd", "within_sd"),
    names(prior)
  )])
}

# The form in which Rust takes a prior.
prior_columns <- function(prior) {
  parts <- simple_priors(prior)
  parameters <- vapply(
    parts,
    function(part) as.double(c(prior_parameters(part), NA, NA)[1:2]),
    numeric(2)
  )
  list(
    family = vapply(parts, `[[`, "", "family"),
    weight = prior[["weights"]] %||% 1,
    first = parameters[1, ],
    second = parameters[2, ],
    se_power = se_power_of(prior),
    counts = prior[["counts"]],
    common_mean = prior[["common_mean"]]
  )
}

#' @export
format.selinf_prior <- function(x, ...) {
  if (is_adaptive(x) || has_common_mean(x)) {
    return(prior_words(x))
  }
  if (x$family == "mixture") {
    return(format_mixture(x))
  }
  parameters <- prior_parameters(x)
  if (is.null(parameters)) {
    return(x$family)
  }
  sprintf(
    "%s(%s)",
    x$family,
    paste(names(parameters), "=", vapply(parameters, rounded, "", digits = 4), collapse = ", ")
  )
}

format_mixture <- function(prior) {
  terms <- paste(vapply(prior$weights, rounded, ""), vapply(prior$components, format, ""))
  paste0(paste(terms, collapse = " + "), format_se_power(se_power_of(prior)))
}

# A prior as a reader would say it, and where it came from.
prior_words <- function(prior) {
  if (!is_fitted(prior)) {
    return(format(prior))
  }
  learnt <- paste("learnt from", counted(prior$n, "estimate"))
  if (!is.null(prior[["selected"]])) {
    learnt <- sprintf(
      "%s, as the strongest of a family of %s",
      learnt,
      counted(prior$selected$size)
    )
  }
  if (has_common_mean(prior)) {
    shape <- "with effects that scatter around %s, typically by %s"
    paste0(learnt, ", ", sprintf(shape, rounded(prior$overall), rounded(prior$spread, 2)))
  } else if (is_adaptive(prior)) {
    zeros <- if (prior$pi0 > 0) paste("about", format_share(prior$pi0)) else "none"
    others <- c(
      adaptive_shape_words[[prior$shape]],
      if (se_power_of(prior) > 0) "in proportion to their standard errors"
    )
    paste0(
      sprintf("%s, with %s of the effects at zero", learnt, zeros),
      if (length(others) > 0) paste(", and the others", listed(others, "and"))
    )
  } else {
    paste0(learnt, ", as ", format(prior))
  }
}

adaptive_shape_words <- list(
  free = NULL,
  normal = "in bell curves around it",
  uniform = "symmetric around it",
  halfuniform = "thinning out away from it"
)

# Uses enough digits that a share just below 100% is not printed as 100%.
format_share <- function(share) {
  digits <- if (share < 1) max(2, 1 - floor(log10(1 - share))) else 2
  percent_text(share, digits)
}

format_se_power <- function(power) {
  if (power > 0) paste0(" for effect / se", if (power < 1) paste0("^", number_text(power))) else ""
}
