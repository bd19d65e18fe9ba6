plain <- readLines(sample_file("plain.csv"))

test_that("five tools' formats read as the same family", {
  expected <- read.csv(sample_file("expected.csv"))
  for (name in c(
    "plain.csv",
    "gwas-ssf.tsv",
    "metal.tbl",
    "plink2.glm.logistic",
    "step2.regenie"
  )) {
    found <- discover(read_results(sample_file(name)))
    rows <- expected[expected$id %in% found$table$id, ]
    expect_equal(found$n, sum(!is.na(expected$log10_p)))
    expect_identical(
      found$table[c("id", "rejected")],
      data.frame(id = rows$id, rejected = rows$rejected)
    )
    expect_close(found$table[c("estimate", "se")], rows[c("estimate", "se")], absolute = 1e-6)
    expect_close(found$table$log_p / log(10), rows$log10_p, absolute = 1e-5)
    expect_equal(nrow(sabayes(found)), found$n_rejected)
  }
  expect_says(discover(read_results(sample_file("plink2.glm.logistic"))), 'TEST = "ADD"')
})

test_that("a file reads the same however it was saved", {
  clean <- as.data.frame(read_results(saved(plain)))
  text <- paste0(plain, "\r\n", collapse = "")
  variants <- list(
    c(as.raw(c(0xef, 0xbb, 0xbf)), charToRaw(text)),
    iconv(text, "UTF-8", "UTF-16", toRaw = TRUE)[[1]],
    iconv(text, "UTF-8", "UTF-16BE", toRaw = TRUE)[[1]],
    chartr(",.", ";,", plain),
    c("P values of the study,,,", "", plain),
    append(plain, c("", ",,,", "  "), 5),
    c(toupper(plain[1]), plain[-1]),
    c("## made by a tool", plain),
    packed(plain),
    c(packed(plain[1:9]), packed(plain[-(1:9)]))
  )
  for (variant in variants) {
    expect_equal(as.data.frame(read_results(saved(variant))), clean)
  }
  expect_equal(as.data.frame(read_results(saved(plain, " $(echo x); a.gz"))), clean)
  expect_equal(read_results(saved(c("id,p", "a,1e-330", "b,0.5")))$log_p[1], -330 * log(10))
  expect_equal(read_results(saved(c("pvalue note", "g1 0.5 x", "g2 0.1 y")))$id, c("g1", "g2"))
  expect_equal(
    read_results(saved(c("id,score", "a,3")), c(p = "score"), scale = "neg_log10")$p,
    0.001
  )
})

test_that("a damaged file is an error, never a shorter family", {
  for (row in c(2, 3, 20, 41)) {
    for (broken in c("rs0,1", "rs0,1,1,0.5,7")) {
      expect_refusal(read_results(saved(replace(plain, row, broken))), "file", "row")
    }
  }
  expect_refusal(read_results(saved(head(packed(plain), -30))), "file", "truncated")
  block <- packed(plain)
  block <- c(
    block[1:3],
    as.raw(4),
    block[5:10],
    as.raw(c(6, 0, 66, 67, 2, 0, 0, 0)),
    block[-(1:10)]
  )
  expect_refusal(read_results(saved(block)), "file", "last block")
  expect_equal(nrow(read_results(saved(c(block, packed(character()))))), 40)
  expect_refusal(read_results("echo p"), "file", "does not exist")
  expect_refusal(read_results(saved(c("a,b", "1,2"))), "no_p_values")
  latin <- saved(c(charToRaw("id,p\ncaf"), as.raw(0xe9), charToRaw(",0.1\n")))
  expect_refusal(read_results(latin), "file", "encoding")
  expect_equal(read_results(latin, encoding = "latin1")$id, "caf\u00e9")
})

test_that("a stray zero byte is named, and not taken for UTF-16", {
  path <- withr::local_tempfile(fileext = ".csv")
  writeBin(c(charToRaw("id,p\nfirst"), as.raw(0), charToRaw(",0.5\nsecond,0.1\n")), path)
  expect_refusal(read_results(path), "file", "byte 11 is zero")
})
