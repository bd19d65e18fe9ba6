template:
  bootstrap: 5

reference:
- title: Start here
  contents: [discover, ci_adjust, sabayes, replicability, p_adjust]
- title: Making and reading tests
  contents: [row_tests, moderate, fisher_tests, pairwise_tests, read_results, selinf-tables, se_from_ci]
- title: Structured, discrete and very large families
  contents: [discover_families, discover_tree, discover_shards, p_discrete_adjust]
- title: More power, real dependence and a second look
  contents: [covariates, discover_resampled, true_discoveries]
- title: Empirical Bayes
  contents: [q_value, local_fdr, estimate_pi0]
- title: Priors, selections and risk
  contents: [priors, fit_prior, selections, sabayes_risk, plan_follow_up]
- title: Replication
  contents: [partial_conjunction, r_values]
- title: Guarantees
  contents: [selinf-guarantees, adjust_methods, simulate_errors]
- title: Printing and plotting
  contents:
  - selinf_discoveries
  - augment.selinf_discoveries
  - methods_text
  - selinf_two_groups
  - plot.selinf_discoveries
  - autoplot.selinf_discoveries
  - plot.selinf_intervals
  - plot.selinf_posteriors
  - plot.selinf_prior
  - plot.selinf_follow_up
  - plot.selinf_selection
- title: Data
  contents: [prostate, swirl, t2d, mouse_strains, hippocampus, hospitals]
- title: Conventions and options
  contents: [selinf-package]

articles:
- title: Articles
  navbar: ~
  contents: [choosing, prostate, t2d, swirl, discrete, pipelines]

destination: .build/site
