# Generated inputs, and the plain R code that stands in where no package is the peer.

z_values <- function(n) rnorm(n, mean = 3 * (runif(n) < 0.1))

# One in ten is non-null, at random positions.
p_values <- function(n) {
  p <- runif(n)
  non_null <- which(p < 0.1)
  p <- runif(n)
  p[non_null] <- pnorm(rnorm(length(non_null), 3), lower.tail = FALSE)
  p
}

study_p_values <- function(n) {
  matrix(pnorm(rnorm(4 * n, mean = 3 * (runif(n) < 0.1)), lower.tail = FALSE), n)
}

count_tables <- function(n) {
  sizes <- matrix(sample(20:200, 2 * n, replace = TRUE), n)
  rate <- runif(n, 0.05, 0.5)
  first <- rbinom(n, sizes[, 1], rate)
  second <- rbinom(n, sizes[, 2], rate + 0.25 * (runif(n) < 0.1))
  cbind(x11 = first, x12 = sizes[, 1] - first, x21 = second, x22 = sizes[, 2] - second)
}

# A few are below 1e-308.
gwas_p_values <- function(n) replace(p_values(n), seq(1, n, by = 2e5), 1e-315)

estimate_table <- function(n) {
  z <- replace(z_values(n), seq(1, n, by = 2e5), 45)
  se <- runif(n, 0.005, 0.1)
  data.frame(id = sprintf("rs%.0f", seq_len(n)), estimate = z * se, se = se, p = 2 * pnorm(-abs(z)))
}

# Shards of 1e7 tests, one in 10,000 non-null. Returns the share of the time spent outside `read`.
run_shards <- function(n) {
  size <- min(n, 1e7)
  clock <- new.env()
  clock$reading <- 0
  read <- function(shard) {
    started <- proc.time()[["elapsed"]]
    set.seed(shard)
    p <- runif(size)
    non_null <- seq_len(size / 1e4)
    p[non_null] <- pnorm(rnorm(length(non_null), 6), lower.tail = FALSE)
    clock$reading <- clock$reading + proc.time()[["elapsed"]] - started
    p
  }
  seconds <- system.time(selinf::discover_shards(seq_len(n / size), read))[["elapsed"]]
  structure(list(outside_percent = 100 * (1 - clock$reading / seconds)), class = "figures")
}

swirl_analysis <- function(spots) {
  genes <- selinf::moderate(spots)
  prior <- selinf::prior_laplace(8.5)
  list(
    selinf::sabayes(genes, prior),
    selinf::sabayes_risk(prior, selinf::select_abs(4.479), genes),
    selinf::sabayes_rule(prior, genes),
    suppressWarnings(selinf::sabayes_rule(prior, genes, by = "loss"), classes = "selinf_warning")
  )
}

draw <- function(x, ...) {
  png(tempfile(fileext = ".png"), 800, 600)
  on.exit(dev.off())
  plot(x, ...)
}

# The fixed-effect posterior under a flat prior, given |estimate| > threshold, at about the accuracy
# of sabayes().
plain_posterior <- function(estimate, threshold) {
  density <- function(theta) {
    dnorm(estimate - theta) / (pnorm(-threshold - theta) + pnorm(theta - threshold))
  }
  ends <- c(-10, estimate + 10)
  area <- function(f, upto = ends[2]) integrate(f, ends[1], upto, rel.tol = 1e-6)$value
  total <- area(density)
  quantile <- function(share) {
    uniroot(function(x) area(density, x) / total - share, ends, tol = 1e-5)$root
  }
  mean <- area(function(theta) theta * density(theta)) / total
  sd <- sqrt(area(function(theta) (theta - mean)^2 * density(theta)) / total)
  c(mean, sd, vapply(c(0.025, 0.5, 0.975), quantile, 0), area(density, 0) / total)
}

plain_simulation <- function(reps) {
  null <- seq_len(256) <= 192
  means <- 3 * !null
  rowMeans(replicate(reps, {
    rejected <- p.adjust(pnorm(rnorm(256, means), lower.tail = FALSE), "BH") <= 0.05
    c(FDR = sum(rejected & null) / max(sum(rejected), 1), power = mean(rejected[!null]))
  }))
}

mapped_table <- function(n) {
  chromosome <- sort(sample.int(22, n, replace = TRUE))
  position <- 100L * sequence(tabulate(chromosome))
  cbind(estimate_table(n), chromosome, position, average = rgamma(n, 4))
}

covariate_study <- function(n) {
  covariates <- as.data.frame(matrix(rnorm(500), 100))
  group <- gl(2, 50)
  design <- model.matrix(~., cbind(covariates, group))
  list(x = matrix(rnorm(100 * n, 8), n), group = group, covariates = covariates, design = design)
}

# Logs of counts over each cell's own size factor, so that few of the non-zeros are tied. The genes
# differ widely in how often they are seen, and the two groups in size.
single_cells <- function(genes, cells, filled) {
  seen <- rgamma(genes, 0.7)
  seen <- pmin(filled * seen / mean(seen), 0.9)
  columns <- lapply(rbinom(genes, cells, seen), sample.int, n = cells)
  column <- unlist(columns)
  values <- log1p((1 + rpois(length(column), 1)) / runif(cells, 0.5, 2)[column])
  starts <- c(0, cumsum(lengths(columns)))
  by_gene <- Matrix::sparseMatrix(i = column, p = starts, x = values, dims = c(cells, genes))
  list(x = Matrix::t(by_gene), group = factor(runif(cells) < 0.4))
}

covariate_tests <- function(n) {
  depth <- rexp(n)
  data.frame(depth, p = 2 * pnorm(-abs(rnorm(n, 2.5 * sqrt(depth) * (runif(n) < 0.1)))))
}

golub_rows <- function(n) {
  study <- new.env()
  data("golub", package = "multtest", envir = study)
  list(x = study$golub[rep_len(seq_len(3051), n), ], group = study$golub.cl)
}

# One gene in ten has a change of usage, in two of its five transcripts.
screened_transcripts <- function(n) {
  genes <- sprintf("gene%.0f", seq_len(n / 5))
  is_real <- runif(n / 5) < 0.1
  z <- rnorm(n, 4 * rep(is_real, each = 5) * c(1, -1, 0, 0, 0))
  screen <- pchisq(colSums(matrix(z^2, 5)), 5, lower.tail = FALSE)
  id <- sprintf("transcript%.0f", seq_len(n))
  tests <- data.frame(id, gene = rep(genes, each = 5), p = 2 * pnorm(-abs(z)))
  list(tests = tests, screen = setNames(screen, genes))
}

# Neighbouring predictors are correlated at 0.6, so their estimates have no common factor.
chained_regression <- function(size) {
  rows <- 4 * size + 20
  x <- matrix(rnorm(rows * size), rows) %*% chol(0.6^abs(outer(seq_len(size), seq_len(size), `-`)))
  lm(y ~ x - 1, list(x = x, y = x[, 1:5] %*% rep(3 / sqrt(rows), 5) + rnorm(rows)))
}

plain_correlations <- function(x) {
  r <- cor(x, use = "pairwise")
  below <- lower.tri(r)
  df <- crossprod(!is.na(x))[below] - 2
  p.adjust(2 * pt(-abs(r[below]) * sqrt(df / (1 - r[below]^2)), df), "BH")
}
