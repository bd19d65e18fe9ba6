# Checks the rules of CONTRIBUTING.md that a linter cannot. Run by `make lint`.

r_files <- list.files("R", "^[0-9].*\\.R$", full.names = TRUE)
code <- lapply(stats::setNames(nm = r_files), parse, keep.source = FALSE)
stage_of <- function(file) as.integer(substr(basename(file), 1, 1))
is_call_to <- function(x, names) is.call(x) && is.name(x[[1]]) && as.character(x[[1]]) %in% names
definitions <- lapply(code, Filter, f = function(x) is_call_to(x, "<-") && is.name(x[[2]]))
names_in <- lapply(definitions, vapply, function(x) as.character(x[[2]]), "")
home <- stats::setNames(rep(r_files, lengths(names_in)), unlist(names_in))

defined_twice <- sprintf("`%s` is defined twice.", names(home)[duplicated(names(home))])

later_stages_used <- function(file) {
  globals <- function(x) codetools::findGlobals(as.function(list(x[[3]])))
  used <- intersect(unlist(lapply(definitions[[file]], globals)), names(home))
  later <- used[stage_of(home[used]) > stage_of(file)]
  sprintf("%s uses `%s`, from the later stage of %s.", file, later, home[later])
}

# R loads the files in the order of their names, but only the order of the stages is promised.
loaded_too_early <- function(file) {
  at_load <- function(x) {
    if (is_call_to(x, "function")) {
      NULL
    } else if (is.call(x)) {
      unlist(lapply(as.list(x), at_load))
    } else if (is.name(x)) {
      as.character(x)
    }
  }
  used <- intersect(unlist(lapply(definitions[[file]], function(x) at_load(x[[3]]))), names(home))
  early <- used[home[used] != file & stage_of(home[used]) == stage_of(file)]
  sprintf("%s needs `%s` as it loads, from its own stage.", file, early)
}

# The calls in `x` that search or compare a sentence of selinf's own.
sentence_searches <- function(x) {
  if (!is.call(x) && !is.expression(x)) {
    return(NULL)
  }
  searches <- c(
    "grep",
    "grepl",
    "sub",
    "gsub",
    "regexpr",
    "gregexpr",
    "regexec",
    "strsplit",
    "startsWith",
    "endsWith",
    "substr",
    "substring",
    "match",
    "%in%",
    "==",
    "!=",
    "identical",
    "setdiff"
  )
  sentence <- paste0(
    "\\b(notes?|headline|header_line|guarantee_(text|line)|doubt_texts?|notes_of)\\b|",
    '(\\$guarantee|parts\\$header)\\b(?!\\$)|"(header|guarantee)"\\s*[],)]'
  )
  # "notes" is also what a doubt can do.
  text <- if (is_call_to(x, searches)) deparse1(x)
  found <- if (any(grepl(sentence, sub('"notes"', "", text), perl = TRUE))) deparse1(x)
  c(found, unlist(lapply(as.list(x), function(part) if (!missing(part)) sentence_searches(part))))
}

sentences_searched <- function(file) {
  sprintf("%s reads a sentence: %s", file, sentence_searches(code[[file]]))
}

method_tables <- grep("_methods$", names_in[["R/0-shared-methods.R"]], value = TRUE)
tables <- Filter(is.list, mget(method_tables, asNamespace("selinf")))
method_names <- unique(unlist(lapply(tables, names)))

# The comparisons and switches in `x` that have a method's name on one side.
name_comparisons <- function(x) {
  if (!is.call(x) && !is.expression(x)) {
    return(NULL)
  }
  written <- if (is_call_to(x, "switch")) {
    names(x)
  } else if (is_call_to(x, c("==", "!=", "%in%", "identical"))) {
    unlist(lapply(x[-1], function(side) {
      Filter(is.character, if (is_call_to(side, "c")) as.list(side) else list(side))
    }))
  }
  # A trait may share its word with a method.
  is_trait <- any(c("error_rate", "promise", "assumption") %in% all.names(utils::head(x, 2)))
  is_about_method <- any(grepl("method|formula|^test$", all.names(x))) && !is_trait
  found <- if (is_about_method && any(written %in% method_names)) deparse1(x[1:2])
  c(found, unlist(lapply(as.list(x), function(part) if (!missing(part)) name_comparisons(part))))
}

names_compared <- function(file) {
  sprintf("%s compares a method's name: %s", file, name_comparisons(code[[file]]))
}

floors <- c("error", "job", "numeric", "ranking", "stepwise")

# Tests may import from anywhere.
rust_code <- function(file) {
  lines <- readLines(file)
  lines[cumsum(grepl("^mod tests \\{", lines)) == 0 & !grepl("^\\s*//", lines)]
}

# The files that a file names by a path from `super` or `crate`.
imported_files <- function(file) {
  lines <- rust_code(file)
  paths <- unlist(regmatches(lines, gregexpr("\\b(super|crate)(::[a-z_]+)+", lines)))
  root <- sub("(.*/src)/.*", "\\1", file)
  above <- if (basename(file) == "mod.rs") dirname(dirname(file)) else dirname(file)
  prefixes <- function(parts) {
    start <- if (parts[1] == "crate") root else above
    paste0(Reduce(file.path, parts[-1], start, accumulate = TRUE)[-1], ".rs")
  }
  unique(unlist(lapply(strsplit(as.character(paths), "::"), prefixes)))
}

mutual_imports <- function(files) {
  imports <- lapply(stats::setNames(nm = files), imported_files)
  unlist(lapply(files, function(file) {
    others <- Filter(function(other) file %in% imports[[other]] && file < other, imports[[file]])
    sprintf("%s and %s import each other.", file, others)
  }))
}

upward_imports <- function(file) {
  lines <- rust_code(file)
  module <- sub("[/.].*", "", sub("src/rust/core/src/", "", file, fixed = TRUE))
  paths <- unlist(regmatches(lines, gregexpr("crate::[a-z_]+(?=::)", lines, perl = TRUE)))
  allowed <- c(module, floors[seq_len(match(module, floors, length(floors)))])
  upward <- if (module != "simulation") setdiff(sub("crate::", "", paths), allowed)
  sprintf("%s imports `%s`, which is not below it.", file, upward)
}

rust_files <- function(folder) list.files(folder, "\\.rs$", recursive = TRUE, full.names = TRUE)
core_files <- rust_files("src/rust/core/src")
faults <- c(
  defined_twice,
  unlist(lapply(r_files, later_stages_used)),
  unlist(lapply(r_files, loaded_too_early)),
  unlist(lapply(setdiff(r_files, "R/3-check-migration.R"), sentences_searched)),
  unlist(lapply(setdiff(r_files, "R/0-shared-methods.R"), names_compared)),
  unlist(lapply(core_files[basename(core_files) != "tests.rs"], upward_imports)),
  mutual_imports(c(core_files, rust_files("src/rust/src")))
)
writeLines(c(faults, sprintf("architecture: %d faults", length(faults))))
quit(status = length(faults) > 0)
