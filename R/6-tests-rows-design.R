# The design of row_tests(): which samples are compared, and what is adjusted for.

# The `groups` hold each group's columns. If they are `paired`, they are in the order of the pairs.
# A design that needs a linear model has its `model`.
row_design <- function(features, group, block, covariates, test) {
  if (is.null(group)) {
    refuse_without_group(block, covariates, test)
    return(list(groups = list(integer(), seq_len(ncol(features$values))), paired = FALSE))
  }
  if (
    length(group) > 1 &&
      length(group) == nrow(features$values) &&
      length(group) != ncol(features$values)
  ) {
    problem <- "`group` has a value for each row of `x`, but it must have one for each column."
    stop_selinf(
      "length",
      problem,
      "`x` needs a row for each outcome and a column for each subject: use `t(x)`."
    )
  }
  group <- as_groups(sample_values(features, group, "group"), ncol(features$values), "group")
  check_level_count(group, test)
  block <- if (!is.null(block)) as_blocks(sample_values(features, block, "block"), length(group))
  covariates <- sample_covariates(features, covariates)
  used <- Reduce(`&`, lapply(c(list(block)[!is.null(block)], covariates), Negate(is.na)), TRUE)
  used <- rep_len(used, length(group))
  design <- list(
    groups = unname(split(which(used), group[used])),
    paired = !is.null(block) && are_pairs_of_samples(block[used], group[used]),
    notes = left_out_samples(used, "missing_samples")
  )
  if (sum(lengths(design$groups) > 0) < 2) {
    stop_selinf("design", "Only one group has samples with a block and all the covariates.")
  }
  if (any(test$joint, length(covariates) > 0, !is.null(block) & !design$paired)) {
    refuse_unmodelled(test, length(covariates) > 0)
    return(c(design, list(model = linear_design(group, block, covariates, used))))
  }
  if (design$paired) with_pairs_aligned(design, block) else design
}

refuse_without_group <- function(block, covariates, test) {
  given <- c(!is.null(block), !is.null(covariates), test$joint)
  if (any(given)) {
    name <- c("`block`", "`covariates`", "the F test")[given][1]
    stop_selinf("groups", sprintf("`group` is required for %s.", name))
  }
}

check_level_count <- function(group, test) {
  if (nlevels(group) == 2 || (test$joint && nlevels(group) > 2)) {
    return()
  }
  problem <- "`group` must have two distinct values%s, not %s."
  stop_selinf(
    "groups",
    sprintf(problem, if (test$joint) " or more" else "", counted(nlevels(group))),
    if (!test$joint) 'Leave it out for a one-sample test. `test = "F"` compares more groups.'
  )
}

refuse_unmodelled <- function(test, has_covariates) {
  if (!test$models) {
    what <- if (has_covariates) "`covariates`" else "a `block` with several samples of one group"
    stop_selinf(
      "design",
      sprintf("The test %s cannot take %s.", quoted(test$name), what),
      sprintf("Use %s.", listed(quoted(names(methods_with("models", row_test_methods)))))
    )
  }
}

# A value for each sample, given directly or as the name of one of the container's columns.
sample_values <- function(features, values, arg) {
  if (is.character(values) && length(values) == 1 && ncol(features$values) != 1) {
    return(sample_columns(features, values, arg)[[1]])
  }
  if (inherits(values, "Rle")) {
    values <- S4Vectors::decode(values)
  }
  paired_with(values, colnames(features$values), arg)
}

sample_columns <- function(features, names, arg) {
  if (is.null(features$samples)) {
    problem <- "`%s` looks like the name of a column, but `x` has no table of its samples."
    stop_selinf("length", sprintf(problem, arg), "Give a value for each column of `x`.")
  }
  header <- names(features$samples)
  must <- "name columns of the samples"
  refuse_first(!names %in% header, names, arg, must, "column", has_columns(header))
  lapply(features$samples[names], function(column) {
    if (inherits(column, "Rle")) S4Vectors::decode(column) else column
  })
}

as_blocks <- function(block, samples) {
  if (!is_labels(block)) {
    stop_argument("block", "a vector, a factor or a column's name", block)
  }
  if (length(block) != samples) {
    stop_length("block", length(block), samples)
  }
  match(block, unique(block[!is.na(block)]))
}

# A list with a vector for each covariate.
sample_covariates <- function(features, covariates) {
  samples <- ncol(features$values)
  if (is.character(covariates) && (!is.null(features$samples) || length(covariates) != samples)) {
    covariates <- sample_columns(features, covariates, "covariates")
  } else if (length(dim(covariates)) == 2) {
    table <- as.data.frame(covariates, optional = TRUE)
    order <- paired_positions(own_row_names(table), colnames(features$values), "covariates")
    covariates <- as.list(if (is.null(order)) table else table[order, , drop = FALSE])
  } else if (is.null(covariates) || is_labels(covariates)) {
    values <- paired_with(covariates, colnames(features$values), "covariates")
    covariates <- list(covariates = values)[!is.null(values)]
  } else {
    stop_argument("covariates", "a data frame, or names of the samples' columns", covariates)
  }
  # A column may itself be a matrix, such as poly() gives.
  as_vectors <- function(column) if (is.matrix(column)) asplit(unclass(column), 2) else list(column)
  lapply(unlist(lapply(covariates, as_vectors), recursive = FALSE), check_covariate, samples)
}

check_covariate <- function(values, samples) {
  if (!is_labels(values)) {
    stop_argument("covariates", "columns of numbers, text or factors", values)
  }
  if (length(values) != samples) {
    stop_length("covariates", length(values), samples)
  }
  if (is.factor(values) || is.character(values)) {
    return(factor(values))
  }
  values <- as_doubles(values)
  refuse_first(abs(values) > 1e150, values, "covariates", "be finite")
  values
}

left_out_samples <- function(used, code) {
  if (!all(used)) doubt_list(new_doubt(code, list(count = sum(!used), first = which(!used)[1])))
}

are_pairs_of_samples <- function(block, group) {
  nlevels(group) == 2 && !anyDuplicated(2 * block + as.integer(group))
}

with_pairs_aligned <- function(design, block) {
  first <- design$groups[[1]]
  second <- design$groups[[2]][match(block[first], block[design$groups[[2]]])]
  if (all(is.na(second))) {
    stop_selinf("design", "No `block` has a sample of each group, so there are no pairs.")
  }
  design$groups <- list(first[!is.na(second)], second[!is.na(second)])
  alone <- setdiff(which(!is.na(block)), unlist(design$groups))
  design$notes <- c(
    design$notes,
    left_out_samples(!seq_along(block) %in% alone, "unpaired_samples")
  )
  design
}

# The most cells of a model matrix, and its most columns.
design_limits <- c(cells = 1e8, columns = 1000)

# The intercept and the blocks have no columns: the core centres within `blocks`.
linear_design <- function(group, block, covariates, used) {
  # A factor gives the same adjustment as a covariate or as the block. Blocks need no columns, so
  # the factor with the most levels becomes the block.
  level_count <- function(values) if (is.factor(values)) length(unique(values[used])) else 0
  levels <- vapply(covariates, level_count, 0)
  if (max(levels, 0) > length(unique(block[used]))) {
    widest <- which.max(levels)
    displaced <- if (!is.null(block)) list(factor(block))
    block <- as.integer(droplevels(replace(covariates[[widest]], !used, NA)))
    covariates <- c(displaced, covariates[-widest])
  }
  terms <- lapply(c(covariates, list(group)), function(values) {
    values[!used] <- NA
    # A time in seconds varies so little beside its size that it would pass for the intercept.
    if (is.factor(values)) droplevels(values) else values - stats::median(values, na.rm = TRUE)
  })
  widths <- vapply(terms, function(values) if (is.factor(values)) nlevels(values) - 1 else 1, 0)
  if (any(c(sum(widths) * length(used), sum(widths)) > design_limits)) {
    problem <- "The model would have %s. The limits are 1,000 columns and 1e8 cells."
    advice <- "Give a factor with many levels as `block`, and numbers as numbers and not as text."
    stop_selinf("limit", sprintf(problem, counted(sum(widths), "column")), advice)
  }
  as_columns <- function(values) {
    if (is.factor(values)) outer(as.integer(values), seq_len(nlevels(values))[-1], `==`) else values
  }
  columns <- as.double(unlist(lapply(terms, as_columns), use.names = FALSE))
  model <- list(
    blocks = as.double(ifelse(used, block %||% 1, NA)),
    columns = replace(columns, is.na(columns), 0),
    covariates = sum(widths[-length(widths)])
  )
  check_estimable(model, widths[length(widths)])
}

check_estimable <- function(model, group_columns) {
  df <- if (group_columns > 0) native(rs_design_df(model))
  if (is.null(df) || df$group == 0) {
    stop_selinf(
      "design",
      "The effect of `group` cannot be told from those of the blocks and the covariates.",
      "Leave out the one that determines the group. Each block needs samples of several groups."
    )
  }
  if (df$residual < 1) {
    stop_selinf("design", "The model has as many terms as samples, so nothing can be tested.")
  }
  blocks <- stats::na.omit(model$blocks)
  dropped <- df$residual + df$group + model$covariates + length(unique(blocks)) - length(blocks)
  if (dropped > 0) {
    problem <- "The covariates have %s that the blocks and the other covariates already determine."
    advice <- "The tests leave those out, and still adjust for all that they could explain."
    warn_selinf("collinear", sprintf(problem, counted(dropped, "column")), advice)
  }
  model
}
