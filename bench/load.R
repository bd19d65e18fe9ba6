# The jobs, and all that their definitions need.

for (name in c("targets", "inputs", "whole-job-file", "effect-families", "jobs", "jobs-small")) {
  source(sprintf("bench/%s.R", name))
}
