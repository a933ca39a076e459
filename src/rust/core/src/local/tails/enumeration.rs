//! Exact tails on small maps, from a list of every way to fill a site's neighbours.

use super::Tails;
use super::pool::Pool;
use super::row::Row;

/// Keeps the recursion shallow. Longer rows have few arrangements only where nearly all sites are neighbours.
const LONGEST_ROW: usize = 32;

/// None if there are more than `most` arrangements. Those that differ only among equal weights are one.
pub fn tails(row: &Row, pool: &Pool, most: f64) -> Option<Tails> {
    if row.weights.len() > LONGEST_ROW {
        return None;
    }
    let to_fill: Vec<usize> = row.runs().flat_map(|run| (1..=run.len()).rev()).collect();
    let others = pool.len() - 1;
    let arrangements: f64 =
        to_fill.iter().enumerate().map(|(link, &ways)| (others - link) as f64 / ways as f64).product();
    if arrangements > most || to_fill.is_empty() {
        return None;
    }
    let terms = (0..pool.len()).filter(|&site| site != row.site).map(|site| row.term_of(pool.by_site[site])).collect();
    let mut list = List { row, terms, to_fill, used: vec![false; others], all: 0, at_least: 0, at_most: 0 };
    list.fill(0, 0, others, 0.0);
    let share = |count: u64| count as f64 / list.all as f64;
    Some(Tails { at_least: share(list.at_least), at_most: share(list.at_most), settled: true })
}

struct List<'a> {
    row: &'a Row,
    terms: Vec<f64>,
    /// For each link, how many are left in its run of equal weights, itself included.
    to_fill: Vec<usize>,
    used: Vec<bool>,
    all: u64,
    at_least: u64,
    at_most: u64,
}

impl List<'_> {
    /// Gives `link` each of the `free` unused terms from `first` on. Within a run, terms are taken in order.
    fn fill(&mut self, link: usize, first: usize, mut free: usize, sum: f64) {
        let weight = self.row.weights[link];
        if link + 1 == self.to_fill.len() {
            for (term, &used) in self.terms[first..].iter().zip(&self.used[first..]) {
                let statistic = sum + weight * term;
                self.at_least += u64::from(!used & (statistic >= self.row.low));
                self.at_most += u64::from(!used & (statistic <= self.row.high));
            }
            self.all += free as u64;
            return;
        }
        for pick in first..self.terms.len() {
            if free < self.to_fill[link] {
                break;
            }
            if std::mem::replace(&mut self.used[pick], true) {
                continue;
            }
            free -= 1;
            let (next, left) = if self.to_fill[link] > 1 { (pick + 1, free) } else { (0, self.terms.len() - link - 1) };
            self.fill(link + 1, next, left, sum + weight * self.terms[pick]);
            self.used[pick] = false;
        }
    }
}
