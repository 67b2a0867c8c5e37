//! Queries against a database.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use swathe::search::{GeneticCode, QueryHits, Search, Translate};
use swathe::{Alphabet, Error, Options, Runtime, Score, Strands};
use swathe_io::write::{Command, Writer};

use crate::alignment::Alignment;
use crate::error::{Result, warn};
use crate::input::{self, Input};
use crate::job;
use crate::keywords::{Keywords, digits};
use crate::settings::Settings;
use crate::view::{View, pair_writer};

/// The fields of `swathe.Hit`, in order.
type Hit = (
    String,
    String,
    Option<f64>,
    Option<f64>,
    String,
    Option<i8>,
    Option<i8>,
    usize,
    usize,
    String,
    Alignment,
);

/// The hits of every query, in order.
#[pyfunction]
pub fn find_hits(
    py: Python,
    queries: Input,
    database: Vec<Input>,
    options: &Bound<PyDict>,
) -> Result<Vec<Hit>> {
    let keywords = Keywords::new(options)?;
    let request = Request::take(&keywords)?;
    keywords.finish()?;
    let runtime = request.settings.runtime.clone();
    let inputs = [vec![queries], database].concat();
    let (writer, all) = job::watched(py, &runtime, move |runtime| request.run(&inputs, runtime))?;
    let cut_short = all.iter().filter(|hits| hits.may_have_more()).count();
    if cut_short > 0 {
        let queries = if cut_short == 1 { "query" } else { "queries" };
        let advice = "so there may be more hits; raise it, or give \"all\"";
        warn(py, &format!("{cut_short} {queries} reached max_hits, {advice}"))?;
    }
    let mut rows = Vec::new();
    for hits in all.into_iter().map(Arc::new) {
        py.check_signals()?;
        rows.extend((0..hits.hits().len()).filter_map(|at| row(&writer, &hits, at)));
    }
    Ok(rows)
}

fn row(writer: &Arc<Writer>, hits: &Arc<QueryHits>, at: usize) -> Option<Hit> {
    let hit = &hits.hits()[at];
    let view = View::Hit { writer: writer.clone(), hits: hits.clone(), at };
    Some((
        hits.query_id().into(),
        hit.target_id().into(),
        hit.evalue(),
        hit.bit_score(),
        hit.strand().to_string(),
        hit.query_frame(),
        hit.target_frame(),
        hits.query_length(),
        hit.target_length(),
        hit.target_header().into(),
        Alignment { path: hit.alignment()?.clone(), rotations: None, view },
    ))
}

struct Request {
    settings: Settings,
    evalue: Option<f64>,
    max_hits: Option<usize>,
    max_per_target: Option<usize>,
    min_score: Option<Score>,
    max_distance: Option<Score>,
    db_size: Option<u64>,
    strand: Option<Strands>,
    translate: Option<Translate>,
    genetic_code: Option<GeneticCode>,
}

impl Request {
    fn take(keywords: &Keywords) -> Result<Self> {
        let request = Self {
            settings: Settings::take(keywords)?,
            evalue: keywords.take("evalue")?,
            max_hits: keywords.limit("max_hits")?,
            max_per_target: keywords.limit("max_per_target")?,
            min_score: keywords.score("min_score")?,
            max_distance: keywords.score("max_distance")?,
            db_size: keywords.count("db_size", u64::MAX)?,
            strand: keywords.parsed("strand")?,
            translate: keywords.parsed("translate")?,
            genetic_code: keywords.take_with("genetic_code", |id| Ok(digits(id)?.parse()?))?,
        };
        if request.genetic_code.is_some() && request.translate.is_none() {
            return Err(Error::usage("--genetic-code needs --translate").into());
        }
        Ok(request)
    }

    fn run(
        &self,
        inputs: &[Input],
        runtime: Runtime,
    ) -> swathe::Result<(Arc<Writer>, Vec<QueryHits>)> {
        let options = &self.settings.options;
        let scoring = options.scoring(self.alphabet(inputs, &runtime)?)?;
        let mode = options.search_mode();
        let search = Search::new(scoring.clone()).with_mode(mode).with_runtime(runtime);
        let mut context = self.settings.context(Command::Search, scoring, mode);
        if matches!(self.translate, Some(Translate::Query | Translate::Both)) {
            context.query_alphabet = Alphabet::Dna;
        }
        if matches!(self.translate, Some(Translate::Target | Translate::Both)) {
            context.target_alphabet = Alphabet::Dna;
        }
        let inputs: Vec<_> = inputs.iter().map(|input| input.inner.clone()).collect();
        Ok((pair_writer(context)?, self.limit(search).run(&inputs[0], &inputs[1..])?))
    }

    fn alphabet(&self, inputs: &[Input], runtime: &Runtime) -> swathe::Result<Alphabet> {
        let options = &self.settings.options;
        let named = options.implied_alphabet(false);
        if self.translate.is_some() {
            return Ok(named.unwrap_or(Alphabet::Protein));
        }
        match input::alphabet(options, inputs, runtime)? {
            // The edit presets take strings as text, but DNA keeps its minus strand, as in a file.
            Alphabet::Text if named.is_none() && looks_like_dna(inputs, runtime) => {
                Ok(Alphabet::Dna)
            }
            alphabet => Ok(alphabet),
        }
    }

    fn limit(&self, search: Search) -> Search {
        let code = self.genetic_code.unwrap_or_default();
        let search = self.evalue.into_iter().fold(search, Search::with_max_evalue);
        let search = self.max_hits.into_iter().fold(search, Search::with_max_hits);
        let search = self.max_per_target.into_iter().fold(search, Search::with_max_per_target);
        let search = self.min_score.into_iter().fold(search, Search::with_min_score);
        let search = self.max_distance.into_iter().fold(search, Search::with_max_distance);
        let search = self.db_size.into_iter().fold(search, Search::with_database_size);
        let search = self.strand.into_iter().fold(search, Search::with_strands);
        self.translate.into_iter().fold(search, |search, side| search.with_translation(side, code))
    }
}

fn looks_like_dna(inputs: &[Input], runtime: &Runtime) -> bool {
    let inputs: Vec<_> = inputs.iter().map(|input| &input.inner).collect();
    Options::default().detect_alphabet(&inputs, runtime) == Ok(Alphabet::Dna)
}
