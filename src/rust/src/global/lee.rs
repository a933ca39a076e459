//! Lee's bivariate statistic.

use crate::bridge::{flat, run};
use extendr_api::prelude::*;
use spautocor_core::global::lee;
use spautocor_core::neighbours::LinkLimit;

#[extendr]
fn gram_weights(weights: Robj, most: usize, control: List) -> Robj {
    run(&control, |runner| {
        let limit =
            LinkLimit::new(most, "Lee's L links all neighbours of a region. Use fewer neighbours, or lee.test()");
        Ok(flat::from_weights(&lee::gram(&flat::weights(&weights)?, limit, runner)?))
    })
}

#[extendr]
fn gram_square_sum(weights: Robj, control: List) -> Robj {
    run(&control, |runner| lee::gram_square_sum(&flat::weights(&weights)?, runner))
}

extendr_module! {
    mod lee;
    fn gram_weights;
    fn gram_square_sum;
}
