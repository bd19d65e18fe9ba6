# Per-spot t tests for the swirl zebrafish arrays of Dudoit and Yang (2003), from the marray package
# or from a folder that holds its swirl.*.spot files. Needs limma. Run from the top folder:
# Rscript data-raw/swirl.R [folder]

source("data-raw/common.R")

folder <- c(commandArgs(trailingOnly = TRUE), system.file("swirldata", package = "marray"))[1]
arrays <- limma::read.maimages(
  sprintf("swirl.%d.spot", 1:4),
  source = "spot",
  path = folder,
  verbose = FALSE
)
arrays$printer <- limma::getLayout(limma::readGAL(file.path(folder, "fish.gal")))

# As in Yekutieli (2012), the arrays are not scaled to each other. Arrays 1 and 3 are dye swaps.
ratios <- sweep(
  limma::normalizeWithinArrays(arrays, method = "printtiploess")$M,
  2,
  c(-1, 1, -1, 1),
  "*"
)
save_data(t_table(rowMeans(ratios), apply(ratios, 1, sd) / 2, 3), "swirl")
