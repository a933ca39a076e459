//! What can go wrong, in words that name the cause, the place and the way out.

pub type Result<T> = std::result::Result<T, Error>;

const REBUILD: &str = "Build the neighbours and weights again rather than edit them.";

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("Row {} lists neighbour {neighbour}, but the regions are numbered 1 to {sites}. {REBUILD}", site + 1)]
    NeighbourOutOfRange { site: usize, neighbour: String, sites: usize },
    #[error("Row {} lists neighbour {} more than once. {REBUILD}", site + 1, neighbour + 1)]
    RepeatedNeighbour { site: usize, neighbour: usize },
    #[error("Row {} has {neighbours} neighbours but {weights} weights. Give one weight for each neighbour.", site + 1)]
    RowLength { site: usize, neighbours: usize, weights: usize },
    #[error("Row {} of the {part} is not a numeric vector. {REBUILD}", site + 1)]
    RowType { site: usize, part: &'static str },
    #[error("Row {} has a missing or infinite weight. Give every link a finite weight, or drop it.", site + 1)]
    WeightNotFinite { site: usize },
    #[error("The links are damaged: {0}. {REBUILD}")]
    Damaged(&'static str),
    #[error("The weights sum to {0}, so they cannot be scaled. Use style \"B\", or weights with a positive sum.")]
    WeightSum(f64),
    #[error("Row {} has a missing or infinite coordinate. Remove the row or mend it.", site + 1)]
    CoordinateNotFinite { site: usize },
    #[error(
        "Row {} is at ({x}, {y}), which is not a longitude and a latitude in degrees. \
         Use `longlat = FALSE` for projected coordinates.",
        site + 1
    )]
    NotDegrees { site: usize, x: f64, y: f64 },
    #[error("Row {} {problem}.", site + 1)]
    Geometry { site: usize, problem: String },
    #[error(
        "The result would have more than {limit} links. {remedy}, or raise `options(spautocor.max_links)` \
         if the memory allows."
    )]
    TooManyLinks { limit: usize, remedy: &'static str },
    #[error("There is not enough memory for {0}. Use a smaller input.")]
    Memory(&'static str),
    #[error("line {line}: {problem}.")]
    File { line: usize, problem: String },
    #[error("{0}. Check the folder, its permissions and the free space.")]
    Write(String),
    #[error("{0}")]
    Argument(String),
    /// A job beyond a stated size.
    #[error("{0}")]
    Limit(String),
    /// A linear system with no unique solution.
    #[error("{0}")]
    Singular(String),
    #[error("The computation was interrupted.")]
    Interrupted,
}

impl Error {
    /// The family of the error, for callers that handle some and not others.
    pub fn kind(&self) -> &'static str {
        use Error::*;
        match self {
            NeighbourOutOfRange { .. } | RepeatedNeighbour { .. } | RowLength { .. } | RowType { .. } => "weights",
            WeightNotFinite { .. } | Damaged(_) | WeightSum(_) => "weights",
            CoordinateNotFinite { .. } | NotDegrees { .. } | Geometry { .. } => "geometry",
            TooManyLinks { .. } | Memory(_) | Limit(_) => "limit",
            Singular(_) => "singular",
            File { .. } | Write(_) => "file",
            Argument(_) => "argument",
            Interrupted => "interrupted",
        }
    }

    /// The site at fault, if there is one.
    pub fn site(&self) -> Option<usize> {
        use Error::*;
        match *self {
            NeighbourOutOfRange { site, .. }
            | RepeatedNeighbour { site, .. }
            | RowLength { site, .. }
            | RowType { site, .. }
            | WeightNotFinite { site }
            | CoordinateNotFinite { site }
            | NotDegrees { site, .. }
            | Geometry { site, .. } => Some(site),
            _ => None,
        }
    }
}

/// Refuses an argument unless `holds`.
pub fn require(holds: bool, message: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Argument(message.to_owned())) }
}
