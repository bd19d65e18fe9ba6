library(testthat)
library(selinf)

test_check("selinf")
