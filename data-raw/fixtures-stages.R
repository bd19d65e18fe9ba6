# Stores what stageR, ACAT and TreeBH return on seeded input, with their versions. The first two
# must be installed. TreeBH is no package, so give the folder of its repository. Run from the top
# folder: Rscript data-raw/fixtures-stages.R FOLDER

folder <- commandArgs(trailingOnly = TRUE)
library(qvalue)
tree_bh <- new.env()
for (file in list.files(file.path(folder, "R"), full.names = TRUE)) {
  sys.source(file, tree_bh)
}

set.seed(30)
p_of <- function(means) signif(pnorm(-rnorm(length(means), means)), 6)
genes <- sprintf("g%02d", 1:60)
sizes <- sample(2:6, 60, TRUE)
is_real <- runif(60) < 0.4
transcripts <- data.frame(id = paste0("t", seq_len(sum(sizes))), gene = rep(genes, sizes))
transcripts$p <- p_of(3 * rep(is_real, sizes) * (runif(sum(sizes)) < 0.7))
screen <- setNames(p_of(3.5 * is_real), genes)

for (method in c("dte", "dtu")) {
  confirmation <- matrix(transcripts$p, dimnames = list(transcripts$id, "transcript"))
  stages <- stageR::stageRTx(screen, confirmation, FALSE, transcripts[c("id", "gene")])
  stages <- stageR::stageWiseAdjustment(stages, method, 0.05)
  adjusted <- stageR::getAdjustedPValues(stages, onlySignificantGenes = FALSE, order = FALSE)
  transcripts[[method]] <- adjusted$transcript[match(transcripts$id, adjusted$txID)]
}
transcripts$cauchy <- ave(transcripts$p, transcripts$gene, FUN = ACAT::ACAT)

# Each column numbers its groups from 1, in the order of the rows.
random_tree <- function(depth) {
  split_up <- function(codes, parts) sort(as.integer(factor(10 * codes + sample(parts, 90, TRUE))))
  groups <- Reduce(split_up, c(8, 3, 2)[seq_len(depth)], numeric(90), accumulate = TRUE)
  groups <- do.call(cbind, groups[-1])
  p <- p_of(3 * (groups[, 1] %% 2) * (runif(90) < 0.5))
  selected <- tree_bh$get_TreeBH_selections(p, cbind(groups, 1:90), rep(0.1, depth + 1))
  list(p = p, groups = groups, selected = unname(selected == 1))
}

versions <- c(
  vapply(c(stageR = "stageR", ACAT = "ACAT"), function(peer) format(packageVersion(peer)), ""),
  TreeBH = system2("git", c("-C", folder, "rev-parse --short HEAD"), stdout = TRUE)
)
trees <- lapply(rep(2:3, 3), random_tree)
record <- mget(c("versions", "transcripts", "screen", "trees"))
saveRDS(record, "tests/testthat/fixtures/stages.rds", compress = "xz", version = 2)
