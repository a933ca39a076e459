//! Local statistics on the window of a grid.
