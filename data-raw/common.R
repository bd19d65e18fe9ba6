# Shared by the scripts here. They use base R and not selinf, so the data can serve to test it.

save_data <- function(table, name) {
  rownames(table) <- NULL
  assign(name, table)
  save(list = name, file = file.path("data", paste0(name, ".rda")), compress = "xz", version = 2)
}

t_table <- function(estimate, se, df) {
  statistic <- estimate / se
  log_tail <- pt(-abs(statistic), df, log.p = TRUE)
  data.frame(
    id = seq_along(estimate),
    estimate = estimate,
    se = se,
    df = df,
    statistic = statistic,
    z = -sign(statistic) * qnorm(log_tail, log.p = TRUE),
    p = 2 * pt(-abs(statistic), df)
  )
}
