//! The similarities that R can name. A new one needs one line here.

/// Evaluates `$body` with the named similarity. Only a caller that gives a table gets those that look values up.
macro_rules! with_similarity {
    ($name:expr, |$similarity:ident| $body:expr) => {
        with_similarity!(@choose $name, $similarity, $body,
            "product" => Product,
            "squared" => SquaredDifference,
            "absolute" => AbsoluteDifference,
            "lag" => NeighbourValue,
        )
    };
    ($name:expr, $table:expr, |$similarity:ident| $body:expr) => {
        match $name {
            "bivariate" | "table" => with_similarity!(@choose $name, $similarity, $body,
                "bivariate" => BivariateProduct::new($table),
                "table" => Table { entries: $table, size: $table.len().isqrt() },
            ),
            _ => with_similarity!($name, |$similarity| $body),
        }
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
