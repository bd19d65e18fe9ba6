test_that("a VCF may have any number of lines of metadata", {
  rows <- sprintf("1\t%d\tv%1$d\tA\tG\t.\tPASS\t.\tLP\t%s", 1:20, c(8.7, 6.2, rep(0.3, 18)))
  for (count in c(99, 100, 120, 6000)) {
    metadata <- sprintf("##contig=<ID=c%d>", seq_len(count))
    hits <- discover(saved(c(metadata, paste(c(vcf_header, "study"), collapse = "\t"), rows)))
    expect_equal(c(hits$n_rejected, hits$n), c(2, 20))
  }
  expect_error(read_results(saved(metadata)), class = "selinf_error_file")
})

test_that("a header at the end of the lines first searched is fitted to its rows", {
  path <- saved(c(rep("# a remark", 99), "beta p", "a 1 0.5", "b 2 0.25"))
  expect_identical(read_results(path)$id, c("a", "b"))
})

test_that("a row is not the header because its id reads like a name for p-values", {
  taxa <- c("Unassigned", sprintf("k__K;p__P%d;c__C", 2:6))
  table <- data.frame(kw.ep = 1:6 / 10, kw.eBH = 0.6, row.names = taxa)
  for (quote in c(TRUE, FALSE)) {
    utils::write.csv(table, path <- tempfile(), quote = quote)
    expect_error(read_results(path), '"kw.ep" and "kw.eBH"', class = "selinf_error_no_p_values")
    expect_identical(read_results(path, c(p = "kw.ep"))$id, taxa)
  }
  expect_equal(read_results(saved(c("id,1,2,p", "a,3,4,0.5")))$p, 0.5)
})
