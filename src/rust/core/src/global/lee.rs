//! Lee's bivariate statistic.
