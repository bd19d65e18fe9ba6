# Each level's guarantee in discover_families(), and its intervals.

# Families of these means, whose noise has one correlation within each.
family_tests <- function(means, correlation) {
  shared <- rep(rnorm(nrow(means)), ncol(means))
  noise <- sqrt(correlation) * shared + sqrt(1 - correlation) * rnorm(length(means))
  tests <- data.frame(gene = c(row(means)), truth = c(means), estimate = c(means) + noise, se = 1)
  cbind(tests, p = 2 * pnorm(-abs(tests$estimate)))
}

# The error of the families, of the tests within them, and of their intervals. `truth` is each row's
# effect.
stage_errors <- function(found, truth) {
  table <- found$table
  selected <- as.character(found$families$family[which(found$families$selected)])
  family <- factor(table$family, selected)
  is_null <- tapply(truth == 0, family, all)
  is_holm <- found$stages$within == "holm"
  among_found <- function(is_wrong) {
    shares <- tapply(is_wrong, family[table$rejected], if (is_holm) any else mean, default = 0)
    mean_or_zero(shares)
  }
  intervals <- confint(found)
  effects <- truth[table$rejected]
  c(
    families = mean_or_zero(is_null),
    within = among_found(effects == 0),
    intervals = among_found(effects < intervals$lower | effects > intervals$upper)
  )
}

# Twelve families of four, a third of them with so many real effects.
patterned <- function(real, correlation, size = 3.5) {
  list(means = size * outer(1:12 <= 4, 1:4 <= real), correlation = correlation)
}

patterns <- list(
  "complete null" = patterned(0, 0),
  "one effect" = patterned(1, 0),
  "one weak effect" = patterned(1, 0, size = 1.5),
  "one effect, correlated 0.7" = patterned(1, 0.7),
  "three effects, correlated 0.7" = patterned(3, 0.7)
)

staged <- function(tests, ...) stage_errors(discover_families(tests, "gene", ...), tests$truth)

looped("Stages", "of each level", patterns, most = 2000, function(pattern) {
  tests <- family_tests(pattern$means, pattern$correlation)
  # The likelihood-ratio test, which uses the same data as the tests that it screens.
  inverse <- solve(pattern$correlation + diag(1 - pattern$correlation, 4))
  z <- matrix(tests$estimate, 12)
  ratio <- setNames(pchisq(rowSums(z %*% inverse * z), 4, lower.tail = FALSE), 1:12)
  c(
    "Simes, BH:" = staged(tests),
    "Simes, Holm:" = staged(tests, within = "holm"),
    "Bonferroni, Holm:" = staged(tests, screen = "bonferroni", within = "holm"),
    "Cauchy, BH:" = staged(tests, screen = "cauchy"),
    "given, BH:" = staged(tests, screen = ratio),
    "given, Holm and Shaffer:" = staged(tests, screen = ratio, within = "holm", implied = 1)
  )
})

looped(
  "Stages",
  "of each level",
  list("two effects" = patterned(2, 0)),
  most = 2000,
  function(pattern) {
    tests <- family_tests(pattern$means, pattern$correlation)
    sizes <- setNames(rep(4, 12), 1:12)
    small <- tests[tests$p < 0.01, ]
    thresholded <- discover_families(small, "gene", n = sizes)
    c(
      "Simes, Holm, two implied:" = staged(tests, within = "holm", implied = 2),
      "thresholded: families" = mean_or_zero(
        as.double(with(thresholded$families, family[selected])) > 4
      )
    )
  }
)

# The selective FDR averages within each selected group first, and then over those groups.
looped("Three levels", "of each level", patterns, most = 2000, function(pattern) {
  tests <- family_tests(pattern$means, pattern$correlation)
  tests$group <- tests$gene %% 6
  found <- discover_families(tests, c("group", "gene"))
  groups <- found$levels$group
  genes <- found$levels$gene
  at <- match(tests$gene, genes$family)
  averaged <- function(values, within, count) {
    tapply(values, factor(within, seq_len(count)), mean, default = 0)
  }
  over_groups <- function(of_genes) {
    of_groups <- averaged(of_genes[genes$selected], genes$parent[genes$selected], nrow(groups))
    mean_or_zero(of_groups[groups$selected])
  }
  over_genes <- function(is_wrong) over_groups(averaged(is_wrong, at[found$rejected], nrow(genes)))
  is_null <- averaged(tests$truth != 0, at, nrow(genes)) == 0
  effects <- tests$truth[found$rejected]
  intervals <- confint(found)
  c(
    groups = mean_or_zero((averaged(is_null, genes$parent, nrow(groups)) == 1)[groups$selected]),
    genes = over_groups(is_null),
    tests = over_genes(effects == 0),
    intervals = over_genes(effects < intervals$lower | effects > intervals$upper)
  )
})

# Three contrasts against one control, so they are correlated. Each gene has its own variance.
looped(
  "Stages from limma",
  "of each level",
  list("no effect" = 0, "a tenth" = 30),
  most = 1000,
  function(real) {
    effects <- cbind(0, outer(1:300 <= real, c(3, 0, 0)))
    spread <- sqrt(4 / rchisq(300, 4))
    values <- effects[, gl(4, 3)] + spread * matrix(rnorm(3600), 300)
    fit <- limma::eBayes(limma::lmFit(values, model.matrix(~ gl(4, 3))))
    errors <- function(...) stage_errors(discover_families(fit, ...), c(effects[, -1]))
    c("F, Holm:" = errors(screen = "F", within = "holm"), "Simes, BH:" = errors())
  }
)

looped(
  "BH on the rows, reporting genes",
  "FDR of genes",
  list("20 variants" = 20),
  violation = TRUE,
  most = 500,
  function(size) {
    tests <- family_tests(4 * outer(1:200 <= 20, 1:size <= size / 2), 0)
    c(BH = mean_or_zero(unique(tests$gene[discover(tests)$rejected]) > 20))
  }
)
