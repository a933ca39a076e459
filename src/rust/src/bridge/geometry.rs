//! Reads the plain lists and matrices of sf and sp, so that neither package is needed.

use crate::bridge::fields::Fields;
use crate::bridge::sexp::{Name, View, doubles, integers, named, vector};
use crate::bridge::{Result, choose, reply};
use extendr_api::prelude::*;
use spautocor_core::Error;
use spautocor_core::memory::ensure_room;
use spautocor_core::neighbours::centroid::Centroid;
use spautocor_core::neighbours::{Metric, Points};

/// The most bytes that a kernel takes without asking.
const WORK_PER_COORDINATE: usize = 128;

/// Points from R's `list(coords, dimension, metric)`.
pub fn points(located: &Robj) -> Result<Points<'_>> {
    let fields = Fields::of(located);
    let metrics = [("planar", Metric::Planar), ("sphere", Metric::Sphere), ("ellipsoid", Metric::Ellipsoid)];
    let coords = fields.doubles("coords")?;
    ensure_room(WORK_PER_COORDINATE * coords.len(), "work on so many points")?;
    Points::new(coords, fields.count("dimension")?, choose(fields.text("metric")?, &metrics)?)
}

/// Finds the rings of sf polygons, their collections, and sp polygons.
pub struct RingReader {
    class: Name,
    dim: Name,
    parts: Name,
    coords: Name,
    hole: Name,
}

/// Takes a ring's x and y, and whether it is a hole.
type Visit<'a> = &'a mut dyn FnMut(&[f64], &[f64], bool) -> Result<()>;

impl RingReader {
    pub fn new() -> Self {
        let [class, dim, parts, coords, hole] = [c"class", c"dim", c"Polygons", c"coords", c"hole"].map(Name::new);
        RingReader { class, dim, parts, coords, hole }
    }

    pub fn read(&self, area: View, site: usize, visit: Visit) -> Result<()> {
        if area.is_list() {
            return self.read_nested(area, site, 0, visit);
        }
        let parts = area.attribute(self.parts);
        if !parts.is_list() {
            return self.read_nested(area, site, 0, visit);
        }
        parts.items().try_for_each(|part| {
            self.read_ring(part.attribute(self.coords), site, part.attribute(self.hole).logicals() == Some(&[1]), visit)
        })
    }

    fn read_nested(&self, shape: View, site: usize, depth: usize, visit: Visit) -> Result<()> {
        let kind = shape.attribute(self.class).text(1);
        let is_area =
            matches!(kind, None | Some(b"POLYGON" | b"MULTIPOLYGON" | b"MULTISURFACE" | b"GEOMETRYCOLLECTION"));
        if let Some(kind @ (b"CURVEPOLYGON" | b"POLYHEDRALSURFACE" | b"TIN" | b"TRIANGLE")) = kind {
            let kind = String::from_utf8_lossy(kind);
            let remedy = "Read the file with sf::st_read(type = 6), which turns it into plain polygons";
            return Err(Error::Geometry {
                site,
                problem: format!("holds a {kind}, a curved or surface type. {remedy}"),
            });
        }
        if !is_area || !shape.is_list() || depth > 16 {
            // The slivers of points and lines that an intersection leaves in a collection bound no area.
            return if depth > 0 && !is_area { Ok(()) } else { Err(not_a_polygon(site, kind)) };
        }
        shape.items().enumerate().try_for_each(|(index, part)| {
            match part.is_list() || kind == Some(b"GEOMETRYCOLLECTION") {
                true => self.read_nested(part, site, depth + 1, visit),
                false => self.read_ring(part, site, index > 0, visit),
            }
        })
    }

    fn read_ring(&self, ring: View, site: usize, hole: bool, visit: Visit) -> Result<()> {
        match (ring.numbers(), ring.attribute(self.dim).integers()) {
            (Some(values), Some(&[rows, columns])) if columns >= 2 => {
                visit(&values[..rows as usize], &values[rows as usize..][..rows as usize], hole)
            }
            _ => Err(not_a_polygon(site, None)),
        }
    }
}

fn not_a_polygon(site: usize, kind: Option<&[u8]>) -> Error {
    let found = kind.map_or("damaged".into(), |kind| format!("a {}", String::from_utf8_lossy(kind)));
    Error::Geometry {
        site,
        problem: format!("is {found}, not a polygon. For points, use knearneigh() or dnearneigh()"),
    }
}

/// All rings with NA after each, the area and the hole flag of each ring, and the centroid of each area's largest.
#[extendr]
fn outline(areas: Robj, longlat: bool) -> Robj {
    reply(|| {
        let (reader, count) = (RingReader::new(), View::of(&areas).items().len());
        let (mut xs, mut ys, mut owners, mut holes) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut centres = vec![f64::NAN; 2 * count];
        for (site, area) in View::of(&areas).items().enumerate() {
            let mut centroid = Centroid::new(longlat);
            reader.read(area, site, &mut |x, y, hole| {
                let x = centroid.add_ring(x, y, hole);
                xs.extend(x.iter().chain(&[f64::NAN]));
                ys.extend(y.iter().chain(&[f64::NAN]));
                owners.push(site as u32);
                holes.push(hole);
                Ok(())
            })?;
            [centres[site], centres[count + site]] = centroid.finish();
        }
        Ok(named!(
            x = doubles(&xs),
            y = doubles(&ys),
            area = integers(&owners, 1),
            hole = vector(holes.iter().map(|&hole| i32::from(hole))),
            centres = doubles(&centres)
        ))
    })
}

/// The first `dimension` coordinates of sf points, by columns.
#[extendr]
fn point_coordinates(geometry: Robj, dimension: usize) -> Robj {
    reply(|| {
        let (count, dim) = (View::of(&geometry).items().len(), Name::new(c"dim"));
        let mut columns = vec![0.0; count * dimension];
        for (site, point) in View::of(&geometry).items().enumerate() {
            let Some(at) = point.numbers().filter(|at| at.len() >= dimension && point.attribute(dim).is_null()) else {
                let problem = "is not a point. Use points, such as those from sf::st_centroid()".into();
                return Err(Error::Geometry { site, problem });
            };
            (0..dimension).for_each(|axis| columns[axis * count + site] = at[axis]);
        }
        Ok(doubles(&columns))
    })
}

#[extendr]
fn check_points(located: Robj) -> Robj {
    reply(|| points(&located).map(drop))
}

extendr_module! {
    mod geometry;
    fn outline;
    fn point_coordinates;
    fn check_points;
}
