#' Discover loci or regions, and not single variants
#'
#' A genetic study reports loci. A real locus brings many significant variants and a false one few,
#' so an FDR of 5% among the variants can be 20% among the loci. This function tests the unit that
#' is reported: clumps of variants around a lead variant, or regions that were fixed beforehand.
#'
#' @section Clumps:
#' The variant with the smallest p-value leads a clump, with ties going to the earlier position. The
#' clump takes every variant within `distance` of the lead on its chromosome. With `ld`, it takes
#' only those whose \eqn{r^2} with the lead is `r2` or more. The remaining variant with the smallest
#' p-value leads the next clump. The method then runs on the leads, but with `n` equal to the number
#' of all the variants (Brzyski and others 2017).
#'
#' A locus is false if its lead has no association at all. It is true even if its lead only tags a
#' causal variant. Bonferroni, Holm, BY and a threshold keep their guarantees for loci. BH has no
#' proven guarantee, since a smaller p-value can merge two clumps, but it held its level in
#' simulations on real linkage.
#'
#' Only the variants that the method would reject on their own are clumped, which gives the same
#' loci as clumping them all. So `start`, `end`, `size` and `members` describe only those variants,
#' and each of those variants needs a position. A test that covers a range of positions is placed at
#' its middle.
#'
#' @section The panel:
#' `ld` is a PLINK 1 fileset of people with the study's ancestry, in the study's build of the
#' genome. Only the genotypes that are needed are read. As in `plink --clump`, \eqn{r^2} is computed
#' from the most likely haplotype frequencies among the founders (Hill 1974). All chromosomes are
#' taken as diploid.
#'
#' Variants are matched to the panel by id, or else by position. A variant that the panel lacks is
#' clumped by distance alone, and the printout says how many of these there are. A variant that does
#' not vary in the panel is linked with no other, as in PLINK.
#'
#' @section Regions:
#' Each region gets the Simes p-value of the tests that overlap it, and the method runs on the
#' regions' p-values (Benjamini and Heller 2007). Regions may overlap. They must be chosen without
#' regard to these p-values, so merged peaks or clumps will not do. A region is false if all its
#' tests are null. The table must have all the tests. A region's exact p-value needs every test in
#' the region, so with `regions` files are read whole.
#'
#' In a table or a `GRanges`, a region includes its `start` and its `end`. A BED file counts from 0
#' and leaves out its end. Moving windows start at 1, and those with no test are left out. `"chr1"`
#' and `"1"` are one chromosome.
#'
#' @section What follows:
#' [confint()][ci_adjust] gives intervals for the \eqn{L} leads, and each interval may miss with
#' probability \eqn{L \alpha} divided by the number of all the tests. [sabayes()] corrects the
#' leads' estimates. It learns its prior from all the variants if `x` was a table. A streamed file
#' keeps only the significant variants, which give a rougher prior, so for effect sizes pass
#' `read_results(file)`. [plan_follow_up()] and [r_values()] count loci.
#' [augment()][augment.selinf_discoveries] says which locus each variant is in. `plot()`
#' marks the loci along the genome, and `plot(x, "locus", locus = )` shows one.
#'
#' @param x A table (see [selinf-tables]), a `GRanges`, or the paths of one file or several, such as
#'   one for each chromosome. Files are streamed as [discover_shards()] streams them, on your
#'   `future::plan()`. The rows may be in any order.
#' @param method `"BH"`, `"BY"`, `"holm"` or `"bonferroni"`.
#' @param n The number of all the variants, if `x` has only some. It cannot be used with `regions`.
#' @param distance How far a clump reaches on each side of its lead, in bases.
#' @param ld The path of a PLINK 1 fileset, without `.bed`.
#' @param r2 The least squared correlation with its lead that a member must have.
#' @param regions In place of clumps: a table with a chromosome, `start` and `end`, a `GRanges`, the
#'   path of a BED file, or `c(width = , step = )` for moving windows.
#' @param columns As in [discover()], and it may also name the `chromosome` and the `position`.
#' @inheritParams discover
#' @return A `selinf_discoveries` (see [discover()]) with a row for each locus that was found, or
#'   for each region. Beside the usual columns it has the id of the `lead`, its `chromosome` and
#'   `position`, the `start`, `end` and `size` of the locus or region, and the lead's own columns. A
#'   locus has its lead's `id`, or the lead's chromosome and position if that id is blank. A region
#'   has its own `id` and `p`, and its lead's estimate.
#'
#'   The field `members` lists the variants in the loci or regions that were found, with the `id`
#'   and the `locus` of each.
#' @references Brzyski D, Peterson CB, Sobczyk P, Candes EJ, Bogdan M, Sabatti C (2017). Controlling
#'   the rate of GWAS false discoveries. *Genetics* 205, 61-75.
#'
#'   Benjamini Y, Heller R (2007). False discovery rates for spatial signals. *Journal of the
#'   American Statistical Association* 102, 1272-1281.
#'
#'   Hill WG (1974). Estimation of linkage disequilibrium in randomly mating populations. *Heredity*
#'   33, 229-239.
#' @examples
#' set.seed(1)
#' peaks <- rowSums(7 * exp(-abs(outer(1:5000, c(800, 2100, 4300), `-`)) / 10))
#' study <- data.frame(SNP = paste0("rs", 1:5000), CHR = rep(1:2, each = 2500), BP = 1e4 * 1:2500)
#' study$P <- 2 * pnorm(-abs(rnorm(5000, peaks)))
#' loci <- discover_loci(study)
#' loci
#' plot(loci)
#' plot(loci, "locus")
#'
#' discover_loci(study, regions = c(width = 1e6, step = 5e5))
#' @export
discover_loci <- function(
  x,
  method = "BH",
  alpha = 0.05,
  n = NULL,
  ...,
  distance = 5e5,
  ld = NULL,
  r2 = 0.1,
  regions = NULL,
  threshold = NULL,
  columns = NULL,
  scale = NULL
) {
  check_no_dots(...)
  if (missing(x)) {
    stop_required("x")
  }
  alpha <- check_proportion(alpha, "alpha")
  procedure <- plain_procedure(method, !missing(method), threshold, methods_with("loci"))
  columns <- if (!is.null(columns)) check_columns(columns, c(roles, place_roles))
  is_place <- names(columns) %in% place_roles
  source <- list(x = x, columns = if (!all(is_place)) columns[!is_place], scale = scale)
  source$places <- columns[is_place]
  if (is.null(regions)) {
    settings <- clump_settings(distance, ld, r2, has_r2 = !missing(r2))
    return(discover_clumps(source, procedure, alpha, n, settings))
  }
  given <- c(n = !is.null(n), distance = !missing(distance), ld = !is.null(ld), r2 = !missing(r2))
  if (any(given)) {
    stop_selinf(
      "argument",
      sprintf("`%s` is for clumps, and not for `regions`.", names(which(given))[1])
    )
  }
  discover_regions(source, procedure, alpha, regions)
}

clump_settings <- function(distance, ld, r2, has_r2) {
  if (has_r2 && is.null(ld)) {
    stop_selinf("argument", "`r2` needs a panel of genotypes, in `ld`.")
  }
  list(
    distance = check_number(
      distance,
      "distance",
      function(x) x >= 0,
      "a number of bases, 0 or more"
    ),
    r2 = if (!is.null(ld)) {
      check_number(r2, "r2", function(x) x > 0 && x <= 1, "above 0 and at most 1")
    },
    panel = if (!is.null(ld)) opened_panel(ld)
  )
}

discover_clumps <- function(source, procedure, alpha, n, settings) {
  found <- if (names_files(source$x)) {
    check_shards(source$x, read_results)
    discover_in_shards(source$x, read_results, procedure, alpha, n, source$columns, source$scale)
  } else {
    discover_in(with_size(as_family(source$x, source$columns, source$scale), n), procedure, alpha)
  }
  variants <- found$result
  rows <- which(variants$table$rejected)
  candidates <- table_rows(without_verdict(variants$table), rows)
  at <- required_place_columns(candidates, source$places)
  clumps <- clumps_of(candidates, at, settings)
  leads <- clumps$order[clumps$lead[clumps$order] == clumps$order]
  family <- new_family(table_rows(candidates, leads), found$family$facts, coverage = "part")
  result <- discover_in(family, procedure, alpha)$result
  leads <- leads[result$table$rejected]
  members <- clumps$order[clumps$lead[clumps$order] %in% leads]
  locus <- match(clumps$lead[members], leads)
  places <- clumps$places
  span <- function(ends) native(rs_group_ranges(ends[members], locus, length(leads)))
  extent <- list(
    start = span(places$start)$least,
    end = span(places$end)$greatest,
    size = tabulate(locus, length(leads))
  )
  lead <- lapply(places[place_roles], `[`, leads)
  lead <- c(list(lead = lead_names(candidates$id[leads], lead)), lead)
  result$table$id[result$table$rejected] <- lead$lead
  result$table <- loci_table(discovered_rows(result), c(lead, extent), names(candidates)[at])
  result$members <- new_table(list(id = candidates$id[members], locus = lead$lead[locus]))
  result$n_missing <- variants$n_missing
  result$loci <- c(
    list(kind = "clumps", columns = source$places, n_without_ld = clumps$n_without_ld),
    settings[c("distance", "r2")]
  )
  with_guarantee(with_variants(result, variants, rows[members], rows[leads]), family)
}

# A lead that has no name, or shares it with another, goes by its place.
lead_names <- function(ids, places) {
  at <- which(is_blank(ids) | ids %in% ids[duplicated(ids)])
  if (length(at) == 0) {
    return(ids)
  }
  parts <- lapply(unname(places), function(part) id_part(part[at]))
  make.unique(replace(id_text(ids), at, do.call(paste, c(parts, sep = ":"))))
}

without_verdict <- function(table) table[!names(table) %in% verdict_columns]

# Each variant's `lead`, the variants' `order` along the genome, and their `places`.
clumps_of <- function(table, at, settings) {
  places <- places_of(table, at)
  codes <- numbered_chromosomes(list(places$chromosome))[[1]]
  refuse_unplaced(places, codes, table$id, "significant variant")
  order <- order(codes, places$position, id_text(table$id), method = "radix")
  sorted <- list(chromosome = as.double(codes), position = places$position, log_p = table$log_p)
  panel <- settings$panel
  linkage <- if (!is.null(panel)) {
    row <- as.double(panel_rows(panel, table$id, places))[order]
    list(name = panel$bed$name, counted = panel$counted, row = row, r2 = settings$r2)
  }
  found <- rs_clump(lapply(sorted, `[`, order), settings$distance, linkage)
  found <- if (is.null(panel)) native(found) else from_file(found, panel$bed)
  list(
    lead = replace(order, order, order[found$lead]),
    order = order,
    places = places,
    n_without_ld = if (!is.null(panel)) sum(found$has_genotypes == 0)
  )
}

# The `added` columns go after the verdict columns. A `copied` column is dropped if it has the
# standard name for a chromosome or a position.
loci_table <- function(table, added, copied) {
  columns <- as.list(table)
  is_standard <- names(columns) %in% c(roles, verdict_columns)
  is_copy <- names(columns) %in% intersect(copied, place_roles)
  with_own_columns(c(columns[is_standard], added), columns[!is_standard & !is_copy])
}

# The plots and the priors need the variants. Variant ids may repeat, so the `members` and the
# `leads` are recorded by their row numbers among the variants.
with_variants <- function(result, variants, members, leads) {
  result$positions <- list(members = members, leads = leads)
  kept <- unclass(variants)[intersect(
    c("table", "facts", "n", "shards", "p_counts", "histogram"),
    names(variants)
  )]
  kept$table <- without_verdict(kept$table)
  kept$table$rejected <- replace(logical(nrow(kept$table)), members, TRUE)
  replace(result, "variants", list(kept))
}

loci_kind <- function(x) if (inherits(x, "selinf_discoveries")) x[["loci"]]$kind
has_clumps <- function(x) identical(loci_kind(x), "clumps")
has_regions <- function(x) identical(loci_kind(x), "regions")

# Turns a result for loci into a result for their variants. Any other result is returned unchanged.
as_variants <- function(x) replace(x, names(x[["variants"]]), x[["variants"]])

# Discoveries count as bunched if there are at least `fewest_bunched` of them, and they form at most
# `bunched_share` times as many clumps at the default distance. The audit measures how often
# scattered discoveries are called bunched, and how often linked ones are not.
fewest_bunched <- 5
bunched_share <- 0.5
bunched_distance <- 5e5

# For an ordinary result with a row for each test, the number of clumps that its discoveries form.
# NULL if they are not bunched.
bunched_clumps <- function(x) {
  is_plain <- is.null(x[["loci"]]) && is.null(x[["grouped_by"]]) && x$n_rejected >= fewest_bunched
  at <- if (is_plain) place_columns(x$table)
  if (is.null(at)) {
    return(NULL)
  }
  found <- table_rows(
    x$table[c(match(c("id", "log_p"), names(x$table)), at)],
    which(x$table$rejected)
  )
  at[] <- 2 + seq_along(at)
  settings <- list(distance = bunched_distance)
  clumps <- tryCatch(clumps_of(found, at, settings), selinf_error = function(unplaced) NULL)
  count <- length(unique(clumps$lead))
  if (count > 0 && count <= bunched_share * x$n_rejected) count
}
