//! Under one table of draws, sites with the same weights share all their simulated values, provided that the
//! statistic ignores the site's own value. They are then summed and sorted once, and a site needs only its rank.

use super::Summary;
use super::tally::Tally;

pub struct SortedDraws {
    row: Vec<f64>,
    tally: Tally,
    sorted: Vec<f64>,
}

impl SortedDraws {
    pub fn new(row: &[f64], mut draws: Vec<f64>) -> Self {
        let mut tally = Tally::new(0.0, 0.0);
        tally.add(&draws);
        draws.sort_unstable_by(f64::total_cmp);
        SortedDraws { row: row.to_vec(), tally, sorted: draws }
    }

    /// The same bits as tallying the draws afresh, or `None` if these are not the draws of `row`.
    pub fn summary(&self, row: &[f64], observed: f64, size: f64) -> Option<Summary> {
        (self.row == row).then(|| self.tally.summary_against(observed, size, &self.sorted))
    }
}
