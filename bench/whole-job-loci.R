# From a GWAS file and a panel to the loci at p <= 0.0001: prints their number, and the peak memory
# in MB. Usage: Rscript bench/whole-job-loci.R PREFIX

options(selinf.progress = FALSE)
prefix <- commandArgs(trailingOnly = TRUE)
loci <- selinf::discover_loci(paste0(prefix, ".assoc"), threshold = 1e-4, ld = prefix)
source("bench/memory.R")
cat(loci$n_rejected, status_mb("VmHWM"), "\n")
