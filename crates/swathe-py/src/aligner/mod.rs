//! Pairs: one at a time, or many in step.

mod method;

use std::sync::{Arc, OnceLock};

use pyo3::prelude::*;
use pyo3::types::PyDict;
use swathe::classic::{self, AllOptimal, Distinct};
use swathe::{Alphabet, Error};
use swathe_io::read::{Guess, agree};
use swathe_io::write::{Command, Writer};

use crate::alignment::Alignment;
use crate::error::Result;
use crate::input::guess_of_many;
use crate::job;
use crate::keywords::Keywords;
use crate::letters::Letters;
use crate::number::{Cuts, Number, cutoff};
use crate::settings::Settings;
use crate::view::{PairView, View, pair_writer};
use method::{CLASSIC_CELL, Found, Method};

const ALPHABETS: [Alphabet; 3] = [Alphabet::Protein, Alphabet::Dna, Alphabet::Text];

/// A query and a target.
type Pair = (Letters, Letters);

/// What `swathe.Aligner` calls.
#[pyclass(frozen, module = "swathe._native")]
pub struct Aligner {
    settings: Settings,
    method: Method,
    /// The alphabet, if the options settle it.
    implied: Option<Alphabet>,
    /// A writer, with its scoring, for each of [`ALPHABETS`]. Each is built when first needed.
    writers: [OnceLock<Arc<Writer>>; 3],
}

#[pymethods]
impl Aligner {
    #[new]
    fn new(options: &Bound<PyDict>) -> Result<Self> {
        let keywords = Keywords::new(options)?;
        let mut settings = Settings::take(&keywords)?;
        let method = Method::take(&keywords, &mut settings.options)?;
        keywords.finish()?;
        let implied = settings.options.implied_alphabet(true);
        let aligner = Self { settings, method, implied, writers: Default::default() };
        // Options that suit no possible alphabet are refused now, and not at the first pair.
        let refusal = |alphabet| aligner.writer(implied.unwrap_or(alphabet)).err();
        let refusals: Option<Vec<_>> = ALPHABETS.into_iter().map(refusal).collect();
        refusals.map_or(Ok(aligner), |mut all| Err(all.swap_remove(0).into()))
    }

    fn score(&self, py: Python, pair: Pair, cuts: Cuts) -> Result<Option<Number>> {
        let (writer, cells) = (self.writer_for_one(&pair)?, self.cells([&pair]));
        let method = self.method.clone();
        let work = move |aligner: &_| method.score(aligner, &pair, cutoff(cuts));
        Ok(self.run(py, writer, cells, work)?.map(Number))
    }

    fn align(&self, py: Python, pair: Pair, cuts: Cuts) -> Result<Option<Alignment>> {
        let (writer, cells) = (self.writer_for_one(&pair)?, self.cells([&pair]));
        let (method, view) = (self.method.clone(), self.view(writer, &pair));
        let work = move |aligner: &_| method.align(aligner, &pair, cutoff(cuts));
        Ok(self.run(py, writer, cells, work)?.map(|found| describe(found, view)))
    }

    fn score_pairs(&self, py: Python, pairs: Vec<Pair>, cuts: Cuts) -> Result<Vec<Option<Number>>> {
        let (writer, cells) = (self.writer_for_many(&pairs)?, self.cells(&pairs));
        let method = self.method.clone();
        let work = move |aligner: &_| Ok((method.score_all(aligner, &pairs, cutoff(cuts))?, pairs));
        // The pairs come back so that their references are dropped with the GIL held.
        let (scores, _pairs) = self.run(py, writer, cells, work)?;
        Ok(scores.into_iter().map(|score| score.map(Number)).collect())
    }

    fn align_pairs(
        &self,
        py: Python,
        pairs: Vec<Pair>,
        cuts: Cuts,
    ) -> Result<Vec<Option<Alignment>>> {
        let (writer, cells) = (self.writer_for_many(&pairs)?, self.cells(&pairs));
        let method = self.method.clone();
        let work = move |aligner: &_| Ok((method.align_all(aligner, &pairs, cutoff(cuts))?, pairs));
        let (all, pairs) = self.run(py, writer, cells, work)?;
        let with_view =
            |(found, pair): (Option<_>, _)| Some(describe(found?, self.view(writer, pair)));
        Ok(all.into_iter().zip(&pairs).map(with_view).collect())
    }

    /// In hexadecimal, which Python converts at any length.
    fn count_optimal(&self, py: Python, pair: Pair, distinct: &str) -> Result<String> {
        let count = |aligner: &_, distinct, query, target| {
            classic::count_optimal(aligner, distinct, query, target)
        };
        Ok(format!("{:x}", self.optima(py, pair, distinct.parse()?, count)?))
    }

    fn all_optimal(&self, py: Python, pair: Pair, distinct: &str) -> Result<Optima> {
        let view = self.view(self.writer_for_one(&pair)?, &pair);
        let list = |aligner: &_, distinct, query, target| {
            classic::all_optimal(aligner, distinct, query, target)
        };
        Ok(Optima { paths: self.optima(py, pair, distinct.parse()?, list)?, view })
    }
}

impl Aligner {
    fn run<T: Send + 'static>(
        &self,
        py: Python,
        writer: &Writer,
        cells: u64,
        work: impl FnOnce(&swathe::Aligner) -> swathe::Result<T> + Send + 'static,
    ) -> Result<T> {
        let aligner = swathe::Aligner::new(writer.context().scoring.clone(), writer.context().mode);
        let work = move |runtime| work(&aligner.with_runtime(runtime));
        job::sized(py, &self.settings.runtime, cells, work)
    }

    fn optima<T: Send + 'static>(
        &self,
        py: Python,
        pair: Pair,
        distinct: Distinct,
        find: fn(&swathe::Aligner, Distinct, Letters, Letters) -> swathe::Result<T>,
    ) -> Result<T> {
        if self.method != Method::Plain {
            let refusal =
                Error::usage("every optimum is found only for affine gaps, and no circles");
            return Err(refusal.with_hint("leave out --gap-cost and --circular").into());
        }
        let (writer, cells) = (self.writer_for_one(&pair)?, self.cells([&pair]));
        let work = move |aligner: &_| find(aligner, distinct, pair.0, pair.1);
        self.run(py, writer, cells.saturating_mul(CLASSIC_CELL), work)
    }

    fn view(&self, writer: &Arc<Writer>, (query, target): &Pair) -> View {
        let alphabet = writer.context().scoring.alphabet();
        let length = |letters: &Letters| swathe_core::alphabet::length(alphabet, letters.as_ref());
        let headers = [query, target].map(|letters| letters.header.clone());
        View::Pair(PairView {
            writer: writer.clone(),
            headers,
            lengths: [query, target].map(length),
            has_affine_gaps: !matches!(self.method, Method::Gaps(_)),
        })
    }

    /// The size of a job. The margins stand for what even a short or empty pair costs.
    fn cells<'a>(&self, pairs: impl IntoIterator<Item = &'a Pair>) -> u64 {
        let side = |letters: &Letters| letters.as_ref().len() as u64 + 32;
        let cells =
            pairs.into_iter().map(|(query, target)| side(query).saturating_mul(side(target)));
        cells.fold(0, u64::saturating_add).saturating_mul(self.method.weight())
    }

    fn writer_for_one(&self, (query, target): &Pair) -> swathe::Result<&Arc<Writer>> {
        let guess = |letters: &Letters| Guess::of_letters([letters.as_ref()]);
        self.writer_for(|| {
            [("the query string", guess(query)), ("the target string", guess(target))]
        })
    }

    fn writer_for_many(&self, pairs: &[Pair]) -> swathe::Result<&Arc<Writer>> {
        let queries = pairs.iter().map(|(query, _)| query.as_ref());
        let targets = pairs.iter().map(|(_, target)| target.as_ref());
        self.writer_for(|| {
            [
                ("the list of queries", guess_of_many(queries)),
                ("the list of targets", guess_of_many(targets)),
            ]
        })
    }

    fn writer_for(
        &self,
        guesses: impl FnOnce() -> [(&'static str, Guess); 2],
    ) -> swathe::Result<&Arc<Writer>> {
        let alphabet = self.implied.map_or_else(|| agree(&guesses()), Ok);
        self.writer(
            alphabet.map_err(|error| error.with_hint("if the guess is wrong, give --alphabet"))?,
        )
    }

    fn writer(&self, alphabet: Alphabet) -> swathe::Result<&Arc<Writer>> {
        let slot = &self.writers[ALPHABETS.iter().take_while(|&&other| other != alphabet).count()];
        if let Some(writer) = slot.get() {
            return Ok(writer);
        }
        let options = &self.settings.options;
        let (scoring, mode) = (options.scoring(alphabet)?, options.pair_mode());
        let writer = pair_writer(self.settings.context(Command::Align, scoring, mode))?;
        Ok(slot.get_or_init(|| writer))
    }
}

fn describe((path, rotations): Found, view: View) -> Alignment {
    Alignment { path, rotations, view }
}

/// The optimal alignments of a pair, each made when it is asked for.
#[pyclass(module = "swathe._native")]
pub struct Optima {
    paths: AllOptimal,
    view: View,
}

#[pymethods]
impl Optima {
    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__(&mut self, py: Python) -> PyResult<Option<Alignment>> {
        // There may be more than could ever be listed, and `list` itself looks for no signals.
        py.check_signals()?;
        Ok(self.paths.next().map(|path| describe((path, None), self.view.clone())))
    }
}
