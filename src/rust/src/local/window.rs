//! Local statistics on the window of a grid.

use crate::bridge::fields::Fields;
use crate::bridge::sexp::{View, filled, indices, named};
use crate::bridge::{Result, choose, run};
use crate::weights::style;
use extendr_api::prelude::*;
use spautocor_core::local::window::getis_ord::{COLUMNS, LocalG, Side};
use spautocor_core::local::window::links::Links;
use spautocor_core::local::window::{Scaling, Stencil, Term};
use spautocor_core::neighbours::LinkLimit;
use spautocor_core::neighbours::grid::row_by_row;
use spautocor_core::neighbours::grid::window::Window;

/// A stencil from R's `list(window, rows, cells, style, total, wanted)`.
fn stencil(given: &Robj) -> Result<Stencil<'_>> {
    let fields = Fields::of(given);
    let shape = fields.list("window")?;
    let window =
        Window::new(shape.doubles("weights")?, shape.count("width")?, shape.count("columns")?, shape.flag("wraps")?)?;
    let cells = fields.has("cells").then(|| fields.indices("cells")).transpose()?;
    let (total, wanted) = (fields.number("total")?, fields.number("wanted")?);
    Stencil::new(window, fields.count("rows")?, cells, Scaling { style: style(fields.text("style")?)?, total, wanted })
}

/// Each site's sum of a term over its links and over the variables in `columns`, which may be NULL.
#[extendr]
fn sum_windows(given: Robj, term: &str, columns: Robj, control: List) -> Robj {
    use Term::*;
    let terms = [
        ("lag", Lag),
        ("squared", SquaredDifference),
        ("weight", Weight),
        ("squared_weight", SquaredWeight),
        ("count", Count),
    ];
    run(&control, |runner| {
        let (stencil, term) = (stencil(&given)?, choose(term, &terms)?);
        let (sums, outcome) = filled(stencil.sites(), |sums: &mut [f64]| match View::of(&columns).doubles() {
            Some(columns) => columns
                .chunks(sums.len().max(1))
                .try_for_each(|column| stencil.add_sums(term, Some(column), sums, runner)),
            None => stencil.add_sums(term, None, sums, runner),
        });
        outcome.map(|()| sums)
    })
}

/// Flat weights in which only the `chosen` sites, numbered from zero, have links. NULL chooses all.
#[extendr]
fn window_links(given: Robj, chosen: Robj, most: usize, control: List) -> Robj {
    run(&control, |runner| {
        let stencil = stencil(&given)?;
        let remedy = "Use a smaller grid or window, or an analytic global test or a local one, which store no links";
        let links = Links::new(&stencil, View::of(&chosen).integers().map(indices), LinkLimit::new(most, remedy))?;
        let (offsets, count) = filled(stencil.sites() + 1, |offsets: &mut [i32]| links.count(offsets, runner));
        let (count, starts) = (count?, View::of(&offsets).integers().unwrap_or_default());
        let (targets, (values, outcome)) = filled(count, |targets: &mut [i32]| {
            filled(count, |values: &mut [f64]| links.fill(starts, targets, values, runner))
        });
        outcome.map(|()| named!(offsets = offsets, targets = targets, values = values))
    })
}

/// The parts of `localG()`. `terms` has the fields of [`LocalG`].
#[extendr]
fn local_g_table(terms: Robj, control: List) -> Robj {
    run(&control, |runner| {
        let (fields, sides) =
            (Fields::of(&terms), [("greater", Side::Greater), ("less", Side::Less), ("two.sided", Side::Both)]);
        let statistic = LocalG {
            values: fields.doubles("values")?,
            scores: fields.doubles("scores")?,
            lags: fields.doubles("lags")?,
            mean: fields.number("mean")?,
            spread: fields.number("spread")?,
            total: fields.number("total")?,
            sums: fields.doubles("sums")?,
            squares: fields.doubles("squares")?,
            linked: View::of(&terms).field("linked").and_then(View::logicals).unwrap_or_default(),
            star: fields.flag("star")?,
            side: choose(fields.text("side")?, &sides)?,
            missing: f64::na(),
        };
        let sites = statistic.values.len();
        let (table, (deviates, (sides, outcome))) = filled(COLUMNS * sites, |table| {
            filled(sites, |deviates| filled(sites, |sides| statistic.fill(table, deviates, sides, runner)))
        });
        outcome.map(|()| named!(table = table, deviates = deviates, sides = sides))
    })
}

/// A matrix's values row by row.
#[extendr]
fn cells_by_row(by_column: &[f64], rows: usize, control: List) -> Robj {
    run(&control, |runner| {
        let (by_row, outcome) = filled(by_column.len(), |by_row| row_by_row(by_column, rows, by_row, runner));
        outcome.map(|()| by_row)
    })
}

extendr_module! {
    mod window;
    fn sum_windows;
    fn window_links;
    fn local_g_table;
    fn cells_by_row;
}
