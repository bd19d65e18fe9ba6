# What the printout, methods_text() and augment() say of loci and regions.

# As "10 loci among 635,547 tests".
loci_found <- function(x) {
  if (has_clumps(x)) {
    sprintf("%s among %s", counted(x$n_rejected, "locus", "loci"), tests_counted(x))
  } else {
    sprintf("%s found among %s", counted(x$n_rejected, "region"), counted(x$n))
  }
}

bases_text <- function(bases) {
  if (is.infinite(bases)) {
    return("any distance")
  }
  unit <- sum(bases >= c(1e3, 1e6))
  paste(number_text(bases / 1000^unit), c("bases", "kb", "Mb")[unit + 1])
}

clump_rule <- function(loci) {
  linked <- if (!is.null(loci[["r2"]])) sprintf(" and at r2 >= %s", number_text(loci$r2))
  paste0("within ", bases_text(loci$distance), " of its lead", linked)
}

loci_notes <- function(x) {
  loci <- x[["loci"]]
  if (has_clumps(x)) {
    weakest <- max(x$variants$table$p[x$positions$members], 0)
    return(c(
      sprintf(
        "They hold %s, each %s.",
        counted(nrow(x$members), "significant variant"),
        clump_rule(loci)
      )[x$n_rejected > 0],
      if (isTRUE(weakest > x$cutoff)) {
        sprintf(
          "The cut-off is for the leads. The other variants have p up to %s.",
          rounded(weakest)
        )
      },
      without_ld_sentence(loci)
    ))
  }
  if (has_regions(x)) {
    left_out <- c(
      if (nrow(x$table) > x$n) paste(counted(nrow(x$table) - x$n, "region"), "with no test"),
      if (loci$n_outside > 0) paste(counted(loci$n_outside, "test"), "in no region")
    )
    tests <- counted(x$variants$n - loci$n_outside, "test")
    c(
      sprintf("Each has the Simes p-value of its own tests. All the regions hold %s.", tests),
      if (length(left_out) > 0) sprintf("Left out: %s.", listed(left_out, "and"))
    )
  }
}

without_ld_sentence <- function(loci) {
  if (isTRUE(loci$n_without_ld > 0)) {
    lacking <- counted(loci$n_without_ld, "significant variant")
    sprintf("For %s the panel has no LD, so distance alone decided.", lacking)
  }
}

bunching_note <- function(x) {
  count <- bunched_clumps(x)
  if (!is.null(count)) {
    note <- "They lie in only %s, and the guarantee is not for loci: use `discover_loci()`."
    sprintf(note, counted(count, "locus", "loci"))
  }
}

loci_sentences <- function(x) {
  if (has_clumps(x)) {
    c(
      sprintf("We clumped the variants, each %s.", clump_rule(x$loci)),
      if (!is.null(x$loci[["r2"]])) "We computed r2 from a reference panel.",
      without_ld_sentence(x$loci),
      paste(
        "We then tested the leads, and corrected for all the variants (Brzyski, Peterson, Sobczyk,",
        "Candes, Bogdan and Sabatti 2017)."
      )
    )
  } else if (has_regions(x)) {
    "We gave each region the Simes p-value of its tests (Benjamini and Heller 2007)."
  }
}

# A row for each variant in a locus that was found. A variant in several regions is given to the
# strongest. The column `p` tells apart the variants that share an id.
member_table <- function(x) {
  locus <- match(x$members$locus, x$table$id)
  kept <- order(x$table$log_p[locus])
  kept <- kept[!duplicated(x$positions$members[kept])]
  rows <- x$positions$members[kept]
  members <- table_rows(x$members, kept)
  members$p <- x$variants$table$p[rows]
  members$is_lead <- rows == x$positions$leads[locus[kept]]
  members$locus_p_adjusted <- x$table$p_adjusted[locus[kept]]
  members
}
