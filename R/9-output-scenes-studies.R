# One study against another, as a scene: see scene_of().

studies_scene <- function(x, labels, limits, chosen) {
  if (!method_of(x)$filters) {
    stop_unplottable("This plot", "several studies", "It is for `discover_replicated()`.")
  }
  studies <- x$studies
  names <- as_valid_text(colnames(studies$p) %||% paste("study", seq_len(ncol(studies$p))))
  chosen <- chosen_studies(chosen %||% 1:2, names)
  signs <- spaced_values(studies$sign, 1e4)
  has_estimates <- !all(signs %in% c(-1, 0, 1, NA))
  axes <- lapply(chosen, if (has_estimates) estimate_axis else evidence_axis, studies)
  scene <- scatter_scene(x, axes[[1]], axes[[2]], limits, strongest_rows(x, labels))
  scene$frame[c("xlab", "ylab")] <- as.list(paste(axes[[1]]$label, "in", names[chosen]))
  legend <- c(found = "Replicated", rest = "Not replicated")
  zero <- if (!is.null(studies$sign)) 0
  c(scene, list(legend = legend, diagonal = TRUE, level = zero, upright = zero))
}

chosen_studies <- function(chosen, names) {
  is_usable <- (is.character(chosen) || is.numeric(chosen)) && length(chosen) == 2
  positions <- if (is_usable) match(chosen, if (is.numeric(chosen)) seq_along(names) else names)
  if (!is_usable || anyNA(positions)) {
    advice <- sprintf("The studies are %s.", listed(quoted(names), "and"))
    stop_argument("studies", "the names or positions of two studies", chosen, advice)
  }
  positions
}

estimate_axis <- function(study, studies) {
  list(values = matrix_column(studies$sign, study), label = "Estimate")
}

evidence_axis <- function(study, studies) {
  log_p <- p_and_log(matrix_column(studies$p, study), studies$scale, "p")$log_p
  if (is.null(studies$sign)) {
    return(list(values = log_p, factor = -1 / log(10), from = 0, label = "-log10(p)"))
  }
  signed <- log_p * matrix_column(studies$sign, study)
  list(values = signed, factor = -1 / log(10), label = "Signed -log10(p)")
}
