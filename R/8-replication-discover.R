#' Which findings hold in several studies?
#'
#' Finds the features that have an effect in at least `u` studies. Most features come nowhere near
#' significance in so many studies, and these procedures leave such features out of the correction.
#' So they find far more than [replicability()] when `u` is large, or real effects are rare.
#'
#' @section Methods:
#' | Method | Guarantee | Assumption |
#' |---|---|---|
#' | `adafilter` | FDR \eqn{\le \alpha} **asymptotically** | Independent studies, weak dependence |
#' | | FDR \eqn{\le \alpha (1 + 1/2 + \dots + 1/n)} for any \eqn{n} | All p-values independent |
#' | `adafilter_bonferroni` | FWER \eqn{\le \alpha} | All p-values independent |
#' | `cross_screen` | FDR \eqn{\le \alpha}, for two studies | All p-values independent |
#'
#' The first guarantee holds only in the limit, as the features grow in number. The weak dependence
#' that it allows is between the features within a study.
#'
#' For AdaFilter, a feature that is present in \eqn{K} studies has the p-value
#' \eqn{S = (K - u + 1) p_{(u)}}, and the filter \eqn{F = (K - u + 1) p_{(u - 1)}}. With \eqn{M(t)}
#' the number of features that have \eqn{F \le t}, `adafilter_bonferroni` adjusts \eqn{S} to
#' \eqn{S M(S)}, and `adafilter` adjusts it to \eqn{\min_{j \ge i} S_{(j)} M(S_{(j)}) / j}. With
#' signs, the procedure runs once for each direction, on one-sided p-values at \eqn{\alpha / 2}.
#' Lowering one p-value can raise \eqn{M}, and so remove another feature's discovery.
#'
#' In cross-screening, with \eqn{w} the `share`, the first study selects the \eqn{R_1} features with
#' \eqn{p_1 \le w \alpha}, and the second the \eqn{R_2} with \eqn{p_2 \le (1 - w) \alpha}. Features
#' that both studies select get \eqn{T = \max(R_2 p_1 / w, R_1 p_2 / (1 - w))}, adjusted to
#' \eqn{\min_{j \ge i} T_{(j)} / j}, and the others get 1. With signs, the p-values are halved and
#' the signs must agree. These adjusted values hold only at this `alpha`.
#'
#' The studies must share no samples, not even controls. Shared samples are noticed only if one
#' study is nearly a copy of another.
#'
#' @section Give every feature:
#' The correction counts the features that came close to replicating. A table of only the best
#' features makes that count too small, whatever `n` is. If you give only part of a family, it must
#' keep every feature with \eqn{F \le \alpha}, or for cross-screening every feature that either
#' study selects. Where the rows seem to have been picked more narrowly, there is a warning and no
#' guarantee. [replicability()] with `n` is valid for such a table, and [r_values()] is for a study
#' that followed up another's hits.
#'
#' @inheritParams partial_conjunction
#' @inheritParams replicability
#' @param u In how many studies a feature must have an effect: from 2 to the number of studies.
#' @param method `"adafilter"`, `"adafilter_bonferroni"` or `"cross_screen"`.
#' @param n The number of features that were tested, by default those present in `u` studies or
#'   more.
#' @param share For cross-screening, the first study's share of `alpha`, chosen in advance.
#' @param sign A matrix of the estimates, or of their signs, laid out like `p`. The signs must then
#'   agree across studies, and `p` must be two-sided. A result of [align_studies()] supplies the
#'   signs if every study has them, and `FALSE` ignores them.
#' @return A `selinf_discoveries` (see [discover()]), with the field `u`. The `p` in its table is
#'   \eqn{S}, Bonferroni's [partial_conjunction()] p-value. It is missing where fewer than `u`
#'   studies are present. With signs, `direction` is 1 or -1 for the side on which the evidence is
#'   stronger, and 0 for neither. Aligned studies add their alleles, estimates and standard errors.
#'
#'   `plot()` draws one study's estimates against another's, or else their p-values.
#'   `plot(x, studies = c(1, 3))` chooses which two studies to draw.
#' @references Wang J, Gui L, Su WJ, Sabatti C, Owen AB (2022). Detecting multiple replicating
#'   signals using adaptive filtering procedures. *Annals of Statistics* 50, 1890-1909.
#'
#'   Bogomolov M, Heller R (2018). Assessing replicability of findings across two studies of
#'   multiple features. *Biometrika* 105, 505-516.
#' @seealso [align_studies()], which prepares the input from a table or a file for each study.
#' @examples
#' set.seed(1)
#' z <- matrix(rnorm(4000, mean = 3 * (1:1000 <= 100)), 1000, dimnames = list(NULL, LETTERS[1:4]))
#' found <- discover_replicated(2 * pnorm(-abs(z)), u = 4, sign = z)
#' found
#' plot(found)
#' @export
discover_replicated <- function(
  p,
  u = 2,
  method = "adafilter",
  alpha = 0.05,
  n = NULL,
  ...,
  share = 0.5,
  sign = NULL,
  scale = "p",
  missing = "drop"
) {
  check_no_dots(...)
  studies <- as_studies(p, sign, missing, scale)
  method <- check_method(method, filtering_methods)
  claim <- list(
    u = check_replications(u, ncol(studies$p), method),
    alpha = check_proportion(alpha, "alpha"),
    share = check_screening_share(share, method)
  )
  test <- function(values, scale) {
    found <- rs_replicated(values, scale, method$formula, c(study_settings(studies), claim))
    native(found, "p", scale, values)
  }
  found <- on_both_study_scales(studies, test, c("p", "filter", "adjusted"))
  family <- with_studies_size(studies_family(studies, new_table(found$filter)), studies, n)
  filtering <- list(
    studies = studies,
    filter = found$filter$p,
    method = method,
    claim = claim,
    n = n
  )
  family <- with_checks(family, "filtering", filtering)
  # Advice to give `n` would mislead here.
  if (!is.null(family$facts$doubts$picked_rows)) {
    family$facts <- without_doubts_about(family$facts, "size")
  }
  family <- new_family(
    new_table(c(list(id = studies$id), found$p)),
    family$facts,
    directional = FALSE
  )
  is_signed <- !is.null(studies$sign)
  kept <- c("p", "scale", "sign", if (!is.null(studies$alleles)) "alleles")
  result <- new_discoveries(
    family,
    list(adjusted = found$adjusted$p, log_adjusted = found$adjusted$log_p),
    method$name,
    claim$alpha,
    family$facts$size,
    c(claim[c("u", "share"[method$screens])], list(studies = studies[kept])),
    c(if (is_signed) found["direction"], if (inherits(p, "selinf_studies")) study_columns(p))
  )
  with_guarantee(result, family)
}

check_replications <- function(u, studies, method) {
  if (studies < 2 || (method$screens && studies != 2)) {
    wanted <- if (method$screens) "two studies" else "two studies or more"
    problem <- sprintf(
      "Method %s needs %s, and `p` has %s.",
      quoted(method$name),
      wanted,
      counted(studies)
    )
    stop_selinf("argument", problem, "`p` has a column for each study. See `align_studies()`.")
  }
  must <- sprintf("a whole number from 2 to %s, the number of studies", counted(studies))
  check_number(u, "u", function(u) u >= 2 && u <= studies && u == floor(u), must)
}

check_screening_share <- function(share, method) {
  share <- check_proportion(share, "share")
  if (share != 0.5 && !method$screens) {
    stop_selinf("argument", '`share` is for `method = "cross_screen"`.')
  }
  share
}

# The alleles of aligned studies, and a column per study for each of the `fields` that has values.
study_columns <- function(aligned, fields = c("estimate", "se")) {
  names <- colnames(aligned$p)
  of_field <- function(field) {
    columns <- lapply(seq_along(names), matrix_column, x = aligned[[field]])
    stats::setNames(columns, paste0(field, "_", names))
  }
  fields <- Filter(function(field) count_present(aligned[[field]]) > 0, fields)
  alleles <- unclass(aligned)[intersect(c("effect_allele", "other_allele"), names(aligned))]
  c(alleles, unlist(lapply(fields, of_field), recursive = FALSE))
}

# nolint start: object_name_linter. Its generic is in another file.
#' @export
source_table.selinf_studies <- function(x, arg) {
  # nolint end
  advice <- "Use `discover_replicated()`, `replicability()` or `partial_conjunction()`."
  stop_selinf("argument", sprintf("`%s` holds several studies.", arg), advice)
}
