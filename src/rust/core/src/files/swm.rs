//! ArcGIS's binary spatial weights matrix.
//!
//! A line of text comes first: `id field;reference system`, or from ArcGIS 10.1 pairs `KEY@value` between semicolons.
//! Little-endian numbers follow: the count of regions and a flag for row standardisation; then for each region its
//! id and its count of neighbours, and unless that is zero their ids, their weights and the weights' raw sum.
//! With `FIXEDWEIGHTS@True` one weight stands for the whole row.

use super::text::fault;
use crate::Result;
use crate::memory::try_grow;
use crate::simd::Groups;

#[derive(Debug, Default, PartialEq)]
pub struct Matrix {
    pub row_standardised: bool,
    /// The id and the count of neighbours of each record.
    pub ids: Vec<i32>,
    pub counts: Vec<u32>,
    /// The id at the far end of each link, and its weight.
    pub neighbours: Vec<i32>,
    pub weights: Vec<f64>,
}

/// A fault of the header is at record zero.
pub fn parse(bytes: &[u8]) -> Result<Matrix> {
    const PURPOSE: &str = "the links of the file";
    let not_swm = || fault(0, "the header is not that of an ArcGIS .swm file. Check the name and the kind of the file");
    let end = bytes.iter().position(|&byte| byte == b'\n').ok_or_else(not_swm)?;
    let (header, mut rest) = (&bytes[..end], &bytes[end + 1..]);
    let says =
        |setting: &[u8]| header.split(|&byte| byte == b';').any(|part| part.trim_ascii().eq_ignore_ascii_case(setting));
    let fixed = says(b"FIXEDWEIGHTS@True");
    let (Some([regions @ 1..=i32::MAX, flag @ 0..=1]), true) = (two_integers(&mut rest), header.contains(&b';')) else {
        return Err(not_swm());
    };

    // Nothing is sized from a count before the bytes that it claims have been found.
    let mut matrix = Matrix { row_standardised: flag == 1, ..Matrix::default() };
    for record in 1..=regions as usize {
        let cut_off = || fault(record, format!("the file is cut off or damaged. Its header gives {regions} regions"));
        let [id, count] = two_integers(&mut rest).ok_or_else(cut_off)?;
        let count = usize::try_from(count).map_err(|_| cut_off())?;
        try_grow(&mut matrix.ids, 1, PURPOSE)?;
        try_grow(&mut matrix.counts, 1, PURPOSE)?;
        matrix.ids.push(id);
        matrix.counts.push(count as u32);
        if count == 0 {
            continue;
        }
        let stored = if fixed { 1 } else { count };
        let neighbours = take(&mut rest, count.saturating_mul(4)).ok_or_else(cut_off)?.as_groups::<4>().0;
        let values = take(&mut rest, (stored + 1).saturating_mul(8)).ok_or_else(cut_off)?.as_groups::<8>().0;
        let weights = values[..stored].iter().map(|&value| f64::from_le_bytes(value));
        if !weights.clone().all(f64::is_finite) {
            return Err(fault(record, format!("region {id} has a missing or infinite weight. Make the file again")));
        }
        try_grow(&mut matrix.neighbours, count, PURPOSE)?;
        try_grow(&mut matrix.weights, count, PURPOSE)?;
        matrix.neighbours.extend(neighbours.iter().map(|&id| i32::from_le_bytes(id)));
        matrix.weights.extend(weights.cycle().take(count));
    }
    match rest {
        [] => Ok(matrix),
        _ => Err(fault(regions as usize + 1, format!("more follows the {regions} regions that the header gives"))),
    }
}

fn take<'a>(rest: &mut &'a [u8], length: usize) -> Option<&'a [u8]> {
    let (taken, later) = rest.split_at_checked(length)?;
    *rest = later;
    Some(taken)
}

fn two_integers(rest: &mut &[u8]) -> Option<[i32; 2]> {
    let words = take(rest, 8)?.as_groups::<4>().0;
    Some([words[0], words[1]].map(i32::from_le_bytes))
}
