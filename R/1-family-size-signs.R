# Signs, in the values alone, that only the strongest rows were kept. A cut leaves values crowded
# against it, whereas a family that is simply strong thins out towards its weakest member.

# All that the signs need of a table, in a size that does not grow with it.
sketch_of <- function(table, most = 1000) {
  p <- table[["p"]]
  rows <- spaced_rows(nrow(table), most)
  list(
    size = as.double(count_present(p %||% table[["se"]] %||% table$id)),
    largest = max(extent_of(p)$greatest, 0),
    p = p[rows],
    effects = if (!is.null(table[["estimate"]])) abs(table$estimate[rows]),
    both_signs = length(unique(stats::na.omit(table[["estimate"]][rows] > 0))) == 2
  )
}

# The reason to think that rows were left out, or NULL. `vouched` says that an adjusted column
# agrees with these rows, which only the plainest sign overrules: it may have been added later.
selection_signs <- function(sketch, thresholded_tool = FALSE, vouched = FALSE) {
  p <- sketch$p[!is.na(sketch$p)]
  is_cut <- if (thresholded_tool) {
    length(p) > 0 && sketch$largest < 0.9
  } else if (vouched) {
    length(p) >= 20 && sketch$largest <= 0.1 && is_crowded(p)
  } else {
    looks_thresholded(p, sketch$largest)
  }
  if (is_cut) {
    largest <- format(sketch$largest, digits = 3)
    sprintf("The family looks partial, as if thresholded: its largest p-value is %s.", largest)
  } else if (!vouched && !is.null(cliff_in(p))) {
    sprintf("The family looks partial: its p-values all but stop at %s.", format(cliff_in(p)))
  } else if (!vouched && looks_filtered(sketch)) {
    smallest <- rounded(min(sketch$effects, na.rm = TRUE))
    sprintf("The family looks partial, as if filtered: no estimate is within %s of zero.", smallest)
  }
}

looks_thresholded <- function(p, largest) {
  if (largest > 0.75 || length(p) < 6 || min(p) == largest) {
    return(FALSE)
  }
  if (largest > 0.1) {
    return(length(unique(p[p > 0.9 * largest])) >= 20)
  }
  crowded <- is_crowded(p)
  sorted <- !is.unsorted(p)
  signs <- c(
    length(p) >= 20 & (crowded | sorted),
    length(p) >= 30 & has_sharp_edge(stats::qnorm(p / 2, lower.tail = FALSE)),
    length(p) >= 10 & ((crowded & sorted) | (largest < 0.01 & (crowded | sorted))),
    largest < 0.002 & crowded & sorted,
    length(p) >= 30 & ends_at_threshold(p, largest)
  )
  any(signs)
}

customary_thresholds <- c(0.1, 0.05, 0.01, 1e-3, 1e-4, 1e-5, 5e-8)

# Strong results spread over many powers of ten, so even when cut they do not crowd.
ends_at_threshold <- function(p, largest) {
  is_just_below <- largest <= customary_thresholds & largest > 0.8 * customary_thresholds
  any(is_just_below) && length(unique(p[p > largest / 2])) >= 3
}

# A customary threshold at which the p-values thin out abruptly, as when a cut table has kept a few
# other rows. Those of a whole family thin out slowly, unless they take few values.
cliff_in <- function(p) {
  is_cliff <- function(threshold) {
    below <- p[p > 0.6 * threshold & p <= threshold]
    above <- sum(p > threshold & p <= 1.5 * threshold)
    stats::pbinom(above, above + length(below), 0.35) < 1e-5 &&
      length(unique(below)) >= 20 &&
      max(table(below)) <= 0.2 * length(below)
  }
  p <- p[p <= 1.5 * max(customary_thresholds)]
  Find(is_cliff, customary_thresholds)
}

# Of nulls below any threshold, nine in ten are within a factor of ten of it.
is_crowded <- function(p) mean(p > max(p) / 10) >= 0.5

# Whether values are densest at their lower end. For a bell, that end lies far below the quartile.
has_sharp_edge <- function(values, ratio = 0.4) {
  quartiles <- stats::quantile(values, c(0, 0.25, 0.75), names = FALSE)
  isTRUE(quartiles[2] - quartiles[1] < ratio * (quartiles[3] - quartiles[2]))
}

looks_filtered <- function(sketch) {
  sizes <- sketch$effects[is.finite(sketch$effects)]
  least <- min(sizes, Inf)
  # In a whole family, each further estimate is this close to the smallest one time in three.
  at_edge <- length(unique(sizes[sizes <= 1.5 * least]))
  if (least == 0 || at_edge < 8) {
    return(FALSE)
  }
  # Weak tests among estimates that are all large are not what a family of real effects looks like.
  has_gap <- sketch$both_signs && isTRUE(sketch$largest > 0.002)
  (has_gap && has_sharp_edge(log(sizes), 0.6)) ||
    (length(sizes) >= 50 && has_sharp_edge(log(sizes)))
}

# One sketch for the shards of a family.
pooled_sketch <- function(sketches) {
  fields <- c("size", "largest", "p", "effects", "both_signs", "is_cut")
  all <- joined_fields(sketches, fields)
  list(
    size = sum(all$size),
    largest = max(all$largest),
    p = all$p,
    effects = all$effects,
    both_signs = any(all$both_signs),
    is_cut = any(all$is_cut)
  )
}

thinned_sketch <- function(sketch, most) {
  thinned <- function(values) values[spaced_rows(length(values), most)]
  sketch[c("p", "effects")] <- lapply(sketch[c("p", "effects")], thinned)
  sketch
}
