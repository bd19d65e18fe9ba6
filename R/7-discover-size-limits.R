# How much larger a family could be before its discoveries are lost, found by running the method
# again.

# A limit beyond this is reported as Inf.
largest_family <- 1e15

# The largest family sizes at which `all` of a result's discoveries, and `any` of them, would still
# be rejected. Both are NA if there are no discoveries, or if the method would need to know more
# about a larger family than its size.
size_limits <- function(x) {
  method <- stepwise_methods[[x$method]]
  needs_more <- c(
    lengths(unclass(x)[c("by", "weighting", "ranked_values")]) > 0,
    has_regions(x),
    !is.null(x[["shards"]]) && !is.null(x[["lambda"]])
  )
  if (is.null(method) || x$n_rejected == 0 || any(needs_more)) {
    return(c(all = NA_real_, any = NA_real_))
  }
  table <- x$table[c("p", "log_p", "rejected")]
  doubts <- x[["facts"]]$doubts
  hidden <- (doubts[["harmless_zeros"]] %||% doubts[["rounded_zeros"]])$values$hidden
  if (!is.null(hidden)) {
    table <- with_zeros_as(table, hidden)
  }
  procedure <- new_procedure(method, NULL, x[["lambda"]])
  if (takes_lambda(method)) {
    procedure$at_most_lambda <- as.double(count_true(at_most(table$p, procedure$lambda)))
  }
  if (!method$reads_unrejected) {
    table <- table_rows(table, which(table$rejected))
  }
  standing <- function(n) {
    adjusted <- run_unweighted(replace(procedure, "n", n), table, x$alpha)$adjusted
    sum(adjusted <= x$alpha & table$rejected, na.rm = TRUE)
  }
  all <- last_size_with(function(n) standing(n) == x$n_rejected, x$n)
  c(all = all, any = last_size_with(function(n) standing(n) > 0, all))
}

# The largest whole number at which `holds` is true, given that it is true at `low`.
last_size_with <- function(holds, low) {
  high <- largest_family
  if (low >= high || holds(high)) {
    return(Inf)
  }
  low <- floor(low)
  while (high - low > 1) {
    middle <- max(floor(sqrt(low) * sqrt(high)), low + 1)
    if (holds(middle)) low <- middle else high <- middle
  }
  low
}
