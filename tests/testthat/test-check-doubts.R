test_that("the constructors refuse unknown names and values", {
  family <- new_family(NULL)
  mistakes <- alist(
    new_family(NULL, sise = 3),
    new_family(NULL, NULL, 3),
    with_facts(family, coverage = "partial"),
    with_facts(family, reader = list(tools = "limma")),
    with_doubt(family, "shrunk"),
    new_doubt("shrunken", scope = list(kind = "file")),
    without_doubts_about(family$facts, "estimate"),
    doubts_against(family$facts, "interval"),
    withholding("estimate", "derived", "Words."),
    withholding("p", "guessed", "Words."),
    withholding(character(), "derived", "Words."),
    caution("derived", "Words.", detect = identity),
    new_guarantee("ratio"),
    new_guarantee("rate", assumption = "none"),
    new_guarantee("rate", unit = "row"),
    tool_row("tool", "a", "p", thresholds = TRUE),
    doubt_text(new_doubt("totals"), "says")
  )
  for (mistake in mistakes) {
    expect_refusal(eval(mistake), "internal")
  }
})

test_that("a value is put into a sentence once, as text", {
  values <- list(name = "{count} %s", count = 1200, share = 0.12345)
  expect_identical(
    filled(c('"{name}" has {count|row},', "or {share}: `n = {=count}`."), values),
    '"{count} %s" has 1,200 rows, or 0.123: `n = 1200`.'
  )
})

test_that("tools that share a name keep their own traits", {
  tool <- function(...) tool_of(discover(data.frame(...))$facts)
  expect_identical(tool(logFC = 1, t = 1, P.Value = 0.4)$law, "either")
  expect_identical(tool(logFC = 1, t = 1, P.Value = 0.4, B = 1)$law, "t")
  expect_false(tool(phenotype_id = "a", pval_nominal = 0.4)$winners)
  expect_true(tool(phenotype_id = "a", pval_beta = 0.4)$winners)
})

test_that("a summary lists the checks that ran", {
  checks <- summary(discover(prostate))$checks
  expect_named(checks, c("check", "basis", "outcome", "detail"))
  expect_setequal(checks$outcome, "passed")
  expect_identical(checks$basis[checks$check == "cut"], "tested")
  stated <- summary(discover(prostate[1:10, ], n = 6033))$checks
  expect_identical(stated$outcome[stated$check == "n"], "set n")
  expect_false("cut" %in% stated$check)
  cut <- summary(suppressWarnings(discover(prostate$p[prostate$p < 0.05])))$checks
  expect_match(cut$detail[cut$outcome == "withheld"], "stop at 0.05")
})
