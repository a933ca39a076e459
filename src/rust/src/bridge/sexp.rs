//! Direct views of R's memory. An `Robj` for each of a million rows would cost more than the work itself.

use super::unwind::allocating;
use extendr_api::prelude::*;
use extendr_ffi as r;
use r::{SEXP, SEXPTYPE};
use spautocor_core::simd::prefetch_address;
use std::marker::PhantomData;

// A SEXP crosses only as a pointer.
#[allow(improper_ctypes)]
unsafe extern "C" {
    fn Rf_ScalarReal(number: f64) -> SEXP;
    fn Rf_eval(call: SEXP, environment: SEXP) -> SEXP;
}

/// An R value that something else keeps alive for `'a`.
#[derive(Clone, Copy)]
pub struct View<'a>(SEXP, PhantomData<&'a Robj>);

// SAFETY, for every block in this impl: the pointer is a live R value, its type is checked before its contents are
// read, and `View` is not `Send`, so only R's own thread uses it.
impl<'a> View<'a> {
    pub fn of(value: &'a Robj) -> Self {
        View(unsafe { value.get() }, PhantomData)
    }

    fn is(self, kind: SEXPTYPE) -> bool {
        unsafe { r::TYPEOF(self.0) == kind }
    }

    pub fn is_null(self) -> bool {
        self.is(SEXPTYPE::NILSXP)
    }

    pub fn is_list(self) -> bool {
        self.is(SEXPTYPE::VECSXP)
    }

    #[inline(always)]
    fn slice<T>(self, kind: SEXPTYPE, data: unsafe extern "C" fn(SEXP) -> *mut T) -> Option<&'a [T]> {
        self.is(kind).then(|| match unsafe { r::XLENGTH(self.0) } as usize {
            0 => &[][..],
            length => {
                // R writes out a sequence such as `1:n` only when it is read.
                let direct = unsafe { r::DATAPTR_OR_NULL(self.0) }.cast::<T>();
                let start = if direct.is_null() { allocating(|| unsafe { data(self.0) }).cast_const() } else { direct };
                unsafe { std::slice::from_raw_parts(start, length) }
            }
        })
    }

    pub fn integers(self) -> Option<&'a [i32]> {
        self.slice(SEXPTYPE::INTSXP, r::INTEGER)
    }

    pub fn logicals(self) -> Option<&'a [i32]> {
        self.slice(SEXPTYPE::LGLSXP, r::LOGICAL)
    }

    pub fn doubles(self) -> Option<&'a [f64]> {
        self.slice(SEXPTYPE::REALSXP, r::REAL)
    }

    /// Doubles as they are; integers and logicals copied, with NA as NaN.
    #[inline(always)]
    pub fn numbers(self) -> Option<std::borrow::Cow<'a, [f64]>> {
        if let Some(doubles) = self.doubles() {
            return Some(doubles.into());
        }
        let widen = |&value: &i32| if value == i32::MIN { f64::NAN } else { f64::from(value) };
        Some(self.integers().or(self.logicals())?.iter().map(widen).collect())
    }

    /// The elements of a list; none for anything else.
    pub fn items(self) -> impl ExactSizeIterator<Item = View<'a>> {
        let length = if self.is_list() { unsafe { r::XLENGTH(self.0) as usize } } else { 0 };
        let direct = if length > 0 { unsafe { r::DATAPTR_OR_NULL(self.0).cast::<SEXP>() } } else { std::ptr::null() };
        let item = move |index: usize| {
            if direct.is_null() {
                return unsafe { r::VECTOR_ELT(self.0, index as r::R_xlen_t) };
            }
            // The rows of a long list lie all over R's heap.
            let later = unsafe { *direct.add((index + 12).min(length - 1)) };
            prefetch_address(later.cast::<u8>());
            prefetch_address(later.cast::<u8>().wrapping_add(64));
            unsafe { *direct.add(index) }
        };
        (0..length).map(move |index| View(item(index), PhantomData))
    }

    /// The element of a list that has this name.
    pub fn field(self, name: &str) -> Option<View<'a>> {
        let names = View(unsafe { r::Rf_getAttrib(self.0, r::R_NamesSymbol) }, PhantomData);
        self.items().enumerate().find(|&(index, _)| names.text(index) == Some(name.as_bytes())).map(|(_, item)| item)
    }

    /// Calls a function with one number. R may jump out of this.
    pub(super) fn call_with(self, number: f64) {
        unsafe {
            let call = r::Rf_protect(r::Rf_lcons(self.0, r::Rf_cons(Rf_ScalarReal(number), r::R_NilValue)));
            Rf_eval(call, r::R_BaseEnv);
            r::Rf_unprotect(1);
        }
    }

    /// An attribute, or the slot of an S4 object.
    pub fn attribute(self, name: Name) -> View<'a> {
        View(unsafe { r::Rf_getAttrib(self.0, name.0) }, PhantomData)
    }

    /// Element `index` of a character vector, as bytes.
    pub fn text(self, index: usize) -> Option<&'a [u8]> {
        let present = self.is(SEXPTYPE::STRSXP) && index < unsafe { r::XLENGTH(self.0) } as usize;
        present.then(|| {
            unsafe { std::ffi::CStr::from_ptr(r::R_CHAR(r::STRING_ELT(self.0, index as r::R_xlen_t))) }.to_bytes()
        })
    }
}

/// An R symbol. R never frees one.
#[derive(Clone, Copy)]
pub struct Name(SEXP);

impl Name {
    pub fn new(name: &std::ffi::CStr) -> Self {
        // SAFETY: the name ends with a zero byte.
        Name(unsafe { r::Rf_install(name.as_ptr()) })
    }
}

/// R's integers as the core's indices. A negative one becomes a huge index, which every check refuses.
pub fn indices(values: &[i32]) -> &[u32] {
    // SAFETY: the two types have one layout, and every bit pattern is valid in both.
    unsafe { std::slice::from_raw_parts(values.as_ptr().cast(), values.len()) }
}

/// An element type of R's vectors.
pub trait Element: Copy + PartialEq {
    const KIND: SEXPTYPE;
    const DATA: unsafe extern "C" fn(SEXP) -> *mut Self;
    const ZERO: Self;
}

impl Element for i32 {
    const KIND: SEXPTYPE = SEXPTYPE::INTSXP;
    const DATA: unsafe extern "C" fn(SEXP) -> *mut i32 = r::INTEGER;
    const ZERO: i32 = 0;
}

impl Element for f64 {
    const KIND: SEXPTYPE = SEXPTYPE::REALSXP;
    const DATA: unsafe extern "C" fn(SEXP) -> *mut f64 = r::REAL;
    const ZERO: f64 = 0.0;
}

/// A new vector, which nothing protects yet.
#[inline]
fn allocate(kind: SEXPTYPE, length: usize) -> SEXP {
    // SAFETY: the bindings run on R's own thread.
    allocating(|| unsafe { r::Rf_allocVector(kind, length as r::R_xlen_t) })
}

/// Writes `values` to an R vector that has just been made for them.
unsafe fn write_all<T: Element>(vector: SEXP, values: impl ExactSizeIterator<Item = T>) {
    let (length, data) = (values.len(), unsafe { T::DATA(vector) });
    values.take(length).enumerate().for_each(|(index, value)| unsafe { data.add(index).write(value) });
}

/// A new vector whose elements are still to be set.
fn protected(kind: SEXPTYPE, length: usize) -> Robj {
    // SAFETY: `Robj` protects the vector before R allocates again.
    unsafe { Robj::from_sexp(allocate(kind, length)) }
}

/// Faulting in a long result a small page at a time can take a third of a fast call.
fn prefer_huge_pages(_start: *mut u8, _bytes: usize) {
    #[cfg(target_os = "linux")]
    if _bytes >= 4 << 20 {
        unsafe extern "C" {
            fn madvise(start: *mut u8, bytes: usize, advice: i32) -> i32;
        }
        const MADV_HUGEPAGE: i32 = 14;
        let skipped = _start.addr().next_multiple_of(1 << 16) - _start.addr();
        // SAFETY: the advice changes no contents, and the range lies within the vector.
        unsafe { madvise(_start.add(skipped), (_bytes - skipped) >> 16 << 16, MADV_HUGEPAGE) };
    }
}

pub fn vector<T: Element>(values: impl ExactSizeIterator<Item = T>) -> Robj {
    // SAFETY: the vector has the type and the length of the values, and `Robj` protects it.
    unsafe {
        let vector = protected(T::KIND, values.len());
        prefer_huge_pages(T::DATA(vector.get()).cast(), values.len() * size_of::<T>());
        write_all(vector.get(), values);
        vector
    }
}

pub fn doubles(values: &[f64]) -> Robj {
    vector(values.iter().copied())
}

pub fn raw(bytes: &[u8]) -> Robj {
    let result = protected(SEXPTYPE::RAWSXP, bytes.len());
    if !bytes.is_empty() {
        // SAFETY: the new vector has room for the bytes.
        unsafe { std::ptr::copy_nonoverlapping(bytes.as_ptr(), r::RAW(result.get()), bytes.len()) };
    }
    result
}

pub fn strings<'a>(texts: impl ExactSizeIterator<Item = &'a str>) -> Robj {
    let (length, result) = (texts.len(), protected(SEXPTYPE::STRSXP, texts.len()));
    for (index, text) in (0..).zip(texts.take(length)) {
        // SAFETY: the index is within the protected vector, which takes the string before R allocates again.
        unsafe {
            let make = || r::Rf_mkCharLenCE(text.as_ptr().cast(), text.len() as i32, r::cetype_t::CE_UTF8);
            r::SET_STRING_ELT(result.get(), index, allocating(make));
        }
    }
    result
}

pub fn list(items: &[Robj]) -> Robj {
    let result = protected(SEXPTYPE::VECSXP, items.len());
    for (index, item) in (0..).zip(items) {
        // SAFETY: the list has a place for each item.
        unsafe { r::SET_VECTOR_ELT(result.get(), index, item.get()) };
    }
    result
}

/// Indices as R's integers, with `base` added.
pub fn integers(values: &[u32], base: u32) -> Robj {
    vector(values.iter().map(|&value| value.wrapping_add(base) as i32))
}

/// An R vector of zeros that `fill` then writes in place.
pub fn filled<T: Element, R>(length: usize, fill: impl FnOnce(&mut [T]) -> R) -> (Robj, R) {
    let result = vector(std::iter::repeat_n(T::ZERO, length));
    // SAFETY: nothing else refers to the new vector, whose elements are all set.
    let slice =
        if length == 0 { &mut [] } else { unsafe { std::slice::from_raw_parts_mut(T::DATA(result.get()), length) } };
    let outcome = fill(slice);
    (result, outcome)
}

/// An R list that is filled row by row; rows never set are NULL.
pub struct RowList(Robj, usize);

// SAFETY, for both methods: indices are checked, and a new row is in the protected list before R allocates again.
impl RowList {
    pub fn new(length: usize) -> Self {
        RowList(protected(SEXPTYPE::VECSXP, length), length)
    }

    pub fn set<T: Element>(&mut self, index: usize, values: impl ExactSizeIterator<Item = T>) {
        assert!(index < self.1);
        unsafe {
            let row = allocate(T::KIND, values.len());
            r::SET_VECTOR_ELT(self.0.get(), index as r::R_xlen_t, row);
            write_all(row, values);
        }
    }

    /// Makes two rows one R object. R copies it if either is ever changed.
    pub fn share(&mut self, index: usize, earlier: usize) {
        assert!(earlier < index && index < self.1);
        unsafe {
            let row = r::VECTOR_ELT(self.0.get(), earlier as r::R_xlen_t);
            r::MARK_NOT_MUTABLE(row);
            r::SET_VECTOR_ELT(self.0.get(), index as r::R_xlen_t, row);
        }
    }

    pub fn finish(self) -> Robj {
        self.0
    }
}

/// A named list. extendr's `list!` takes several times as long, which shows in every call on a small map.
pub fn record<const N: usize>(names: [&str; N], values: [Robj; N]) -> Robj {
    let (result, labels) = (list(&values), strings(names.into_iter()));
    // SAFETY: both vectors are protected, and have one length.
    allocating(|| unsafe { r::Rf_setAttrib(result.get(), r::R_NamesSymbol, labels.get()) });
    result
}

/// Makes a [`record`] from `name = value` pairs.
macro_rules! named {
    ($($name:ident = $value:expr),*) => {
        $crate::bridge::sexp::record([$(stringify!($name)),*], [$(Robj::from($value)),*])
    };
}
pub(crate) use named;
