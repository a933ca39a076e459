//! Sums over a band of a grid.

use crate::bridge::sexp::{doubles, named, vector};
use crate::bridge::{reply, run};
use crate::global::similarity::with_similarity;
use crate::neighbours::moves;
use crate::weights::style;
use extendr_api::prelude::*;
use spautocor_core::global::stencil::{Band, band_sums};
use spautocor_core::variable::Survey;

/// The count, mean, least and greatest of the cells that are not NA.
#[extendr]
fn survey_band(values: &[f64]) -> Robj {
    reply(|| {
        let survey = Survey::of(values);
        Ok(doubles(&[survey.count, survey.scaled_mean / survey.scale, survey.low, survey.high]))
    })
}

/// `layout` is the columns, the first own row and the end of them; `names` the moves, the style and the similarity.
#[extendr]
fn sum_band(values: &[f64], layout: &[f64], names: Vec<String>, units: &[f64], classes: usize, control: List) -> Robj {
    run(&control, |runner| {
        let (columns, own) = (layout[0] as usize, layout[1] as usize..layout[2] as usize);
        let (moves, style) = (moves(&names[0])?, style(&names[1])?);
        let band = Band { values, columns, own, moves, style, centre: units[0], scale: units[1] };
        let sums = with_similarity!(names[2].as_str(), |similarity| band_sums(&band, similarity, classes, runner))?;
        Ok(named!(
            S0 = sums.constants.s0,
            S1 = sums.constants.s1,
            S2 = sums.constants.s2,
            cross = sums.cross,
            margin_product = sums.margin_product,
            powers = doubles(&sums.powers),
            island_powers = doubles(&sums.island_powers),
            joins = doubles(&sums.joins),
            first_islands = vector(sums.islands.iter().map(|&cell| cell as f64 + 1.0)),
            most_neighbours = sums.most_neighbours
        ))
    })
}

extendr_module! {
    mod stencil;
    fn survey_band;
    fn sum_band;
}
