polars_file <- test_path("fixtures", "polars.parquet")
long_ids_file <- test_path("fixtures", "long-ids.parquet")

# Until the calling test ends, selinf finds these readers and no others.
local_readers <- function(readers, frame = parent.frame()) {
  lapply(readers, skip_if_not_installed)
  original <- is_installed
  utils::assignInNamespace("is_installed", function(package) package %in% readers, "selinf")
  withr::defer(utils::assignInNamespace("is_installed", original, "selinf"), frame)
}

test_that("without a reader, the error names both", {
  local_readers(character())
  expect_refusal(discover(polars_file), "package", "nanoparquet or the arrow package")
})

for (reader in c("arrow", "nanoparquet")) {
  test_that(paste(reader, "gives the columns that Polars wrote"), {
    local_readers(reader)
    table <- read_results(polars_file)
    expect_identical(table$id, c("rs1", "caf\u00e9", "rs3", "rs4"))
    expect_identical(table$estimate, c(0.5, -0.1, 0.02, NA))
    expect_identical(table$p, c(5.733031e-7, 0.3173105, 0.8414806, NA))
    expect_identical(table$N, c(1000L, NA, -3L, .Machine$integer.max))
    expect_identical(table$offset, c(2^31, -2^31, NA, 2^53 - 1))
    expect_identical(table$tissue, c("skin", NA, "blood", "skin"))
    expect_identical(table$count, c(1:3, NA))
  })

  test_that(paste(reader, "serves wherever a path does, as text would"), {
    local_readers(reader)
    written <- function(table) {
      getExportedValue(reader, "write_parquet")(table, path <- tempfile())
      c(path, saved_table(table))
    }
    expect_alike <- function(paths, use) expect_equal(use(paths[1]), use(paths[2]))
    paths <- written(gwas_table())
    other <- saved_table(gwas_table())
    expect_alike(paths, function(path) tidy(discover(path)))
    expect_alike(paths, function(path) tidy(discover_shards(path))[c("id", "p")])
    expect_alike(paths, function(path) c(augment(discover(paths[2]), path)))
    expect_alike(paths, function(path) {
      tidy(discover_replicated(align_studies(c(a = path, b = other))))
    })
    counts <- data.frame(gene = c("a", "b"), x11 = 1:2, x12 = 9:8, x21 = 7:8, x22 = 3:2)
    expect_alike(written(counts), function(path) c(fisher_tests(path)))
    expect_refusal(discover(written(counts)[1]), "no_p_values", "x11")
  })

  test_that(paste(reader, "refuses a file that is cut short"), {
    local_readers(reader)
    cut <- saved(utils::head(bytes_of(polars_file), -20))
    expect_refusal(discover(cut), "file", "could not be read as a Parquet file")
  })
}

test_that("arrow keeps ids that a double would merge", {
  local_readers("arrow")
  expected <- c("9007199254740992", "9007199254740993", "-4611686018427387904", "7")
  expect_identical(read_results(long_ids_file)$id, expected)
})

test_that("nanoparquet refuses ids that a double would merge", {
  local_readers("nanoparquet")
  expect_refusal(read_results(long_ids_file), "file", "Install arrow")
})
