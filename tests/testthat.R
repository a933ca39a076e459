library(testthat)
library(spautocor)

test_check("spautocor")
