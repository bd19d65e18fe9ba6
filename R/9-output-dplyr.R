# dplyr's verbs. On discoveries they act on the table, which remembers its family.

table_verbs <- list(
  dplyr = c(
    "arrange",
    "count",
    "distinct",
    "filter",
    "group_by",
    "mutate",
    "pull",
    "relocate",
    "rename",
    "select",
    "slice",
    "slice_head",
    "slice_max",
    "slice_min",
    "slice_sample",
    "slice_tail",
    "summarise",
    "transmute",
    "anti_join",
    "full_join",
    "inner_join",
    "left_join",
    "right_join",
    "semi_join"
  ),
  tibble = "as_tibble"
)

# The first argument must have the name that the generic gives it.
verb_method <- function(verb, picks_rows) {
  first <- names(formals(verb))[1]
  body <- quote(verb(verb_table(first), ...))
  if (picks_rows) {
    body <- call("picked_rows", quote(first), body)
  }
  body <- do.call(substitute, list(body, list(first = as.name(first))))
  rlang::new_function(rlang::rep_named(c(first, "..."), list(rlang::missing_arg())), body)
}

verb_table <- function(x) {
  table <- as.data.frame(x)
  if (holds_tests(table)) handed_out(new_family(x$table, facts_of(x)), table) else table
}

picked_rows <- function(x, rows) {
  if (inherits(x, "selinf_discoveries")) {
    point_to_bounds(x, rows)
  }
  rows
}

register_verbs <- function(package, ...) {
  for (name in table_verbs[[package]]) {
    method <- verb_method(getExportedValue(package, name), picks_rows = name == "filter")
    for (class in c("selinf_discoveries", "selinf_q_values", "selinf_local_fdr")) {
      registerS3method(name, class, method, asNamespace(package))
    }
  }
}

.onLoad <- function(libname, pkgname) {
  for (package in names(table_verbs)) {
    setHook(packageEvent(package, "onLoad"), register_verbs)
    if (isNamespaceLoaded(package)) {
      register_verbs(package)
    }
  }
}

# dplyr calls this method at the end of each verb on a data frame. The report keeps its header only
# if it still has the same rows, with the same values.
# nolint start: object_name_linter, object_length_linter. lintr does not know the generic.
#' @exportS3Method dplyr::dplyr_reconstruct
dplyr_reconstruct.selinf_report <- function(data, template) {
  # nolint end
  plain <- new_table(unclass(data)[seq_along(data)], nrow(data))
  before <- as.data.frame(template)
  rows <- if (all(names(before) %in% names(plain))) {
    tryCatch(vctrs::vec_match(plain[names(before)], before), vctrs_error = function(e) NA)
  }
  if (is.null(rows) || anyNA(rows) || nrow(plain) > nrow(before)) {
    return(plain)
  }
  extras <- setdiff(names(attributes(template)), c("names", "row.names"))
  attributes(plain)[extras] <- attributes(template)[extras]
  if (!identical(sort(rows), sort(vctrs::vec_match(before, before)))) {
    plain <- as_changed(plain, "picked")
    attr(plain, "subset_of") <- attr(template, "subset_of") %||% nrow(template)
  }
  plain
}
