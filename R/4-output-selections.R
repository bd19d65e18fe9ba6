#' @export
format.selinf_selection <- function(x, ...) {
  shown <- function(limits) {
    paste(unique(vapply(range(limits), rounded, "", digits = 4)), collapse = " to ")
  }
  text <- switch(
    x$kind,
    all = "none",
    abs = paste("|estimate / se| >=", shown(x$upper)),
    above = paste("estimate / se >=", shown(x$upper)),
    below = paste("estimate / se <=", shown(x$lower)),
    outside = sprintf("estimate / se <= %s or >= %s", shown(x$lower), shown(x$upper)),
    loss = sprintf("posterior %s loss <= %s", x[["loss"]] %||% "expected", shown(x$threshold))
  )
  if (max(length(x$lower), length(x$upper)) > 1) paste0(text, ", by row") else text
}

#' @export
print.selinf_selection <- function(x, ...) {
  say(
    paste("Selection:", format(x)),
    if (!is.null(x[["risk"]])) {
      c(
        sprintf("Model: %s effects, prior %s.", x$effect, format(x$prior)),
        sprintf(
          "Guarantee: if that model is right, a selected effect %s with probability at most %s.",
          if (x$loss == "sign") "has the wrong sign or is zero" else "is zero",
          format(x[["risk"]])
        ),
        if (!is.null(x$n_selected)) {
          sprintf(
            "It selects %s of %s. `predict()` lists them.",
            counted(x$n_selected),
            counted(x$n, "row")
          )
        }
      )
    }
  )
  invisible(x)
}
