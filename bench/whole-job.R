# The whole job in R: prints the number of BH's discoveries at 0.05 in a GWAS file, and the peak
# memory in MB. Usage: Rscript bench/whole-job.R table|shards|loci|fread FILE

with_fread <- function(path) {
  table <- data.table::fread(path, showProgress = FALSE, nThread = parallel::detectCores())
  # A p-value below 1e-308 makes text of its column.
  adjusted <- p.adjust(as.numeric(table$p_value), "BH")
  nrow(table[adjusted <= 0.05, ])
}

options(selinf.progress = FALSE)
path <- commandArgs(trailingOnly = TRUE)[2]
found <- switch(
  commandArgs(trailingOnly = TRUE)[1],
  table = selinf::discover(selinf::read_results(path))$n_rejected,
  shards = selinf::discover_shards(path)$n_rejected,
  loci = nrow(selinf::discover_loci(path)$variants$table),
  fread = with_fread(path)
)
source("bench/memory.R")
cat(found, status_mb("VmHWM"), "\n")
