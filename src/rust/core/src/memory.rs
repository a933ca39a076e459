//! Turns a lack of memory into an error before code that would abort on it.

use crate::{Error, Result};

/// What the heap of a new thread can take out of the address space.
const THREAD_HEAP: usize = 128 << 20;

/// Fails unless `bytes`, and a margin, can be had just now. The memory is never touched, so this costs little.
pub fn ensure_room(bytes: usize, purpose: &'static str) -> Result<()> {
    if bytes >= 1 << 18 {
        let room = try_with_capacity::<u8>(bytes.saturating_add(bytes.min(THREAD_HEAP)), purpose)?;
        std::hint::black_box(room);
    }
    Ok(())
}

/// A vector whose size the user controls: running out of memory is an error, where `vec!` would abort.
pub fn try_filled<T: Clone>(value: T, length: usize, purpose: &'static str) -> Result<Vec<T>> {
    let mut vector = try_with_capacity(length, purpose)?;
    vector.resize(length, value);
    Ok(vector)
}

/// Like [`try_filled`], for a vector that is then pushed to.
pub fn try_with_capacity<T>(capacity: usize, purpose: &'static str) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    vector.try_reserve_exact(capacity).map_err(|_| Error::Memory(purpose))?;
    Ok(vector)
}

/// Collects at most `most` items.
pub fn try_collect<T>(most: usize, items: impl Iterator<Item = T>, purpose: &'static str) -> Result<Vec<T>> {
    let mut vector = try_with_capacity(most, purpose)?;
    vector.extend(items);
    Ok(vector)
}

/// Makes room for `more` items in a growing vector.
#[inline(always)]
pub fn try_grow<T>(vector: &mut Vec<T>, more: usize, purpose: &'static str) -> Result<()> {
    vector.try_reserve(more).map_err(|_| Error::Memory(purpose))
}
