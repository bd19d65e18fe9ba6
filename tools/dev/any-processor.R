# The ranking must give the bits of p.adjust(), and the reader those that were written. Run under
# emulation by check-platforms.sh.

library(selinf)
set.seed(1)
uniform <- runif(3e5)
for (p in list(
  uniform,
  round(uniform, 2),
  uniform^40,
  0.01 + 1e-9 * uniform,
  c(NA, uniform[1:999])
)) {
  for (method in c("BH", "holm", "hochberg")) {
    stopifnot(identical(p_adjust(p, method), p.adjust(p, method)))
  }
}

tests <- data.frame(id = paste0("a, ", 1:1e5), p = uniform[1:1e5]^1.5, count = sample(1e5))
lines <- with(tests, c("id,p,count", sprintf('"%s",%.17g,%d', id, p, count)))
expected <- tests$id[p.adjust(tests$p, "BH") <= 0.05]
for (open in list(file, gzfile, bzfile, xzfile)) {
  writeLines(lines, connection <- open(path <- tempfile(), "w"))
  close(connection)
  stopifnot(
    identical(c(read_results(path))[names(tests)], c(tests)),
    identical(discover_shards(path)$table$id, expected)
  )
}
cat("The same bits, and the same", length(expected), "discoveries.\n")
