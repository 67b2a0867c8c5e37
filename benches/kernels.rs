//! Every kernel on every back end, width and usual length. An element of throughput is a cell.

use std::cell::LazyCell;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, Throughput};
use swathe_core::{Alphabet, Scheme, Scoring};
use swathe_scalar::{best_end, rescore};
use swathe_simd::kernels::{Answer, KERNELS, Kernel, Sample, Setup};
use swathe_simd::{Isa, Serial};

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    for kernel in KERNELS {
        let scoring = match kernel.alphabet() {
            alphabet if kernel.is_edit => Scoring::edit(alphabet),
            Alphabet::Protein => Scoring::blosum62(),
            _ => Scoring::dna(),
        };
        for &length in kernel.load.usual_lengths() {
            time(&mut criterion, kernel, scoring.scheme(), length);
        }
    }
    criterion.final_summary();
}

fn time(criterion: &mut Criterion, kernel: &Kernel, scheme: &Scheme, length: usize) {
    let sample = Sample::seeded(kernel.load, length, scheme.encoding()).unwrap();
    let optimum = |[query, target]: [&[u8]; 2]| best_end(scheme, kernel.mode, query, target).score;
    // Lazy, so that a benchmark that is filtered out costs nothing.
    let optima = LazyCell::new(|| sample.pairs().map(optimum).collect::<Vec<_>>());
    let check = |answers: Vec<Answer>| {
        assert_eq!(answers.len(), optima.len());
        for ((answer, &optimum), [query, target]) in
            answers.iter().zip(&*optima).zip(sample.pairs())
        {
            answer
                .check(optimum, |path| rescore(scheme, kernel.mode, query, target, path))
                .unwrap();
        }
    };
    let mut group = criterion.benchmark_group(kernel.name);
    group.throughput(Throughput::Elements(sample.cells()));
    for isa in Isa::available() {
        for width in kernel.widths() {
            let setup = Setup { isa, width, scheme, pool: &Serial };
            let run = || kernel.run(setup, &sample).expect("a kernel takes its own sample");
            let bits = width.map_or("auto".into(), |width| (width as u32).to_string());
            let id = BenchmarkId::new(format!("{}/{bits}", isa.name()), length);
            group.bench_function(id, |bencher| {
                check(run());
                bencher.iter(run);
            });
        }
    }
    group.finish();
}
