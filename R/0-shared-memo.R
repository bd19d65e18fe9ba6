# Answers that a loop asks for again and again, such as what the names in a header mean.

# Enough for the few headers and sentences of one analysis.
remembered_answers <- 8

# A function that keeps the latest answers of `f`. They cannot go stale, provided that `f` depends
# on its one argument and on the package's constants, and on no option, locale or file.
remembering <- function(f) {
  latest <- list()
  function(x) {
    for (known in latest) {
      if (identical(known$x, x)) {
        return(known$answer)
      }
    }
    # data.table renames columns in place, which would change a header that was kept as it came.
    x <- owned(x)
    known <- list(x = x, answer = f(x))
    latest <<- c(list(known), utils::head(latest, remembered_answers - 1))
    known$answer
  }
}
