method_row <- function(method, error_rate, assumption, reference) {
  data.frame(
    method = method,
    error_rate = error_rate,
    assumption = assumption,
    reference = reference
  )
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
#' \eqn{\Pr(V > 0)}, the false discovery rate (FDR) is \eqn{E(V / \max(R, 1))}, and the
#' per-comparison error rate (PCER) is \eqn{E(V) / m}. Each method keeps its error rate at or below
#' the level, under its assumption about the p-values. [p_adjust()] gives the formulas.
#'
#' @return A data frame with the columns `method`, `error_rate`, `assumption` and `reference`.
#' @references Benjamini Y, Hochberg Y (1995). Controlling the false discovery rate: a practical and
#' powerful approach to multiple testing. *Journal of the Royal Statistical Society B* 57, 289-300.
#'
#' Benjamini Y, Hochberg Y (2000). On the adaptive control of the false discovery rate in multiple
#' testing with independent statistics. *Journal of Educational and Behavioral Statistics* 25,
#' 60-83.
#'
#' Benjamini Y, Krieger AM, Yekutieli D (2006). Adaptive linear step-up procedures that control the
#' false discovery rate. *Biometrika* 93, 491-507.
#'
#' Benjamini Y, Liu W (1999). A step-down multiple hypotheses testing procedure that controls the
#' false discovery rate under independence. *Journal of Statistical Planning and Inference* 82,
#' 163-170.
#'
#' Benjamini Y, Yekutieli D (2001). The control of the false discovery rate in multiple testing
#' under dependency. *Annals of Statistics* 29, 1165-1188.
#'
#' Blanchard G, Roquain E (2009). Adaptive false discovery rate control under independence and
#' dependence. *Journal of Machine Learning Research* 10, 2837-2871.
#'
#' Dunn OJ (1961). Multiple comparisons among means. *Journal of the American Statistical
#' Association* 56, 52-64.
#'
#' Gavrilov Y, Benjamini Y, Sarkar SK (2009). An adaptive step-down procedure with proven FDR
#' control under independence. *Annals of Statistics* 37, 619-629.
#'
#' Hochberg Y (1988). A sharper Bonferroni procedure for multiple tests of significance.
#' *Biometrika* 75, 800-802.
#'
#' Holm S (1979). A simple sequentially rejective multiple test procedure. *Scandinavian Journal of
#' Statistics* 6, 65-70.
#'
#' Hommel G (1988). A stagewise rejective multiple test procedure based on a modified Bonferroni
#' test. *Biometrika* 75, 383-386.
#'
#' Sidak Z (1967). Rectangular confidence regions for the means of multivariate normal
#' distributions. *Journal of the American Statistical Association* 62, 626-633.
#'
#' Storey JD, Taylor JE, Siegmund D (2004). Strong control, conservative point estimation and
#' simultaneous conservative consistency of false discovery rates: a unified approach. *Journal of
#' the Royal Statistical Society B* 66, 187-205.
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
  if (error_rate == "PCER") {
    paste(sentence, "There is no protection against multiplicity.")
  } else {
    sentence
  }
}
