method_row <- function(method, error_rate, assumption, reference) {
  data.frame(method = method, error_rate = error_rate, assumption = assumption, reference = reference)
}

unproven <- "no proven guarantee"
prds <- "independence or positive regression dependence (PRDS)"

stepwise_methods <- rbind(
  method_row("holm", "FWER", "any dependence", "Holm (1979)"),
  method_row("hochberg", "FWER", prds, "Hochberg (1988)"),
  method_row("hommel", "FWER", prds, "Hommel (1988)"),
  method_row("bonferroni", "FWER", "any dependence", "Dunn (1961)"),
  method_row("BH", "FDR", prds, "Benjamini and Hochberg (1995)"),
  method_row("BY", "FDR", "any dependence", "Benjamini and Yekutieli (2001)"),
  method_row("fdr", "FDR", prds, "Another name for BH"),
  method_row("none", "PCER", "any dependence", "No adjustment"),
  method_row("sidak", "FWER", "independence", "Sidak (1967)"),
  method_row("sidak_sd", "FWER", "independence", "Holm (1979), Sidak (1967)"),
  method_row("BL", "FDR", "independence", "Benjamini and Liu (1999)"),
  method_row("ABH", "FDR", unproven, "Benjamini and Hochberg (2000)"),
  method_row("BKY", "FDR", "independence", "Benjamini, Krieger and Yekutieli (2006)"),
  method_row("GBS", "FDR", "independence", "Gavrilov, Benjamini and Sarkar (2009)"),
  method_row("STS", "FDR", "independence", "Storey, Taylor and Siegmund (2004)"),
  method_row("BR", "FDR", "independence", "Blanchard and Roquain (2009)")
)
stepwise_names <- stepwise_methods$method

#' The methods of `p_adjust()` and their guarantees
#'
#' With V false rejections among R, out of m tests, the family-wise error rate (FWER) is
#' \eqn{\Pr(V > 0)}, the false discovery rate (FDR) is \eqn{E(V / \max(R, 1))}, and the per-comparison
#' error rate (PCER) is \eqn{E(V) / m}. Each method keeps its error rate at or below the level, under its
#' assumption about the p-values. [p_adjust()] gives the formulas and the full references.
#'
#' @return A data frame with the columns `method`, `error_rate`, `assumption` and `reference`.
#' @references Benjamini Y, Yekutieli D (2001). The control of the false discovery rate in multiple testing
#'   under dependency. *Annals of Statistics* 29, 1165-1188.
#' @examples
#' adjust_methods()
#' @export
adjust_methods <- function() stepwise_methods

# The sentence that a printed result carries.
guarantee_of <- function(method, alpha, methods = stepwise_methods, error_rate = NULL) {
  row <- methods[match(method, methods$method), ]
  error_rate <- error_rate %||% row$error_rate
  if (row$assumption == unproven) {
    return(sprintf("it aims at %s <= %s, but has no proven guarantee.", error_rate, format(alpha)))
  }
  sentence <- sprintf("%s <= %s under %s.", error_rate, format(alpha), row$assumption)
  if (error_rate == "PCER") paste(sentence, "There is no protection against multiplicity.") else sentence
}
