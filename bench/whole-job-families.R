# From a file of pairs to the genes with an eQTL: prints their number, and the peak memory in MB.
# Usage: Rscript bench/whole-job-families.R FILE

options(selinf.progress = FALSE)
genes <- selinf::discover_families(commandArgs(trailingOnly = TRUE), "phenotype_id")
source("bench/memory.R")
cat(sum(genes$families$selected), status_mb("VmHWM"), "\n")
