# The Manhattan plot as a scene: see scene_of().

manhattan_scene <- function(x, labels, limits) {
  genome <- genome_layout(x$table, from_zero = !is.null(x$shards))
  limits$xlim <- limits$xlim %||% c(0, genome$end)
  peaks <- peak_rows(x, genome$along, labels, apart = abs(diff(limits$xlim)) / 200)
  scene <- scatter_scene(x, list(values = genome$along), strength_axis(x), limits, peaks)
  is_even <- genome$rank[genome$codes[scene$points$row]] %% 2 == 0
  scene$points$kind[scene$points$kind == "rest" & is_even] <- "dark"
  scene$frame[c("xlab", "ylab")] <- list(genome$axis$name, "-log10(p)")
  c(scene, cutoff_level(x), list(ticks = genome$axis[c("at", "labels")]))
}

# Where each row lies `along` the chromosomes, laid end to end in their natural order. A few rows
# do not show where a chromosome starts, so then each is drawn `from_zero`.
genome_layout <- function(table, from_zero) {
  place <- variant_place(table)
  if (length(place) != 2) {
    advice <- "Give the table the columns `chromosome` and `position`."
    stop_unplottable("A Manhattan plot", "chromosomes and positions", advice)
  }
  chromosomes <- chromosome_codes(table[[place[1]]])
  position <- bare(as_numbers(table[[place[2]]], names(table)[place[2]]))
  extent <- native(rs_group_ranges(position, chromosomes$codes, length(chromosomes$names)))
  if (from_zero) {
    extent$least[is.finite(extent$least)] <- 0
  }
  names <- sub("^chr", "", as_valid_text(chromosomes$names), ignore.case = TRUE)
  is_used <- is.finite(extent$least) & !is.na(names)
  number <- suppressWarnings(as.double(names))
  in_order <- order(number, match(toupper(names), c("X", "Y", "XY", "M", "MT")), names)
  in_order <- in_order[is_used[in_order]]
  lengths <- (extent$greatest - extent$least)[in_order]
  room <- lengths + max(sum(lengths), 1) * 0.1 / max(length(lengths), 24)
  starts <- cumsum(room) - room
  rank <- match(seq_along(names), in_order)
  list(
    along = position + (starts[rank] - extent$least)[chromosomes$codes],
    end = max(starts + lengths, 1),
    codes = chromosomes$codes,
    rank = rank,
    axis = if (length(in_order) == 1) {
      position_axis(names[in_order], extent$least[in_order], extent$greatest[in_order])
    } else {
      list(name = "Chromosome", at = starts + lengths / 2, labels = names[in_order])
    }
  )
}

position_axis <- function(chromosome, first, last) {
  positions <- pretty(c(first, last))
  list(
    name = sprintf("Position on chromosome %s (Mb)", chromosome),
    at = positions - first,
    labels = format(positions / 1e6, digits = 12, scientific = FALSE, trim = TRUE)
  )
}

# The strongest discovery of each of the strongest peaks.
peak_rows <- function(x, along, count, apart) {
  left <- strongest_rows(x, 1e5)
  left <- left[!is.na(along[left])]
  peaks <- integer()
  while (length(left) > 0 && length(peaks) < count) {
    peaks <- c(peaks, left[1])
    left <- left[abs(along[left] - along[left[1]]) > apart]
  }
  peaks
}
