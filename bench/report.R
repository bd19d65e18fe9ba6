# Writes docs/benchmarks.md and docs/benchmarks.png from bench/results.csv: Rscript bench/report.R

blank_missing <- function(x, text = x) ifelse(is.na(x), "", text)

three_digits <- function(x) {
  trimws(formatC(signif(as.numeric(x), 3), format = "fg", digits = 3, big.mark = ","))
}

format_seconds <- function(seconds) {
  unit <- findInterval(as.numeric(seconds), c(1e-3, 1)) + 1
  blank_missing(
    seconds,
    paste(three_digits(seconds * c(1e6, 1e3, 1)[unit]), c("us", "ms", "s")[unit])
  )
}

table_cells <- function(rows) {
  verdict <- ifelse(
    is.na(rows$met),
    blank_missing(rows$target, "unknown"),
    ifelse(rows$met, "met", "MISSED")
  )
  data.frame(
    Job = paste0("`", rows$job, "`"),
    What = rows$what,
    Size = format(rows$size, big.mark = ",", scientific = FALSE, trim = TRUE),
    Time = format_seconds(rows$seconds),
    Peer = blank_missing(rows$peer),
    `Peer's time` = format_seconds(rows$peer_seconds),
    Ratio = blank_missing(rows$ratio, paste0(three_digits(rows$ratio), "x")),
    Memory = blank_missing(rows$memory_mb, sprintf("%.0f MB", as.numeric(rows$memory_mb))),
    Target = blank_missing(rows$target),
    Result = ifelse(rows$failed, "FAILED", verdict),
    check.names = FALSE
  )
}

markdown_table <- function(cells, numeric) {
  line <- function(values) paste("|", paste(values, collapse = " | "), "|")
  c(
    line(names(cells)),
    line(ifelse(names(cells) %in% numeric, "--:", "---")),
    apply(cells, 1, line)
  )
}

accuracy_table <- function(rows) {
  fixed <- function(x) blank_missing(x, sprintf("%.3f", x))
  cells <- data.frame(
    Family = rows$family,
    Selected = three_digits(rows$selected),
    selinf = fixed(rows$selinf),
    `ash, uniform` = fixed(rows$uniform),
    `ash, halfuniform` = fixed(rows$halfuniform),
    Ratio = fixed(rows$selinf / pmin(rows$uniform, rows$halfuniform)),
    Coverage = fixed(rows$covered),
    `Wrong signs` = fixed(rows$wrong_signs),
    Claimed = fixed(rows$claimed),
    check.names = FALSE
  )
  markdown_table(cells, names(cells)[-1])
}

power_section <- function(rows) {
  ratios <- rows$selinf / rows$IHW
  cells <- cbind(
    Study = rows$study,
    Tests = rows$tests,
    round(rows[3:5]),
    Ratio = sprintf("%.2f", ratios)
  )
  c(
    "## Discoveries with a covariate",
    "",
    "`make accuracy` counts these at an FDR of 0.1, with each row's SD as the covariate.",
    "IHW's are the mean over five seeds. The method was not tuned on these studies.",
    sprintf("The mean ratio to IHW is %.3f, and its target is 0.97 or more.", mean(ratios)),
    "",
    markdown_table(cells, names(cells)[-1])
  )
}

system_field <- function(path, field) {
  lines <- if (file.exists(path)) grep(paste0("^", field), readLines(path), value = TRUE)
  trimws(sub(".*?:", "", lines[1], perl = TRUE))
}

# A peer's version is kept with its rows, since a later run may not have it installed.
describe_machine <- function(rows) {
  peers <- sort(unique(na.omit(rows$peer_version)))
  versions <- c(paste("selinf", read.dcf("DESCRIPTION", "Version")), peers)
  processor <- c(na.omit(system_field("/proc/cpuinfo", "model name")), Sys.info()[["machine"]])[1]
  memory <- as.numeric(gsub("\\D", "", system_field("/proc/meminfo", "MemTotal"))) / 2^20
  allowed <- if (.Platform$OS.type == "unix") parallel::mcaffinity()
  cores <- if (length(allowed) > 0) length(allowed) else parallel::detectCores()
  c(
    paste0(
      "- ",
      processor,
      ", ",
      cores,
      " cores",
      if (isTRUE(memory > 0)) sprintf(", %.0f GiB of memory", memory)
    ),
    paste0("- ", utils::osVersion, ", ", R.version.string),
    paste0("- ", toString(versions))
  )
}

plot_ratios <- function(rows, path) {
  rows <- rows[rev(which(rows$scale == "usual" & !is.na(rows$ratio) & !is.na(rows$target_ratio))), ]
  if (nrow(rows) == 0) {
    return()
  }
  png(path, width = 12, height = 1.8 + 0.26 * nrow(rows), units = "in", res = 120)
  on.exit(dev.off())
  at <- seq_len(nrow(rows))
  # Each `what` ends with the unit of its size.
  sized <- paste0(", ", table_cells(rows)$Size, " \\1")
  jobs <- unlist(Map(sub, ", ([^,]*)$", sized, rows$what), use.names = FALSE)
  labels <- paste(jobs, "vs", sub("::.*", "", rows$peer))
  colours <- c("#0072B2", "#D55E00")
  colour <- colours[1 + (rows$ratio < rows$target_ratio)]
  par(mai = c(0.9, max(strwidth(labels, "inches", cex = 0.85)) + 0.3, 0.5, 0.3))
  limits <- range(rows$ratio, rows$target_ratio, 0.5, 2)
  plot(
    NA,
    xlim = limits,
    ylim = c(0.5, nrow(rows) + 0.5),
    log = "x",
    axes = FALSE,
    ann = FALSE,
    yaxs = "i"
  )
  title(xlab = "The peer's time divided by selinf's")
  abline(h = at, col = "grey92")
  abline(v = 1, col = "grey60", lty = 2)
  ticks <- 10^(-1:4)
  axis(1, ticks, paste0(three_digits(ticks), "x"))
  axis(2, at, labels, las = 1, tick = FALSE, cex.axis = 0.85, gap.axis = -1)
  segments(rows$target_ratio, at, rows$ratio, at, col = colour, lwd = 2)
  points(rows$target_ratio, at, pch = "|")
  points(rows$ratio, at, pch = 19, col = colour)
  legend(
    "bottomright",
    c("target", "reached", "not reached"),
    pch = c(124, 19, 19),
    col = c("black", colours),
    horiz = TRUE,
    bty = "n",
    inset = c(0, 1),
    xpd = TRUE
  )
}

write_report <- function(results = "bench/results.csv", folder = "docs") {
  rows <- read.csv(results)
  dir.create(folder, showWarnings = FALSE)
  plot_ratios(rows, file.path(folder, "benchmarks.png"))
  writeLines(
    con = file.path(folder, "benchmarks.md"),
    c(
      readLines("bench/method.md"),
      "",
      "## Machine and versions",
      "",
      describe_machine(rows),
      "",
      "## Results",
      "",
      markdown_table(table_cells(rows), c("Size", "Time", "Peer's time", "Ratio", "Memory")),
      "",
      readLines("bench/effects-method.md"),
      "",
      accuracy_table(read.csv("bench/effects.csv")),
      "",
      power_section(read.csv("bench/power.csv"))
    )
  )
}

if (sys.nframe() == 0) {
  write_report()
}
