# Regenerates NAMESPACE and the help pages. Run by `make docs`.

roxygen2::roxygenise(load_code = function(path) {
  pkgload::load_all(path, compile = FALSE, quiet = TRUE)$env
})
