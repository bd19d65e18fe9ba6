# A scene for each contrast, on shared axes.

# With more panels than these, a device of the usual size would have no room for the points.
most_usual_panels <- 9
most_panels <- 25

# A list of scenes, with one for each contrast if there are to be `panels`. The other arguments are
# those of scene_of().
scenes_of <- function(x, which, panels, labels, limits, ...) {
  whole <- scene_of(x, which, labels, limits, ...)
  contrasts <- panel_contrasts(x, which, panels)
  if (is.null(contrasts)) {
    return(list(whole))
  }
  x$table$id <- feature_ids(x)
  members <- unname(split(seq_along(contrasts$codes), contrasts$codes))
  panel <- function(rows, name) {
    part <- contrast_part(x, rows)
    scene <- scene_of(part, which, labels, whole$frame[c("xlim", "ylim")], ...)
    scene$frame$main <- sprintf("%s: %s of %s", name, counted(part$n_rejected), counted(part$n))
    c(scene, list(title = whole$frame$main))
  }
  Map(panel, members, as_valid_text(id_text(contrasts$labels)))
}

# The contrasts, as numbered_labels() gives them, or NULL for a single plot.
panel_contrasts <- function(x, which, panels) {
  is_asked <- !is.null(panels) && check_flag(panels, "panels")
  # A QQ plot needs the size of each contrast.
  is_suited <- which %in%
    c("volcano", "ma", "manhattan", "qq"[facts_of(x)$coverage == "whole"]) &&
    is.null(x[["loci"]]) &&
    has_several_contrasts(x$table)
  contrasts <- if (is_suited && !isFALSE(panels)) numbered_labels(x$table$contrast)
  count <- length(contrasts$labels)
  if (is_asked && !count %in% 2:most_panels) {
    problem <- "Panels need a column `contrast` with 2 to %s values, and a plot of all their tests."
    stop_selinf("plot", sprintf(problem, most_panels))
  }
  if (is_asked || count %in% 2:most_usual_panels) contrasts
}

# The result for some `rows`, which are one contrast.
contrast_part <- function(x, rows) {
  x$table <- table_rows(x$table, rows)
  x$n_rejected <- sum(x$table$rejected, na.rm = TRUE)
  x$n <- count_present(x$table$p)
  if (identical(x[["by"]], "contrast")) {
    x[c("n", "cutoff")] <- x$groups[group_of(x, x$table)[1], c("n", "cutoff")]
    x$by <- NULL
  }
  x
}
