test_that("the profiles of any parts merge into that of the whole", {
  set.seed(1)
  table <- transform(z_tests(9000), p = signif(p, 3), other_p = round(runif(9000), 2))
  family <- as_family(transform(table, padj = p.adjust(p, "BH")))
  of_rows <- function(rows) profile_of(new_family(table_rows(family$table, rows), family$facts))
  comparable <- function(profile) {
    profile$strongest$table <- table_rows(
      profile$strongest$table,
      order(profile$strongest$table$id)
    )
    profile <- Filter(length, profile)
    profile[order(names(profile))]
  }
  whole <- comparable(profile_of(family))
  expect_equal(comparable(of_rows(sample(9000))), whole)
  for (parts in list(split(1:9000, 1:3), split(order(table$p), 1:9000 > 5))) {
    expect_equal(comparable(merged_profiles(lapply(parts, of_rows))), whole)
  }
})

test_that("a profile does not grow with its table", {
  size <- function(rows) object.size(profile_of(as_family(adjusted_tests("BH", rows)[-1])))
  expect_identical(size(2e4), size(2e5))
})

test_that("a stream has the strongest rows that the table has", {
  set.seed(2)
  table <- subset(adjusted_tests("BH", 1.2e5), p < 0.5)
  in_memory <- suppressWarnings(discover(table))
  streamed <- suppressWarnings(discover_shards(vapply(
    split(table, seq_len(nrow(table)) %% 2),
    saved_table,
    ""
  )))
  expect_identical(streamed[c("n", "guarantee")], in_memory[c("n", "guarantee")])
})
