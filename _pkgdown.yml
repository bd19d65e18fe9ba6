template:
  bootstrap: 5

reference:
- title: How do I get my tests in?
  contents: [selinf-tables, read_results, row_tests, cor_tests, moderate, fisher_tests, se_from_ci, se_from_p]
- title: Which findings do I report?
  contents: [discover, p_adjust, covariates, selinf-correlated, discover_resampled, pairwise_tests, p_discrete_adjust]
- title: What if they have structure, or do not fit in memory?
  contents: [discover_loci, discover_families, discover_graph, discover_tree, discover_shards]
- title: How many are real?
  contents: [q_value, local_fdr, estimate_pi0, true_discoveries]
- title: How large are they?
  contents: [sabayes, ci_adjust, priors, fit_prior, selections, sabayes_risk]
- title: Do they replicate?
  contents: [plan_study, plan_follow_up, align_studies, discover_replicated, replicability, partial_conjunction, r_values]
- title: What is guaranteed?
  contents: [selinf-guarantees, adjust_methods, simulate_errors]
- title: What goes into the paper?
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
  - plot.selinf_plan
  - plot.selinf_follow_up
  - plot.selinf_selection
- title: Data
  contents: [prostate, swirl, t2d, mouse_strains, hippocampus, hospitals]
- title: Conventions, options and terms
  contents: [selinf-package, selinf-terms]

articles:
- title: Articles
  navbar: ~
  contents: [selinf, choosing, bioconductor, gwas, discrete, pipelines, prostate, t2d, swirl]

destination: .build/site
