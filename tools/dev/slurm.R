# Runs the vignette's cluster lines on 1000 files, with four workers. Run by slurm.sh.

library(selinf)
set.seed(1)
dir.create("results")
tests <- data.frame(ID = paste0("rs", 1:1e5), BETA = rnorm(1e5, 5 * (runif(1e5) < 0.002)), SE = 1)
tests$P <- 2 * pnorm(-abs(tests$BETA))
parts <- split(tests, rep(1:1000, each = 100))
for (i in seq_along(parts)) {
  write.table(parts[[i]], gzfile(sprintf("results/%04d.regenie.gz", i)), row.names = FALSE)
}
expected <- subset(discover(tests), rejected)

vignette <- readLines(commandArgs(trailingOnly = TRUE))
lines <- vignette[grep("slurm.tmpl", vignette, fixed = TRUE) + 0:2]
found <- eval(str2expression(sub("workers = 100", "workers = 4", lines, fixed = TRUE)))
print(found, n = 3)
submitted <- function() length(system2("squeue", c("--noheader", "--states=all"), stdout = TRUE))
stopifnot(identical(found$table$id, expected$id), submitted() == 4)

# A reader of one's own takes two passes.
found <- discover_shards(Sys.glob("results/*"), function(path) read.table(path, header = TRUE))
stopifnot(identical(found$table$id, expected$id), submitted() == 4 + 8)

cat("One worker is now killed on purpose, which batchtools will report.\n")
dying <- function(shard) if (shard == 3) tools::pskill(Sys.getpid(), tools::SIGKILL) else 0.5
refusal <- tryCatch(discover_shards(1:4, dying), selinf_error_shard = identity)
stopifnot(refusal$position == 3)
cat("Slurm gave the discoveries of discover(), in one job for each worker and pass.\n")
