//! Each back end's operations against the model's.

use super::model::Model;
use super::*;
use crate::harness::{self, Random};

/// Applies every operation to the same random lanes on one back end and on the model.
struct Compare<'a>(&'a mut Random);

/// The lanes that each lane-by-lane operation gives, by name.
#[inline(always)]
fn lanewise<V: Vector>(cpu: V::Cpu, input: &Input<V::Lane>) -> Vec<(&'static str, Vec<V::Lane>)> {
    let (a, b) = (V::load(cpu, &input.a), V::load(cpu, &input.b));
    let results = [
        ("splat", V::splat(cpu, input.a[0])),
        ("lookup", V::lookup(cpu, &input.table, &input.codes)),
        ("add", a.add(b)),
        ("sub", a.sub(b)),
        ("adds", a.adds(b)),
        ("subs", a.subs(b)),
        ("max", a.max(b)),
        ("min", a.min(b)),
        ("and", a.and(b)),
        ("or", a.or(b)),
        ("xor", a.xor(b)),
        ("and_not", a.and_not(b)),
        ("shift_right", a.shift_right(input.shift)),
        ("select by eq", V::select(a.eq(b), a.add(a), b)),
        ("select by gt", V::select(a.gt(b), b, a)),
    ];
    results.map(|(name, vector)| (name, lanes_of(&[vector]).to_vec())).into()
}

struct Input<L> {
    a: [L; MAX_LANES],
    b: [L; MAX_LANES],
    table: [i8; 32],
    codes: [u8; MAX_LANES],
    shift: u32,
}

impl Kernel for Compare<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, cpu: V::Cpu) {
        let (random, bits) = (self.0, 8 * size_of::<V::Lane>());
        let mut lanes = || {
            [(); MAX_LANES].map(|()| {
                let (any, top) = (random.next() as i64, i64::MAX >> (64 - bits));
                V::Lane::wrap(random.pick(&[any, any, 0, 1, -1, top, !top]))
            })
        };
        let input = Input {
            a: lanes(),
            b: lanes(),
            table: [(); 32].map(|()| random.next() as i8),
            codes: [(); MAX_LANES].map(|()| random.below(32) as u8),
            shift: random.below(bits) as u32,
        };
        let modelled = lanewise::<<V::Lane as Lane>::Vector<Model>>(Model, &input);
        for ((name, got), (_, expected)) in lanewise::<V>(cpu, &input).into_iter().zip(modelled) {
            assert_eq!(got, expected[..V::LANES], "{name} on {} at {bits} bits", cpu.name());
        }

        let (a, b) = (&input.a[..V::LANES], &input.b[..V::LANES]);
        let (first, second) = (V::load(cpu, a), V::load(cpu, b));
        let greater: u64 = (0..V::LANES).map(|lane| u64::from(a[lane] > b[lane]) << lane).sum();
        assert_eq!(V::bits(first.gt(second)), greater, "bits on {}", cpu.name());
        assert_eq!(first.highest(), (*a.iter().max().unwrap()).into());
        each_power_of_two!(lanes below V::LANES => {
            let expected = [&b[V::LANES - lanes..], &a[..V::LANES - lanes]].concat();
            assert_eq!(lanes_of(&[first.shift_in(second, lanes)]), expected, "{}", cpu.name());
        });
    }
}

#[test]
fn every_operation_matches_the_model() {
    harness::for_each_seed(200, |random| {
        let baseline = Isa(Token::Portable(portable::Portable::BASELINE));
        for isa in harness::back_ends().chain([baseline]) {
            Width::ALL.into_iter().for_each(|width| isa.run_at(width, Compare(random)));
        }
    });
}

#[test]
fn the_back_ends_under_test_are_named() {
    use std::io::Write;
    let found: Vec<_> = Isa::available().map(Isa::name).collect();
    let missing: Vec<_> =
        ["avx2", "avx512", "neon"].into_iter().filter(|name| !found.contains(name)).collect();
    // Written past the test runner's capture, so that a missing back end is never a silent skip.
    writeln!(std::io::stderr(), "back ends on this CPU: {found:?}; NOT RUN: {missing:?}").unwrap();
    assert_eq!(found[0], "portable");
}

#[test]
fn the_best_back_end_is_the_widest_that_the_cpu_has() {
    #[cfg(target_arch = "x86_64")]
    let (avx2, avx512) = (
        is_x86_feature_detected!("avx2"),
        is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512bw"),
    );
    #[cfg(not(target_arch = "x86_64"))]
    let (avx2, avx512) = (false, false);
    let expected = match (avx512, avx2) {
        (true, _) => ("avx512", 64),
        (false, true) => ("avx2", 32),
        (false, false) if cfg!(target_arch = "aarch64") => ("neon", 16),
        (false, false) => ("portable", 16),
    };
    assert_eq!((Isa::best().name(), Isa::best().lanes(Width::I8)), expected);
}
