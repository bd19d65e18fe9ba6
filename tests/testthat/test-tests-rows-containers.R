study <- paired_study(60)
samples <- study$samples
set.seed(6)
counts <- study$x * 0 + rpois(length(study$x), 0.8) * sample(c(1, 1, -1.5), length(study$x), TRUE)

each_design <- function(x) {
  suppressWarnings(list(
    row_tests(x),
    row_tests(x, test = "wilcoxon"),
    row_tests(x, samples$arm),
    row_tests(x, samples$arm, "welch"),
    row_tests(x, samples$arm, "wilcoxon"),
    row_tests(x, samples$arm, block = samples$subject),
    row_tests(x, samples$arm, "wilcoxon", block = samples$subject),
    row_tests(x, samples$arm, covariates = samples["age"], block = samples$site),
    row_tests(x, samples$dose, "F")
  ))
}

test_that("every kind of sparse matrix gives the tests of the dense one", {
  skip_without("Matrix")
  sparse <- Matrix::Matrix(counts, sparse = TRUE)
  sparse@x[1] <- 0
  expected <- each_design(as.matrix(sparse))
  expect_equal(each_design(sparse), expected, tolerance = 1e-11)
  expect_equal(each_design(methods::as(sparse, "TsparseMatrix")), expected, tolerance = 1e-11)
  expect_equal(each_design(sparse > 0), each_design(as.matrix(sparse > 0) + 0), tolerance = 1e-11)
  sparse@i[2] <- 1000L
  expect_refusal(row_tests(sparse), "argument", "not a valid")
})

test_that("the shift of tied data is the median of all the pairs", {
  shift <- function(y) {
    median(outer(y[samples$arm == "later"], y[samples$arm != "later"], `-`), na.rm = TRUE)
  }
  walsh <- function(y) median(outer(y, y, `+`)[upper.tri(diag(24), TRUE)] / 2, na.rm = TRUE)
  expect_equal(row_tests(counts, samples$arm, "wilcoxon")$estimate, unname(apply(counts, 1, shift)))
  expect_equal(row_tests(counts, test = "wilcoxon")$estimate, unname(apply(counts, 1, walsh)))
})

test_that("a sparse matrix that would take 160 GB is tested as it is", {
  skip_without("Matrix")
  set.seed(1)
  huge <- Matrix::sparseMatrix(
    c(1:1e5, rep(1, 5000)),
    sample(2e5, 105000),
    x = rpois(105000, 2) + 1,
    dims = c(1e5, 2e5)
  )
  group <- rep(1:2, 1e5)
  first <- huge[1, ]
  found <- row_tests(huge, group, "wilcoxon")
  expect_close(found$p[1], wilcox.test(first ~ group)$p.value, 1e-10)
  expect_close(
    row_tests(huge, group, "F")$p[1],
    t.test(first ~ group, var.equal = TRUE)$p.value,
    1e-10
  )
})

test_that("a DelayedArray is read by blocks, from memory or from HDF5", {
  skip_without("DelayedArray", "HDF5Array", "Matrix")
  usual <- DelayedArray::getAutoBlockSize()
  withr::defer(suppressMessages(DelayedArray::setAutoBlockSize(usual)))
  suppressMessages(DelayedArray::setAutoBlockSize(8 * 24 * 25))
  expected <- each_design(counts)
  on_disk <- HDF5Array::writeHDF5Array(counts, withr::local_tempfile(), "x", with.dimnames = TRUE)
  expect_equal(each_design(on_disk), expected, tolerance = 1e-11)
  sparse <- DelayedArray::DelayedArray(Matrix::Matrix(counts, sparse = TRUE))
  expect_equal(each_design(sparse), expected, tolerance = 1e-11)
  expect_s4_class(read_rows(sparse, 1:2), "dgCMatrix")
  expect_identical(by_row_blocks(on_disk, function(parts) parts["rows"])$rows, c(25, 25, 10))
})

test_that("a SummarizedExperiment lends its assays and the columns of its samples", {
  skip_without("SummarizedExperiment")
  assays <- list(counts = counts, logs = study$x)
  experiment <- SummarizedExperiment::SummarizedExperiment(assays, colData = samples)
  expect_identical(
    row_tests(experiment, "arm", block = "subject", covariates = c("age", "site"), assay = "logs"),
    row_tests(study$x, samples$arm, block = samples$subject, covariates = samples[c("age", "site")])
  )
  expect_says(discover(row_tests(experiment, "arm")), 'first assay, "counts"')
  expect_refusal(row_tests(experiment, "Arm"), "column", '"arm"')
  expect_refusal(row_tests(experiment, "arm", assay = 3), "argument")
  expect_refusal(row_tests(counts, "arm"), "length", "no table of its samples")
})

test_that("the ALL study, adjusted for sex and age, equals limma on the complete samples", {
  skip_without("ALL", "Biobase", "limma")
  study <- local(get(utils::data("ALL", package = "ALL", envir = environment())))
  study <- study[
    1:500,
    startsWith(as.character(study$BT), "B") & study$mol.biol %in% c("BCR/ABL", "NEG")
  ]
  expect_caution(
    found <- row_tests(study, "mol.biol", covariates = c("sex", "age")),
    "missing_samples"
  )
  complete <- study[, !is.na(study$sex) & !is.na(study$age)]
  design <- model.matrix(~ sex + age + mol.biol, droplevels(Biobase::pData(complete)))
  fit <- limma::eBayes(limma::lmFit(complete, design))
  expect_close(moderate(found)$p, fit$p.value[, 4], 1e-6)
  hits <- discover(found)
  expect_identical(Biobase::fData(augment(hits, study))$p_adjusted, hits$p_adjusted)
})
