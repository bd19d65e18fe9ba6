# The Manhattan plot as a scene: see scene_of().

manhattan_scene <- function(x, labels, limits) {
  loci <- x
  x <- as_variants(x)
  genome <- genome_layout(plotted_places(x), from_zero = !is.null(x$shards))
  limits$xlim <- limits$xlim %||% c(0, genome$end)
  peaks <- if (!is.null(x[["loci"]])) {
    utils::head(unique(loci$positions$leads[strongest_rows(loci, Inf)]), labels)
  } else {
    peak_rows(x, genome$along, labels, apart = abs(diff(limits$xlim)) / 200)
  }
  scene <- scatter_scene(x, list(values = genome$along), strength_axis(x), limits, peaks)
  is_even <- genome$rank[genome$codes[scene$points$row]] %% 2 == 0
  scene$points$kind[scene$points$kind == "rest" & is_even] <- "dark"
  scene$frame[c("xlab", "ylab")] <- list(genome$axis$name, "-log10(p)")
  c(scene, cutoff_level(x), list(ticks = genome$axis[c("at", "labels")]))
}

plotted_places <- function(x) {
  at <- place_columns(x$table, x[["loci"]]$columns)
  if (is.null(at)) {
    advice <- "Give the table the columns `chromosome` and `position`."
    stop_unplottable("A Manhattan plot", "chromosomes and positions", advice)
  }
  places_of(x$table, at)
}

# A locus is drawn with a flank on each side. The flank is as wide as the locus, and at least this
# many bases.
least_flank <- 1e5

locus_scene <- function(x, labels, limits, locus) {
  found <- if (!is.null(x[["loci"]])) which(x$table$rejected)
  if (length(found) == 0) {
    stop_unplottable("A plot of a locus", "a locus", "`discover_loci()` finds them.")
  }
  ids <- id_text(x$table$id[found])
  row <- if (is.null(locus)) by_strength(x, found)[1] else found[chosen_rows(locus, ids, "locus")]
  if (length(row) != 1) {
    stop_argument("locus", "the id or the position of one locus", locus)
  }
  own <- as.list(table_rows(x$table, row))
  variants <- as_variants(x)
  places <- plotted_places(variants)
  flank <- max(
    own$end - own$start,
    least_flank,
    if (is.finite(x$loci$distance %||% NA)) x$loci$distance
  )
  limits$xlim <- limits$xlim %||% (c(max(own$start - flank, 0), own$end + flank) / 1e6)
  codes <- numbered_chromosomes(list(places$chromosome, own$chromosome))
  megabases <- places$position / 1e6
  near <- which(
    codes[[1]] == codes[[2]] & megabases >= min(limits$xlim) & megabases <= max(limits$xlim)
  )
  shown <- table_rows(variants$table, near)
  shown$rejected <- near %in% x$positions$members[x$members$locus == own$id]
  variants$table <- shown
  lead <- utils::head(which(near == x$positions$leads[row]), labels)
  scene <- scatter_scene(
    variants,
    list(values = megabases[near]),
    # The peak is what this plot is for, so it is never left out.
    replace(strength_axis(variants), "cap", list(NULL)),
    limits,
    lead
  )
  chromosome <- sub("^chr", "", as_valid_text(own$chromosome), ignore.case = TRUE)
  scene$frame[c("xlab", "ylab", "main")] <- list(
    sprintf("Position on chromosome %s (Mb)", chromosome),
    "-log10(p)",
    sprintf("%s: %s", id_text(own$id), counted(own$size, "variant"))
  )
  legend <- c(found = if (has_clumps(x)) "In this locus" else "In this region", rest = "Others")
  c(
    scene,
    cutoff_level(x),
    list(legend = legend, upright = if (has_regions(x)) c(own$start, own$end) / 1e6)
  )
}

# Where each row lies `along` the chromosomes, laid end to end in their natural order. A table of a
# few rows does not show where a chromosome starts, so `from_zero` starts each at position 0.
genome_layout <- function(places, from_zero) {
  chromosomes <- chromosome_codes(places$chromosome)
  position <- places$position
  extent <- native(rs_group_ranges(position, chromosomes$codes, length(chromosomes$names)))
  if (from_zero) {
    extent$least[is.finite(extent$least)] <- 0
  }
  names <- sub("^chr", "", as_valid_text(chromosomes$names), ignore.case = TRUE)
  is_used <- is.finite(extent$least) & !is.na(names)
  in_order <- chromosome_order(names)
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
