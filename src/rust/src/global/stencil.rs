//! Sums over a band of a grid.

use crate::bridge::fields::Fields;
use crate::bridge::sexp::{doubles, named, vector};
use crate::bridge::{Result, reply, run};
use crate::weights::style;
use extendr_api::prelude::*;
use spautocor_core::global::similarity::{Product, SquaredDifference};
use spautocor_core::global::stencil::{Band, band_sums};
use spautocor_core::neighbours::grid::window::Window;
use spautocor_core::variable::Survey;

/// The count, mean, least and greatest of the cells that are not NA.
#[extendr]
fn survey_band(values: &[f64]) -> Robj {
    reply(|| {
        let Survey { count, low, high, scale, scaled_mean } = Survey::of(values);
        Ok(named!(count = count, mean = scaled_mean / scale, low = low, high = high))
    })
}

/// A window from R's `list(weights, width, columns, wraps)`.
fn window(fields: Fields) -> Result<Window> {
    Window::new(fields.doubles("weights")?, fields.count("width")?, fields.count("columns")?, fields.flag("wraps")?)
}

/// `band` is R's `list(window, style, first_row, end_row, centre, scale, squared_differences, classes)`.
#[extendr]
fn sum_band(values: &[f64], band: Robj, control: List) -> Robj {
    run(&control, |runner| {
        let fields = Fields::of(&band);
        let (window, classes) = (window(fields.list("window")?)?, fields.count("classes")?);
        let band = Band {
            values,
            own: fields.count("first_row")?..fields.count("end_row")?,
            window: &window,
            style: style(fields.text("style")?)?,
            centre: fields.number("centre")?,
            scale: fields.number("scale")?,
        };
        let sums = match fields.flag("squared_differences")? {
            true => band_sums(&band, &SquaredDifference, classes, runner)?,
            false => band_sums(&band, &Product, classes, runner)?,
        };
        Ok(named!(
            S0 = sums.constants.s0,
            S1 = sums.constants.s1,
            S2 = sums.constants.s2,
            trace = sums.constants.trace,
            cross = sums.cross,
            margin_product = sums.margin_product,
            powers = doubles(&sums.powers),
            island_powers = doubles(&sums.island_powers),
            joins = doubles(&sums.joins),
            first_islands = vector(sums.islands.iter().map(|&cell| cell as f64 + 1.0)),
            largest_row_sum = sums.largest_row_sum,
            largest_column_sum = sums.largest_column_sum
        ))
    })
}

extendr_module! {
    mod stencil;
    fn survey_band;
    fn sum_band;
}
