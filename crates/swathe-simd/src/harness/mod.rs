//! The differential harness: every kernel, back end and width against the scalar crate.
//!
//! A test draws a [`Case`] from a seed and asserts on it. A failure prints the seed, and the case as
//! a `swathe align` command. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` ask for more or other seeds.

mod cases;
mod crowd;
mod profile;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

pub(crate) use cases::{Case, Random};
pub(crate) use crowd::Crowd;
pub(crate) use profile::ProfileCase;

use crate::Isa;

/// The back ends that this CPU has, and the model.
pub(crate) fn back_ends() -> impl Iterator<Item = Isa> {
    Isa::available().chain([Isa::model()])
}

/// Runs `test` on `count` seeds, all on one thread so that buffers are reused.
pub(crate) fn for_each_seed(count: u32, test: impl Fn(&mut Random)) {
    let mut config = Config { failure_persistence: None, ..Config::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = count;
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1982);
    }
    let outcome = TestRunner::new(config).run(&any::<u64>().no_shrink(), |seed| {
        test(&mut Random(seed));
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}
