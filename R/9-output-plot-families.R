# A row for each of the strongest families, with a point for each of its tests. A family may take
# its name from a column.
plot_families <- function(x, ...) {
  families <- families_of(x)
  shown <- rev(utils::head(order(families$log_p, na.last = NA), min(legible_rows(), 30)))
  height <- match_ids(x$table$family, families$family[shown])
  rows <- which(!is.na(height) & !is.na(x$table$p))
  strength <- -x$table$log_p[rows] / log(10)
  limits <- finite_range(0, strength, 1)
  labels <- label_text(
    families$family[shown],
    lapply(x$table[x[["label_column"]]], `[`, families$lead_row[shown])
  )
  old <- widen_left_margin(labels)
  on.exit(graphics::par(old))
  selected <- counted(sum(families$selected, na.rm = TRUE))
  title <- sprintf(
    "%s of %s selected",
    selected,
    counted(count_present(families$selected), "family", "families")
  )
  frame <- list(
    xlim = limits,
    ylim = 0.5 + c(0, max(length(shown), 1)),
    yaxt = "n",
    xlab = "-log10(p)",
    ylab = "",
    main = titled_part(title, length(shown), count_present(families$p), "strongest")
  )
  style <- open_plot(frame, ...)
  if (length(shown) == 0) {
    return(draw_notice("No family has a p-value"))
  }
  across <- graphics::grconvertX(0:1, "npc")
  for (at in which(families$selected[shown])) {
    graphics::rect(across[1], at - 0.4, across[2], at + 0.4, col = colours[["fill"]], border = NA)
  }
  label_rows(style, seq_along(shown), labels)
  kind <- ifelse(x$table$rejected[rows], "found", "rest")
  strength <- pmin(strength, limits[2])
  # In a large family, tests that would be drawn on the same spot are drawn only once.
  cell <- (round(2000 * strength / limits[2]) * 100 + height[rows]) * ifelse(kind == "found", 1, -1)
  drawn <- !duplicated(cell)
  draw_points(style, strength[drawn], height[rows][drawn], kind[drawn])
  add_legend(style, "above", c(scene_legend, fill = "Selected family"), pch = c(16, 16, 15))
}
