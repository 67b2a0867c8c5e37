//! Tests of matrices, statistics and translation, through the public interface.

mod blocks;
mod calibration;
mod lowest_passing;
mod masks;
mod matrices;
mod statistics;
mod translation;

use proptest::test_runner::{Config, RngSeed};
use swathe_core::{Error, ErrorKind};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

#[track_caller]
fn assert_bad_input(error: &Error, message: &str) {
    assert_eq!((error.kind(), error.message()), (ErrorKind::Input, message));
    assert!(error.hint().is_some(), "{message} has no remedy");
}
