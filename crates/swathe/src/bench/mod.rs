//! Timing of the kernels, with every answer checked against the scalar crate.

mod data;
mod trial;

use std::time::Duration;

use swathe_core::{Error, Result, Scoring};
use swathe_scalar::best_end;
use swathe_simd::Width;
use swathe_simd::kernels::Sample;
pub use swathe_simd::kernels::{KERNELS, Kernel};

use crate::{Backend, Input, Options, Runtime};
use data::Data;
use trial::Trial;

/// What to time: every combination of these that exists.
#[derive(Clone, Debug)]
pub struct Bench {
    /// The kernels.
    pub kernels: Vec<&'static Kernel>,
    /// The back ends. The scalar one does each kernel's job by the reference algorithms.
    pub backends: Vec<Backend>,
    /// The bits of a lane, with `None` for the kernels that choose. If empty, all.
    pub widths: Vec<Option<u32>>,
    /// The lengths of seeded sequences, or those to cut the files' to. If empty, the usual ones.
    pub lengths: Vec<usize>,
    /// The numbers of threads.
    pub threads: Vec<usize>,
    /// How long to repeat each run for.
    pub duration: Duration,
    /// The scoring, for all but the edit kernels.
    pub options: Options,
    /// The queries and perhaps other targets. If empty, seeded sequences.
    pub inputs: Vec<Input>,
}

/// What one figure is of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Case {
    /// The kernel's name.
    pub kernel: &'static str,
    /// The bits of a lane, unless the kernel chose.
    pub width: Option<u32>,
    /// The mean length of the targets.
    pub length: usize,
    /// The number of threads.
    pub threads: usize,
}

/// The speed of one case on one back end, whose answers were right.
#[derive(Clone, Copy, Debug)]
pub struct Figure {
    /// What was timed.
    pub case: Case,
    /// The back end.
    pub backend: Backend,
    /// Billions of cells a second, counting whole tables.
    pub gcups: f64,
    /// The pairs of one run.
    pub pairs: usize,
    /// Those of them whose lanes saturated.
    pub saturated: usize,
}

/// Sequences, with their scores by the scalar crate.
struct Problem {
    kernel: &'static Kernel,
    scoring: Scoring,
    sample: Sample,
    optima: Vec<i64>,
}

impl Bench {
    /// Times each case. It fails at the first wrong answer, and warns of what a kernel cannot take.
    pub fn run(&self, runtime: &Runtime) -> Result<Vec<Figure>> {
        let runtimes = self.runtimes(runtime)?;
        let data = Data::new(&self.inputs, &self.options, runtime)?;
        let (mut figures, mut solved) = (Vec::new(), Vec::new());
        for &kernel in self.kernels.iter().filter(|kernel| !self.widths_of(kernel).is_empty()) {
            let scoring = data.scoring(kernel)?;
            for sample in data.samples(kernel, &scoring, &self.lengths)? {
                let problem = Problem::new(kernel, scoring.clone(), sample, &solved);
                figures.extend(self.time(&problem, &runtimes)?);
                solved.push(problem);
            }
        }
        if figures.is_empty() {
            return Err(Error::usage("none of the chosen kernels runs with these settings")
                .with_hint("leave out --width, --length or --kernel"));
        }
        Ok(figures)
    }

    fn runtimes(&self, runtime: &Runtime) -> Result<Vec<Runtime>> {
        let on_threads = |&threads: &usize| {
            let runtime = runtime.clone().with_threads(threads);
            self.backends.iter().map(move |&backend| runtime.clone().with_backend(backend))
        };
        self.threads.iter().flat_map(on_threads).collect()
    }

    fn widths_of(&self, kernel: &Kernel) -> Vec<Option<Width>> {
        let mut widths = kernel.widths();
        widths.retain(|&width| self.widths.is_empty() || self.widths.contains(&bits(width)));
        widths
    }

    fn time(&self, problem: &Problem, runtimes: &[Runtime]) -> Result<Vec<Figure>> {
        let mut figures = Vec::new();
        for (at, width) in self.widths_of(problem.kernel).into_iter().enumerate() {
            // The scalar back end has no lanes, so it stands beside the first width alone.
            for runtime in runtimes.iter().filter(|runtime| at == 0 || runtime.isa.is_some()) {
                let trial = Trial { problem, width, runtime };
                let Some(figure) = trial.measure(self.duration)? else {
                    runtime.warn(&format!("{trial} does not take this scoring or these sequences"));
                    break;
                };
                runtime.note(&format!("{trial}, {runtime:?}: {:.2} GCUPS", figure.gcups));
                figures.push(figure);
            }
        }
        Ok(figures)
    }
}

impl Problem {
    /// The scalar crate is slow, so its scores are taken from an equal problem if there is one.
    fn new(kernel: &'static Kernel, scoring: Scoring, sample: Sample, solved: &[Self]) -> Self {
        let (scheme, mode) = (scoring.scheme(), kernel.mode);
        let is_equal = |other: &&Self| {
            (other.kernel.mode, other.scoring.scheme(), &other.sample) == (mode, scheme, &sample)
        };
        let optimum = |[query, target]: [&[u8]; 2]| best_end(scheme, mode, query, target).score;
        let optima = match solved.iter().find(is_equal) {
            Some(other) => other.optima.clone(),
            None => sample.pairs().map(optimum).collect(),
        };
        Self { kernel, scoring, sample, optima }
    }
}

fn bits(width: Option<Width>) -> Option<u32> {
    width.map(|width| width as u32)
}
