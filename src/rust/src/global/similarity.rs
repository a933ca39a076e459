//! The similarities that R can name. A new one needs one line here.

/// Evaluates `$body` with the similarity of two values that has this name.
macro_rules! with_similarity {
    ($name:expr, |$similarity:ident| $body:expr) => {
        with_similarity!(@choose $name, $similarity, $body,
            "product" => Product,
            "squared" => SquaredDifference,
            "absolute" => AbsoluteDifference,
            "lag" => NeighbourValue,
        )
    };
    (@choose $name:expr, $similarity:ident, $body:expr, $($label:literal => $chosen:expr,)*) => {{
        use spautocor_core::global::similarity::*;
        match $name {
            $($label => {
                let $similarity = &$chosen;
                $body
            })*
            other => Err(spautocor_core::Error::Argument(format!("\"{other}\" is not a known similarity."))),
        }
    }};
}
pub(crate) use with_similarity;

/// As [`with_similarity`], from the fields of R's `as_similarity()`, which may also describe a table.
macro_rules! with_described_similarity {
    ($fields:expr, |$similarity:ident| $body:expr) => {
        match $fields.text("name")? {
            "table" => {
                let (entries, size) = ($fields.doubles("entries")?, $fields.count("size")?);
                let $similarity = &spautocor_core::global::similarity::Table { entries, size };
                $body
            }
            name => with_similarity!(name, |$similarity| $body),
        }
    };
}
pub(crate) use with_described_similarity;
