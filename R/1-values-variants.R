# The columns that say where a variant is, and which alleles it has.

allele_names <- list(
  c("REF", "other_allele", "ALLELE0", "A2", "Allele2"),
  c("ALT", "effect_allele", "A1", "ALLELE1")
)

place_names <- list(
  chromosome = c("CHROM", "X.CHROM", "CHR", "chromosome"),
  position = c("POS", "BP", "GENPOS", "position", "base_pair_location", "ps")
)

variant_place <- function(table) {
  first <- function(names) utils::head(unname(find_columns(names, names(table))), 1)
  c(first(place_names$chromosome), first(place_names$position))
}

# The chromosome, the start and the end of a peak or a region, if the table has all three.
region_place <- function(table) {
  wanted <- list(
    c(place_names$chromosome, "seqnames"),
    c("start", "chromStart"),
    c("end", "chromEnd")
  )
  found <- vapply(wanted, function(names) unname(find_columns(names, names(table))[1]), 0L)
  if (!anyNA(found)) found
}

variant_id_names <- c("variant_id", "variant", "var_id", "rsid", "rsids", "SNP", "snps", "snpid")

# Small whole numbers are their own codes.
chromosome_codes <- function(column) {
  if (is.factor(column)) {
    return(list(names = levels(column), codes = as.integer(column)))
  }
  extent <- if (is.numeric(column)) {
    suppressWarnings(c(min(column, na.rm = TRUE), max(column, na.rm = TRUE)))
  }
  if (is.integer(column) && extent[1] >= 1 && extent[2] %in% 1:1000) {
    return(list(names = seq_len(extent[2]), codes = column))
  }
  distinct <- distinct_text(column)
  list(names = distinct$values, codes = as.integer(distinct$codes))
}

# The chromosome_codes() of several columns, with their names in one spelling.
respelt_chromosomes <- function(columns) {
  coded <- lapply(columns, chromosome_codes)
  spelt <- lapply(coded, function(coded) {
    used <- tabulate(coded$codes, length(coded$names)) > 0
    names <- sub("^(CHR)?0*(.)", "\\2", toupper(as_valid_text(coded$names)))
    replace(sub("^M$", "MT", names), !used | is_blank(names), NA)
  })
  # PLINK numbers the human X as 23, but other species have both an X and a chromosome 23.
  has <- function(name) vapply(spelt, function(names) name %in% names, NA)
  if (any(has("X")) && !any(has("X") & has("23"))) {
    spelt <- lapply(spelt, function(names) replace(names, names %in% "23", "X"))
  }
  Map(function(names, coded) list(names = names, codes = coded$codes), spelt, coded)
}

# Numbers first, and then the sex chromosomes, the mitochondrion and any others.
chromosome_order <- function(names) {
  number <- suppressWarnings(as.double(names))
  order(number, match(toupper(names), c("X", "Y", "XY", "M", "MT")), names, method = "radix")
}

# Several columns of chromosomes, as ranks in the chromosome_order() of all their names together.
numbered_chromosomes <- function(columns) {
  coded <- respelt_chromosomes(columns)
  names <- setdiff(as.character(joined_field(coded, "names")), NA)
  names <- names[chromosome_order(names)]
  lapply(coded, function(coded) match(coded$names, names)[coded$codes])
}
