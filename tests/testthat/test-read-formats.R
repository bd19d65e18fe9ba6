plain <- readLines(sample_file("plain.csv"))
clean <- columns_in(sample_file("plain.csv"))

run_tool <- function(tool, ...) {
  skip_if(!nzchar(Sys.which(tool)), paste(tool, "is not installed"))
  expect_identical(system2(tool, shQuote(c(...))), 0L)
}

expect_whole_or_refused <- function(archive) {
  expect_identical(columns_in(saved(archive, ".txt")), clean)
  for (kept in round(length(archive) * c(0.3, 0.6, 0.9))) {
    expect_refusal(read_results(saved(archive[seq_len(kept)])), "file", "truncated")
  }
}

test_that("bzip2 and xz are read whole or not at all, in one stream or several", {
  for (open in list(bzfile, xzfile)) {
    expect_whole_or_refused(packed(plain, open))
    joined <- c(packed(plain[1:9], open), packed(plain[-(1:9)], open))
    expect_identical(columns_in(saved(joined)), clean)
  }
})

test_that("zstd is read whole or not at all, in one frame or several", {
  zstd <- function(lines) {
    run_tool("zstd", "-q", saved(lines), "-o", path <- tempfile())
    bytes_of(path)
  }
  expect_whole_or_refused(zstd(plain))
  expect_identical(columns_in(saved(c(zstd(plain[1:9]), zstd(plain[-(1:9)])))), clean)
})

test_that("PLINK's .zst file equals its plain one", {
  out <- tempfile()
  for (flags in list(NULL, "zs")) {
    model <- c("--glm", flags, "allow-no-covars")
    run_tool("plink2", "--silent", "--dummy", 60, 300, "--seed", 1, model, "--out", out)
  }
  path <- paste0(out, ".PHENO1.glm.logistic.hybrid")
  expect_identical(columns_in(paste0(path, ".zst")), columns_in(path))
})

test_that("a zip archive is read if it has one file", {
  zipped <- function(files, ...) {
    run_tool("zip", "-q", "-j", ..., path <- tempfile(fileext = ".zip"), files)
    path
  }
  expect_whole_or_refused(bytes_of(zipped(saved(plain))))
  expect_identical(columns_in(zipped(saved(plain), "-0")), clean)
  expect_refusal(read_results(zipped(c(saved(plain), saved(plain)))), "file", "of 2 files")
  expect_refusal(read_results(zipped(saved(plain), "-P", "secret")), "file", "encrypted")
})

test_that("a workbook's sheet reads as the same table does in text", {
  skip_if_not_installed("readxl")
  skip_if_not_installed("openxlsx")
  genes <- prostate[1:200, c("id", "estimate", "se", "df", "p")]
  genes$note <- c('a "b"', rep("c, d", 199))
  book <- openxlsx::createWorkbook()
  lapply(c("Empty", "Genes", "Other"), openxlsx::addWorksheet, wb = book)
  openxlsx::writeData(book, "Genes", "Table S1. P values of the genes")
  openxlsx::writeData(book, "Genes", genes, startRow = 3)
  openxlsx::writeData(book, "Other", data.frame(id = c("a", "b"), p = c("1e-500", "0.5")))
  openxlsx::saveWorkbook(book, path <- tempfile(fileext = ".xlsx"))
  expect_equal(columns_in(path)[names(genes)], c(genes))
  expect_says(discover(path), 'From sheet "Genes". `sheet` picks "Empty" or "Other".')
  expect_identical(columns_in(saved(bytes_of(path), ".txt")), columns_in(path, sheet = 2))
  expect_equal(read_results(path, sheet = "Other")$log_p, c(-500 * log(10), log(0.5)))
  openxlsx::write.xlsx(list(About = data.frame(text = "x"), Genes = genes), other <- tempfile())
  expect_refusal(discover(other), "no_p_values", '`sheet` picks "Genes"')
  expect_refusal(read_results(path, sheet = "genes"), "argument", '"Genes"')
  expect_refusal(read_results(path, sheet = 1), "file", "nothing on that sheet")
  expect_refusal(read_results(saved(plain), sheet = 1), "file", "not an Excel workbook")
})

test_that("another format is named, with a line that reads it", {
  feather <- saved(c(charToRaw("ARROW1"), as.raw(0:50)))
  expect_refusal(discover(feather), "format", "is an Arrow file")
  genes <- prostate[1:500, ]
  saveRDS(genes, rds <- tempfile())
  save(genes, file = workspace <- tempfile())
  for (path in c(rds, workspace)) {
    advice <- conditionMessage(expect_error(discover(path), class = "selinf_error_format"))
    line <- sub(".*Use `(.*)`.*", "\\1", advice)
    expect_identical(eval(str2lang(line))$table, discover(genes)$table)
  }
})

test_that("input past a limit is refused", {
  long <- saved(c(charToRaw("id,p\n"), rep(charToRaw("7"), 17 * 2^20)))
  expect_refusal(read_results(long), "limit", "over 16 MB in line 2")
  wide <- saved(c(strrep("p,", 100001), strrep("1,", 100001)))
  expect_refusal(read_results(wide), "limit", "over 100,000 columns")
})

test_that("a table too large for memory names discover_shards(), which reads it", {
  output <- in_new_process(quote({
    connection <- gzfile(path <- tempfile(), "w", compression = 1)
    writeLines(c("p,a,b,c,d,e,f,g", "1e-9,0.5,0.5,0.5,0.5,0.5,0.5,0.5"), connection)
    for (part in 1:20) {
      writeLines(rep(paste0(c(0.3, 0.9), ",0.5,0.5,0.5,0.5,0.5,0.5,0.5"), 5e4), connection)
    }
    close(connection)
    mem.maxVSize(100)
    cat(tryCatch(read_results(path), selinf_error_memory = conditionMessage), "\n")
    cat("found", discover_shards(path)$n_rejected, "\n")
  }))
  expect_match(output, "discover_shards(", fixed = TRUE, all = FALSE)
  expect_match(output, "found 1 ", all = FALSE)
})

test_that("a long read shows the time left, and stops on Ctrl-C", {
  skip_on_os("windows")
  # A small archive of a billion rows.
  rows <- packed(rep(c("a,0.3", "b,0.9"), 5e5), xzfile)
  path <- saved(c(packed("id,p", xzfile), rep(rows, 1000)))
  output <- in_new_process(
    quote({
      options(cli.progress_show_after = 0, selinf.progress = TRUE)
      # No handler sees the bar while the core runs, so the signal follows its drawing.
      trace(
        "cli_progress_update",
        exit = quote(if (grepl("left", status)) tools::pskill(Sys.getpid(), tools::SIGINT)),
        where = asNamespace("cli"),
        print = FALSE
      )
      outcome <- tryCatch(
        discover_shards(commandArgs(TRUE)),
        interrupt = function(condition) "interrupted"
      )
      cat("\n", outcome, "\n")
    }),
    path
  )
  expect_match(output, "about .* left", all = FALSE)
  expect_match(output, "interrupted", all = FALSE)
  expect_false(any(grepl("100%", output, fixed = TRUE)))
})
