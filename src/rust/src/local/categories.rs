//! Local indicators for categorical data.

use crate::bridge::fields::Fields;
use crate::bridge::sexp::{indices, named, record, vector};
use crate::bridge::{Result, flat, key, run};
use crate::weights::style;
use extendr_api::prelude::*;
use spautocor_core::local::categories::{Indicators, Plan, RANKED, Source, indicators};

/// R's `list(nsim, distinct, weighted, style, adjust_size)`, with either its own `picks` or a `key`.
fn read_plan(plan: Fields<'_>) -> Result<Plan<'_>> {
    let given = plan.has("picks");
    Ok(Plan {
        draws: plan.count("nsim")?,
        source: if given { Source::Given(plan.indices("picks")?) } else { Source::Key(key(plan.doubles("key")?)) },
        distinct: plan.flag("distinct")?,
        weighted: plan.flag("weighted")?,
        style: style(plan.text("style")?)?,
        adjust_size: plan.flag("adjust_size")?,
    })
}

#[extendr]
fn local_category_indicators(weights: Robj, classes: &[i32], tested: &[i32], plan: Robj, control: List) -> Robj {
    run(&control, |runner| {
        let plan = read_plan(Fields::of(&plan))?;
        let found = indicators(&flat::weights(&weights)?, indices(classes), indices(tested), &plan, runner)?;
        let column = |field: &dyn Fn(&Indicators) -> f64| vector(found.iter().map(field));
        let standing = |index: usize| {
            named!(
                observed = column(&|site| site.standings[index].observed),
                below = column(&|site| site.standings[index].below.into()),
                tied = column(&|site| site.standings[index].tied.into()),
                missing = column(&|site| site.standings[index].missing.into())
            )
        };
        Ok(named!(
            ranked = record(RANKED, std::array::from_fn(standing)),
            size = column(&|site| site.size),
            BB = column(&|site| site.joins[0]),
            WW = column(&|site| site.joins[1]),
            BW = column(&|site| site.joins[2]),
            central_joins = column(&|site| site.central_joins),
            all_alike = column(&|site| site.all_alike.into()),
            lacks_variance = column(&|site| site.lacks_variance.into()),
            as_expected = column(&|site| site.as_expected.into())
        ))
    })
}

extendr_module! {
    mod categories;
    fn local_category_indicators;
}
