# The fixture was recorded from the first release, and is never rewritten.
test_that("a seed gives what it gave in the first release, on a small and on a large map", {
  released <- readRDS(test_path("fixtures", "seeded-1.rds"))
  expect_named(released, c("60", "40000"))
  for (size in names(released)) {
    found <- seeded_calls(as.integer(size))
    expect_named(found, names(released[[size]]))
    for (name in names(found)) {
      expect_equal(found[[name]], released[[size]][[name]], tolerance = 1e-9, label = paste(name, "on", size, "sites"))
    }
  }
})
