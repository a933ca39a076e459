//! The named parts of an R list. Values cross to the core by name, never by position.

use super::Result;
use super::sexp::{View, indices};
use extendr_api::prelude::*;
use spautocor_core::Error;

#[derive(Clone, Copy)]
pub struct Fields<'a>(View<'a>);

impl<'a> Fields<'a> {
    pub fn of(list: &'a Robj) -> Self {
        Fields(View::of(list))
    }

    /// Whether the field is there and is not NULL.
    pub fn has(self, name: &str) -> bool {
        self.0.field(name).is_some_and(|value| !value.is_null())
    }

    fn read<T>(self, name: &str, convert: impl FnOnce(View<'a>) -> Option<T>) -> Result<T> {
        let wrong = || Error::Argument(format!("The part `{name}` is missing or has the wrong type."));
        self.0.field(name).and_then(convert).ok_or_else(wrong)
    }

    pub fn list(self, name: &str) -> Result<Fields<'a>> {
        self.read(name, |value| value.is_list().then_some(Fields(value)))
    }

    pub fn doubles(self, name: &str) -> Result<&'a [f64]> {
        self.read(name, View::doubles)
    }

    /// Integers that R has numbered from zero.
    pub fn indices(self, name: &str) -> Result<&'a [u32]> {
        self.read(name, View::integers).map(indices)
    }

    pub fn number(self, name: &str) -> Result<f64> {
        self.read(name, |value| value.numbers()?.first().copied())
    }

    pub fn count(self, name: &str) -> Result<usize> {
        self.number(name).map(|number| number as usize)
    }

    pub fn flag(self, name: &str) -> Result<bool> {
        self.number(name).map(|number| number == 1.0)
    }

    pub fn text(self, name: &str) -> Result<&'a str> {
        self.read(name, |value| std::str::from_utf8(value.text(0)?).ok())
    }
}
