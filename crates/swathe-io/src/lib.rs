//! Reading sequence files and writing results.
//!
//! This crate is an inner part of swathe and changes with it. Programs should depend on `swathe`.

#![deny(unsafe_code)]

pub mod dense;
pub mod labels;
#[allow(unsafe_code)]
pub mod map;
pub mod part;
pub mod read;
pub mod write;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A lock is poisoned only while a panic is on its way to the caller, so it need not add another.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
