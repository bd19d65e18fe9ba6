# Writes docs/audit.md from results.csv: Rscript tools/dev/audit/report.R

audit_table <- function(rows, columns) {
  table <- knitr::kable(rows[columns], "pipe", digits = 4, row.names = FALSE)
  gsub("-{4,}", "---", gsub(" +", " ", table))
}

rows <- read.csv("tools/dev/audit/results.csv")
columns <- c("topic", "method", "setting", "rate", "level", "estimate", "se", "passed")
writeLines(
  con = "docs/audit.md",
  c(
    readLines("tools/dev/audit/method.md"),
    "",
    audit_table(rows[rows$violation %in% FALSE, ], columns),
    "",
    "## Known violations",
    "",
    "An audit that cannot fail proves nothing. Each of these must exceed its level.",
    "",
    audit_table(rows[rows$violation %in% TRUE, ], columns),
    "",
    "## Measured, where no guarantee is printed",
    "",
    audit_table(rows[is.na(rows$violation), ], setdiff(columns, "passed"))
  )
)
