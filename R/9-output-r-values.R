# The paragraph and the plot for the loci that r_values() has followed up.

r_value_sentences <- function(x) {
  settings <- attr(x, "settings", exact = TRUE)
  used <- paste(
    "We looked up the lead of each locus in a second study, and computed r-values",
    "(Heller, Bogomolov and Benjamini 2014) for %s, with a share of %s for the first study,",
    "l00 = %s, and %s within the first study."
  )
  phrases <- report_parts(x)$phrases
  c(
    sprintf(
      used,
      counted(settings$n, "variant"),
      number_text(settings$primary_share),
      number_text(settings$l00),
      if (settings$dependence == "independent") "independence" else "any dependence"
    ),
    phrases$signs,
    report_guarantee(x),
    paste("Here,", phrases$found),
    phrases$lacking
  )
}

#' @export
plot.selinf_r_values <- function(x, ...) {
  if (!all(c("id", "p", "p_follow_up", "replicated") %in% names(x))) {
    stop_lost_parts()
  }
  strengths <- lapply(list(x = x$p, y = x$p_follow_up), function(p) -log10(pmax(p, least_plain_p)))
  frame <- list(
    xlim = 1.1 * finite_range(0, strengths$x, 1),
    ylim = 1.1 * finite_range(0, strengths$y, 1),
    xlab = "-log10(p) in the first study",
    ylab = "-log10(p) in the follow-up",
    main = sprintf(
      "%s of %s replicated",
      counted(sum(x$replicated)),
      counted(nrow(x), "locus", "loci")
    )
  )
  points <- new_table(c(
    strengths,
    list(kind = c("rest", "found")[1 + x$replicated], beyond = logical(nrow(x)))
  ))
  labels <- new_table(c(strengths, list(text = label_text(x$id))))[utils::head(order(x$p), 20), ]
  legend <- c(found = "Replicated", rest = "Not replicated")
  draw_scene(list(frame = frame, points = points, labels = labels, legend = legend), ...)
  invisible(x)
}
