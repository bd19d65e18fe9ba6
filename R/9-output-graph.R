# What the printout and methods_text() say of a graph, and its plot.

# Prints the rejected hypotheses in order of rejection, and then the others in the planned order.
print_graph_tests <- function(x, n, digits) {
  table <- x$table
  rows <- order(table$step, order(x$graph$order))
  shown <- shown_tests(x, rows, digits)
  shown$weight <- table$weight[rows]
  if (method_of(x)$has_bounds) {
    shown$level <- vapply(table$level[rows], rounded, "", digits)
  }
  shown$step <- ifelse(is.na(table$step[rows]), "", table$step[rows])
  shown$rejected <- ifelse(table$rejected[rows] %in% TRUE, "*", "")
  print_rows(shown, n, digits)
  say(
    if (method_of(x)$has_bounds) {
      "step: the order of the rejections. level: what each was tested at, or stands at in the end."
    } else {
      paste(
        "step: the order in which the hypotheses are rejected as alpha rises.",
        "Each was tested in several combinations, so it has no single level."
      )
    }
  )
}

# The most edges that the methods paragraph describes one by one. More belong in a figure.
most_described_edges <- 24

graph_sentences <- function(x) {
  graph <- x[["graph"]]
  if (is.null(graph)) {
    return(NULL)
  }
  names <- names(graph$weights)[graph$order]
  weights <- graph$weights[graph$order]
  edges <- graph$transitions[graph$order, graph$order, drop = FALSE]
  shares <- function(values) {
    listed(paste(share_text(values[values > 0]), "to", quoted(names[values > 0])), "and")
  }
  passing <- which(rowSums(edges) > 0)
  c(
    sprintf("We gave shares of the level of %s.", shares(weights)),
    if (graph$kind == "holm") {
      "A rejected hypothesis passed its level to the others, in proportion to those shares."
    } else if (graph$kind == "chain") {
      sprintf(
        "A rejected hypothesis passed its level to the next, in the order %s.",
        listed(quoted(names), "and")
      )
    } else if (sum(edges > 0) > most_described_edges) {
      sprintf(
        "A rejected hypothesis passed its level along a graph of %s.",
        counted(sum(edges > 0), "edge")
      )
    } else {
      vapply(
        passing,
        function(at) sprintf("If rejected, %s passed %s.", quoted(names[at]), shares(edges[at, ])),
        ""
      )
    }
  )
}

# A share just short of 1 must not read as 1.
share_text <- function(shares) {
  one <- function(share) {
    if (share < 1 && share > 0.999) paste0("1-", rounded(1 - share, 2)) else rounded(share)
  }
  vapply(unname(shares), one, "")
}

# With more edges than these, their labels would cover each other.
most_labelled_edges <- 30

# The hypotheses stand on a circle in their planned order, so that no edge runs through one.
plot_graph <- function(x, ...) {
  at <- x$graph$order
  edges <- x$graph$transitions[at, at, drop = FALSE]
  count <- length(at)
  centres <- 1i * exp(1i * pi * (1 - 2 * (seq_len(count) - 1)) / count) * (count > 1)
  radius <- min(0.2, 1.7 / count)
  old <- graphics::par(mar = c(1.5, 0.5, 4, 0.5))
  on.exit(graphics::par(old))
  frame <- list(
    xlim = c(-1.45, 1.45),
    ylim = c(-1.4, 1.4),
    asp = 1,
    axes = FALSE,
    xlab = "",
    ylab = ""
  )
  style <- open_plot(c(frame, main = plot_title(x)), ...)
  size <- style$size * min(0.85, radius / graphics::strwidth("0.00"))
  pairs <- which(edges > 0, arr.ind = TRUE)
  shares <- share_text(edges[pairs])
  is_labelled <- length(unique(shares)) > 1 && length(shares) <= most_labelled_edges
  paths <- Map(edge_path, centres[pairs[, 1]], centres[pairs[, 2]], radius)
  Map(draw_edge, paths, ifelse(edges[pairs] < 1e-3, 2, 1))
  for (edge in which(is_labelled & shares != "1")) {
    draw_boxed(paths[[edge]][round(0.3 * length(paths[[edge]]))], shares[edge], 0.75 * style$size)
  }
  kind <- ifelse(x$table$rejected[at] %in% TRUE, "found", "fill")
  graphics::symbols(
    Re(centres),
    Im(centres),
    rep(radius, count),
    inches = FALSE,
    bg = style$colours[kind],
    add = TRUE
  )
  ink <- ifelse(kind == "found", "white", "black")
  graphics::text(centres, labels = share_text(x$graph$weights[at]), cex = size, col = ink)
  draw_node_names(centres, radius, names(x$graph$weights)[at], 0.85 * style$size)
  add_legend(style, "above", c(found = "Rejected", fill = "Not rejected"), pch = 19)
  graphics::mtext(
    paste("Circles show the first weights.", edge_note(shares, is_labelled)),
    1,
    0.2,
    cex = 0.75
  )
}

edge_note <- function(shares, is_labelled) {
  if (is_labelled) {
    c("", "Edges without a number pass all.")[1 + any(shares == "1")]
  } else if (length(unique(shares)) == 1) {
    sprintf("Each edge passes %s.", if (shares[1] == "1") "all" else shares[1])
  } else if (length(shares) > 0) {
    "`$graph` has the edges' shares."
  }
}

# The points of an edge, as complex numbers, on an arc between the rims of two circles. The arc
# bends to its right, so that it does not overlap an edge in the opposite direction.
edge_path <- function(from, to, radius) {
  along <- seq(0, 1, length.out = 200)
  path <- from + (to - from) * (along - 0.3i * along * (1 - along) / max(Mod(to - from), 0.7))
  path[Mod(path - from) > radius & Mod(path - to) > 1.08 * radius]
}

draw_edge <- function(path, lty) {
  graphics::lines(path, col = colours[["dark"]], lty = lty)
  back <- (path[length(path)] - path[max(length(path) - 5, 1)])
  head <- path[length(path)] - 0.07 * back / Mod(back) * c(0, 1 + 0.35i, 1 - 0.35i)
  graphics::polygon(head, col = colours[["dark"]], border = NA)
}

draw_boxed <- function(at, text, size) {
  half <- complex(
    real = 0.6 * graphics::strwidth(text, cex = size),
    imaginary = 0.75 * graphics::strheight(text, cex = size)
  )
  graphics::rect(
    Re(at - half),
    Im(at - half),
    Re(at + half),
    Im(at + half),
    col = "white",
    border = NA
  )
  graphics::text(at, labels = text, cex = size)
}

# Each name stands outside the circle, and shrinks to stay within the plot.
draw_node_names <- function(centres, radius, names, size) {
  for (node in seq_along(centres)) {
    outwards <- if (length(centres) > 1) centres[node] else 1i
    at <- centres[node] + outwards * (radius + 0.04)
    room <- (graphics::par("usr")[2] - abs(Re(at))) /
      diff(graphics::par("usr")[1:2]) *
      graphics::par("pin")[1]
    side <- (1 - pmin(pmax(3 * c(Re(outwards), Im(outwards)), -1), 1)) / 2
    graphics::text(
      at,
      labels = names[node],
      adj = side,
      cex = fitting_size(names[node], room, size),
      xpd = NA
    )
  }
}
