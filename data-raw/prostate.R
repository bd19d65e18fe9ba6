# Per-gene t tests for the prostate study of Singh et al. (2002), from the sda package or from a
# folder that holds its singh2002.rda. Run from the top folder: Rscript data-raw/prostate.R [folder]

source("data-raw/common.R")

folder <- commandArgs(trailingOnly = TRUE)
if (length(folder) > 0) {
  load(file.path(folder, "singh2002.rda"))
} else {
  data("singh2002", package = "sda")
}

cancer <- singh2002$x[singh2002$y == "cancer", ]
healthy <- singh2002$x[singh2002$y == "healthy", ]
df <- nrow(cancer) + nrow(healthy) - 2
squares <- function(x) colSums(sweep(x, 2, colMeans(x))^2)
se <- sqrt((squares(cancer) + squares(healthy)) / df * (1 / nrow(cancer) + 1 / nrow(healthy)))
save_data(t_table(colMeans(cancer) - colMeans(healthy), se, df), "prostate")
