//! Variogram models, from the list that R's `core_model()` makes.

use crate::bridge::Result;
use crate::bridge::fields::Fields;
use spautocor_core::Error;
use spautocor_core::structure::model::{Anisotropy, Model, Structure};
use spautocor_core::structure::shape::Shape;
use std::f64::consts::PI;

/// From the `nugget`, the `count` of other structures, and those `structures`, which are named by their numbers.
pub fn variogram_model(fields: Fields) -> Result<Model> {
    let (listed, count) = (fields.list("structures")?, fields.count("count")?);
    let structures = (1..=count).map(|index| structure(listed.list(&index.to_string())?)).collect::<Result<_>>()?;
    Ok(Model { nugget: fields.number("nugget")?, structures })
}

fn structure(fields: Fields) -> Result<Structure> {
    let (range, kappa) = (fields.number("range")?, fields.number("kappa")?);
    let (shape, range) = match fields.text("model")? {
        "Exp" => (Shape::Exponential, range),
        "Sph" => (Shape::Spherical, range),
        "Gau" => (Shape::Gaussian, range),
        "Cir" => (Shape::Circular, range),
        "Pen" => (Shape::Pentaspherical, range),
        "Lin" if range == 0.0 => (Shape::Power(1.0), 1.0),
        "Lin" => (Shape::Linear, range),
        "Pow" => (Shape::Power(range), 1.0),
        "Exc" => (Shape::Stable(kappa), range),
        "Per" => (Shape::Periodic, range),
        "Hol" => (Shape::Hole, range),
        "Wav" => (Shape::Hole, range / PI),
        "Mat" => (Shape::matern(kappa), range),
        "Ste" => (Shape::matern(kappa), range / (2.0 * kappa.sqrt())),
        "Bes" => (Shape::matern(1.0), range),
        name => return Err(Error::Argument(format!("\"{name}\" is not a known variogram model."))),
    };
    let angles = [fields.number("ang1")?, fields.number("ang2")?, fields.number("ang3")?];
    let anisotropy = Anisotropy::new(angles, [fields.number("anis1")?, fields.number("anis2")?]);
    Ok(Structure { shape, sill: fields.number("psill")?, range, anisotropy })
}
