# The features of any container that row_tests() takes: their `values`, which stay in the form that
# they came in, and what the container knows of the `samples`.

as_features <- function(x, assay) {
  if (missing(x)) {
    stop_required("x")
  }
  if (inherits(x, c("EList", "DGEList"))) {
    advice <- paste(
      "These tests would ignore its weights and library sizes.",
      "Fit it with limma or edgeR, and give the result to `discover()`."
    )
    stop_argument("x", "a matrix, a SummarizedExperiment or an ExpressionSet", x, advice)
  }
  features <- if (inherits(x, "SummarizedExperiment")) {
    experiment_features(x, assay)
  } else if (inherits(x, "ExpressionSet")) {
    expression_set_features(x, assay)
  } else if (is.null(assay)) {
    list(values = x)
  } else {
    stop_selinf("argument", "`assay` is only for a SummarizedExperiment or an ExpressionSet.")
  }
  features$values <- as_feature_matrix(features$values)
  features
}

experiment_features <- function(x, assay) {
  require_package("SummarizedExperiment", "to read `x`")
  count <- length(SummarizedExperiment::assays(x, withDimnames = FALSE))
  names <- SummarizedExperiment::assayNames(x) %||% as.character(seq_len(count))
  position <- chosen_assay(assay, names)
  list(
    values = SummarizedExperiment::assay(x, position),
    samples = as.list(SummarizedExperiment::colData(x)),
    note = assay_note(assay, names)
  )
}

expression_set_features <- function(x, assay) {
  require_package("Biobase", "to read `x`")
  names <- union("exprs", Biobase::assayDataElementNames(x))
  list(
    values = Biobase::assayDataElement(x, names[chosen_assay(assay, names)]),
    samples = as.list(Biobase::pData(x)),
    note = assay_note(assay, names)
  )
}

chosen_assay <- function(assay, names) {
  if (length(names) == 0) {
    stop_selinf("argument", "`x` has no assay.")
  }
  if (is.numeric(assay)) {
    return(check_whole(assay, "assay", 1, length(names)))
  }
  match(check_choice(assay %||% names[1], names, "assay"), names)
}

assay_note <- function(assay, names) {
  if (is.null(assay) && length(names) > 1) {
    new_doubt("first_assay", list(name = names[1]))
  }
}

is_delayed <- function(x) inherits(x, "DelayedArray")

# A matrix of doubles, a dgCMatrix, or a DelayedArray that has not been read yet.
as_feature_matrix <- function(x) {
  if (is_delayed(x)) {
    if (length(dim(x)) != 2) {
      stop_argument("x", "a matrix", x)
    }
    return(x)
  }
  if (inherits(x, c("sparseMatrix", "SparseMatrix"))) {
    return(as_compressed_columns(x))
  }
  as_number_matrix(if (inherits(x, "Matrix")) as.matrix(x) else x, "x")
}

as_compressed_columns <- function(x) {
  require_package("Matrix", "to read `x`")
  if (inherits(x, "dgCMatrix")) {
    return(x)
  }
  Reduce(methods::as, c("CsparseMatrix", "generalMatrix", "dMatrix"), x)
}

# Some rows, in memory. They are sparse if the matrix is.
read_rows <- function(x, rows) {
  block <- x[rows, , drop = FALSE]
  if (!is_delayed(block)) {
    return(block)
  }
  if (!DelayedArray::is_sparse(block) || any(dim(block) == 0)) {
    return(as_number_matrix(as.matrix(block), "x"))
  }
  # Some versions turn missing values into zeros if the block is converted without being read.
  read <- DelayedArray::read_block(
    block,
    DelayedArray::rowAutoGrid(block, nrow(block))[[1L]],
    as.sparse = TRUE
  )
  as_compressed_columns(methods::as(read, "sparseMatrix"))
}

# What the core needs of a matrix in memory. Nothing is copied.
matrix_parts <- function(x) {
  size <- list(rows = as.double(nrow(x)), columns = as.double(ncol(x)))
  c(size, if (isS4(x)) list(values = x@x, row_of = x@i, starts = x@p) else list(values = x))
}

# Calls `test` on the matrix_parts() of `x`, and joins the columns that it returns. A DelayedArray
# is read by blocks of rows, of the size that DelayedArray::setAutoBlockSize() has set.
by_row_blocks <- function(x, test) {
  if (!is_delayed(x)) {
    return(test(matrix_parts(x)))
  }
  height <- max(DelayedArray::getAutoBlockLength("double") %/% max(ncol(x), 1), 1)
  progress <- new_progress("Testing the rows")
  on.exit(progress$finish())
  test_block <- function(first) {
    rows <- seq(first, length.out = min(height, nrow(x) - first + 1))
    report <- function(share) progress$update((first - 1 + share * height) / max(nrow(x), height))
    report(0)
    reporting_to(report, test(matrix_parts(read_rows(x, rows))))
  }
  blocks <- lapply(seq(1, max(nrow(x), 1), by = height), test_block)
  do.call(Map, c(list(f = c), blocks))
}
