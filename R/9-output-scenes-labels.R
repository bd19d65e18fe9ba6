# Where the labels of a scene go, for base graphics and for ggplot2.

# The places that a label may take, nearest first: on which side of its point, how many gaps away,
# and how many lines above or below.
label_moves <- local({
  moves <- expand.grid(
    side = c(1, -1),
    lines = c(0, 1, -1, 2, -2, 3, -3, 4, -4),
    gaps = c(1, 3, 6, 10)
  )
  moves[order(abs(moves$lines) + moves$gaps / 2), ]
})

# The scene's labels, with the centre of each text (`at_x`, `at_y`) and the `edge` of it that faces
# its point. A label takes the nearest place that hides the fewest points. It never covers another
# label or a labelled point, and is left out if it would have to. A box, such as the `frame`, is
# given as its left, right, bottom and top. All the sizes are in the units of the axes.
placed_labels <- function(scene, frame, widths, height, gap) {
  labels <- scene$labels
  around <- function(x, y, width, height) {
    cbind(x - width / 2, x + width / 2, y - height / 2, y + height / 2)
  }
  taken <- around(labels$x, labels$y, gap, height / 2)
  points <- around(scene$points$x, scene$points$y, gap, height / 2)
  labels[c("at_x", "at_y", "edge")] <- list(rep(NA_real_, nrow(labels)))
  for (i in seq_len(nrow(labels))) {
    edge <- labels$x[i] + label_moves$side * label_moves$gaps * gap
    x <- edge + label_moves$side * widths[i] / 2
    y <- labels$y[i] + label_moves$lines * height
    boxes <- around(x, y, widths[i], height)
    is_inside <- boxes[, 1] >= frame[1] &
      boxes[, 2] <= frame[2] &
      boxes[, 3] >= frame[3] &
      boxes[, 4] <= frame[4]
    free <- which(is_inside & covered_counts(boxes, taken) == 0)
    reach <- c(range(boxes[, 1:2]), range(boxes[, 3:4]))
    near <- points[touches(reach, points), , drop = FALSE]
    best <- free[which.min(covered_counts(boxes, near)[free])]
    if (length(best) == 1) {
      taken <- rbind(taken, boxes[best, ])
      labels[i, c("at_x", "at_y", "edge")] <- list(x[best], y[best], edge[best])
    }
  }
  labels[!is.na(labels$edge), ]
}

touches <- function(box, others) {
  box[1] < others[, 2] & box[2] > others[, 1] & box[3] < others[, 4] & box[4] > others[, 3]
}

covered_counts <- function(boxes, others) apply(boxes, 1, function(box) sum(touches(box, others)))
