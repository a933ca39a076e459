test_that("the builders say what is wrong, and what to do", {
  xy <- cbind(c(0, 1, 2, 3, 9, 10), c(0, 1, 0, 1, 0, 1))
  cells <- voronoi_cells(xy)
  expect_messages(
    knearneigh(xy, 6),
    knearneigh(xy, 3.5),
    knearneigh(xy, 2, groups = c(1, 1, 1, 1, 2, 2)),
    knearneigh(xy, groups = 1:2),
    knearneigh(xy, groups = c(1, 1, NA, 1, 2, 2)),
    knn2nb(xy),
    dnearneigh(xy, 0, 2),
    dnearneigh(xy, 0, 2, bounds = "GE"),
    dnearneigh(xy, 0, 2, groups = c(1, 1, 2, 2, 2, 2)),
    withr::with_options(list(spautocor.max_links = 9), dnearneigh(xy, 0, 99)),
    tri2nb(xy[1:2, ]),
    tri2nb(xy[c(1:6, 2), ]),
    tri2nb(xy[c(1:6, 6), ], groups = c(1, 1, 1, 2, 2, 2, 2)),
    poly2nb(cells, foundInBox = list()),
    poly2nb(cells, groups = c(1, 2, 2, 2, 2, 2)),
    gabrielneigh(cbind(xy, 1)),
    graph2nb(xy),
    graph2nb(replace(gabrielneigh(xy), "np", 2)),
    tolerance.nb(xy),
    Rotation(cbind(xy, 1), 1),
    grid2nb(),
    grid2nb(d = c(2, 0.5)),
    vi2mrc(13, 3, 4)
  )
})

test_that("the operations on neighbours say what is wrong, and what to do", {
  nb <- dnearneigh(cbind(1:4, 0), 0, 1, row.names = letters[1:4])
  one_way <- addlinks1(nb, 1, 4, sym = FALSE)
  expect_messages(
    card(list(1)),
    card(nb2listw(nb)),
    nb2listw(replace(nb, 2, list(9L))),
    nb2listw(structure(nb, region.id = 1:2)),
    nb2listw(structure(nb, groups = factor(1:2))),
    card(structure(list(1:2, 1:2), ncol = 2, class = "sgbp")),
    card(structure(list(1:2, 1:2), ncol = 5, class = "sgbp")),
    include.self(include.self(nb)),
    nblag(include.self(nb), 2),
    nblag(nb, 2),
    droplinks(one_way, "d"),
    droplinks(nb, "z"),
    droplinks(nb, c(NA, TRUE, TRUE, TRUE)),
    addlinks1(one_way, 1, 3),
    addlinks1(nb, 1:2, 3),
    subset.nb(nb, logical(4)),
    union.nb(nb, cell2nb(2, 2)),
    union.nb(nb, cell2nb(2, 3)),
    diffnb(nb, cell2nb(2, 2)),
    nb2blocknb(nb, c("a", "z")),
    nb2blocknb(nb, c("a", NA)),
    aggregate.nb(nb, rep(1, 4)),
    aggregate.nb(nb, c(1, 2, NA, 3)),
    chkIDs(1:4, nb),
    chkIDs(c(a = 1), nb),
    spNamedVec("z", data.frame(a = 1)),
    df2sn(data.frame(i = 1, j = 2)),
    df2sn(data.frame(i = 1, j = 2:3, i_ID = c("a", "b"), wt = 1))
  )
})
