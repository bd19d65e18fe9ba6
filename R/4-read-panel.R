# A reference panel in PLINK 1's three files, and where some variants are in it.

bed_magic <- as.raw(c(0x6c, 0x1b, 0x01))

# The `bed` and the `bim` file, and which people are `counted`. Relatives would make unlinked
# variants look linked, so only the founders count, if there are any.
opened_panel <- function(prefix) {
  prefix <- sub("[.](bed|bim|fam)$", "", check_string(prefix, "ld"), useBytes = TRUE)
  opened <- function(extension) {
    path <- paste0(prefix, ".", extension)
    if (!file_exists(path)) {
      advice <- "`ld` is the prefix of a PLINK 1 fileset, such as `plink2 --make-bed` writes."
      stop_file(path, "does not exist.", advice, "panel")
    }
    readable_file(path)
  }
  files <- lapply(c(bed = "bed", bim = "bim", fam = "fam"), opened)
  if (!identical(readBin(files$bed$path, "raw", 3), bed_magic)) {
    advice <- "Write it again with `plink2 --make-bed`."
    stop_file(files$bed$path, "is not a PLINK 1 .bed file in variant-major order.", advice, "panel")
  }
  lines <- trimws(as_valid_text(readLines(files$fam$path, warn = FALSE, skipNul = TRUE)))
  people <- strsplit(lines[nzchar(lines)], "[ \t]+")
  if (length(people) == 0 || any(lengths(people) < 5)) {
    stop_file(
      files$fam$path,
      "is not a .fam file, which has six fields in each line.",
      NULL,
      "panel"
    )
  }
  is_founder <- vapply(people, function(fields) all(fields[3:4] == "0"), NA)
  c(files, list(counted = as.double(is_founder | !any(is_founder))))
}

# The row in the `panel` of each variant, or NA. It is matched by its id, or else by its place.
panel_rows <- function(panel, ids, places) {
  ids <- as_valid_text(id_text(ids))
  listing <- rs_listed_variants(panel$bim, ids, places$position)
  if (identical(listing$kind, "file_ragged") && listing$value == 6) {
    problem <- "has a position that is not written as a whole number, in line %s."
    stop_file(panel$bim$path, sprintf(problem, counted(listing$position)), "Write 1e+05 as 100000.")
  }
  listing <- from_file(listing, panel$bim, list(width = 6))
  check_bed_size(panel, listing$count)
  codes <- numbered_chromosomes(list(places$chromosome, listing$chromosome, listing$chromosomes))
  if (length(ids) > 0 && !any(codes[[1]] %in% codes[[3]])) {
    stop_other_chromosomes(places$chromosome, listing$chromosomes, "the panel")
  }
  # A complex number holds a place in one value, and is quicker to make than text.
  own <- complex(real = codes[[1]], imaginary = places$position)
  listed <- complex(real = codes[[2]], imaginary = listing$position)
  only_match <- function(keys, among) {
    replace(match(keys, among), keys %in% among[duplicated(among)], NA)
  }
  by_id <- only_match(replace(ids, is_blank(ids), NA), listing$id)
  moved <- which(own != listed[by_id])
  found <- ifelse(is.na(by_id), only_match(own, listed), by_id)
  if (length(moved) > most_moved_share * sum(!is.na(by_id))) {
    stop_other_build(ids[moved[1]], places$position[moved[1]], listing$position[by_id[moved[1]]])
  }
  if (length(ids) >= fewest_to_judge_panel && all(is.na(found))) {
    problem <- "The panel has none of the %s that were found, by id or by position."
    advice <- "Check that both use the same build of the genome."
    stop_selinf("panel", sprintf(problem, counted(length(ids), "variant")), advice)
  }
  listing$row[found]
}

# Within one build, only the odd insertion or deletion is placed differently by two sources.
most_moved_share <- 0.5

# A panel may well lack a few variants, but hardly all of this many.
fewest_to_judge_panel <- 10

check_bed_size <- function(panel, variants) {
  people <- length(panel$counted)
  expected <- length(bed_magic) + variants * ceiling(people / 4)
  if (panel$bed$stamp[1] != expected) {
    problem <- sprintf(
      "has %s, but the %s of its .bim and the %s of its .fam take %s.",
      counted(panel$bed$stamp[1], "byte"),
      counted(variants, "variant"),
      counted(people, "person", "people"),
      counted(expected)
    )
    stop_file(
      panel$bed$path,
      problem,
      "It is truncated, or the three do not belong together.",
      "panel"
    )
  }
}

stop_other_build <- function(id, position, in_panel) {
  problem <- "The panel has most variants elsewhere: %s is at %s in `x`, and at %s in the panel."
  stop_selinf(
    "panel",
    sprintf(problem, quoted(id), counted(position), counted(in_panel)),
    "It seems to be of another build of the genome. Lift one of them over."
  )
}

stop_other_chromosomes <- function(own, others, what) {
  some <- function(names) toString(quoted(utils::head(unique(as_valid_text(names)), 3)))
  problem <- "The chromosomes of `x` are called %s, and none of them is in %s, which has %s."
  advice <- 'A prefix "chr" does not matter, but other names must be the same.'
  stop_selinf("chromosomes", sprintf(problem, some(own), what, some(others)), advice)
}
