//! The pair view of an alignment, which is not drawn until somebody looks.

use std::sync::Arc;

use swathe::search::QueryHits;
use swathe::{Alignment, Alphabet, Mode, Result};
use swathe_core::statistics::{DatabaseSize, Program, Statistics};
use swathe_io::write::{Context, Format, Layout, Record, Row, Writer};

/// What it takes to draw an alignment.
#[derive(Clone)]
pub enum View {
    Pair(PairView),
    Hit {
        writer: Arc<Writer>,
        hits: Arc<QueryHits>,
        at: usize,
    },
    /// From a pickle, which therefore needs no scoring.
    Drawn(String),
}

/// The arrays are of the query and the target.
#[derive(Clone)]
pub struct PairView {
    pub writer: Arc<Writer>,
    pub headers: [Option<String>; 2],
    pub lengths: [usize; 2],
    /// Whether the gap costs were the scoring's own, without which it has no E-values.
    pub has_affine_gaps: bool,
}

pub fn pair_writer(context: Context) -> Result<Arc<Writer>> {
    Writer::new(Layout::new(Format::Pair, None, "")?, context).map(Arc::new)
}

impl View {
    pub fn draw(&self, path: &Alignment, rotations: Option<[usize; 2]>) -> Result<String> {
        let mut drawn = Vec::new();
        match self {
            Self::Drawn(text) => return Ok(text.clone()),
            Self::Hit { writer, hits, at } => {
                writer.row(&mut drawn, hits.query_record(), &hits.hits()[*at].row())?;
            }
            Self::Pair(pair) => pair.draw(&mut drawn, path, rotations)?,
        }
        Ok(String::from_utf8_lossy(&drawn).trim_end_matches('\n').into())
    }
}

impl PairView {
    fn draw(
        &self,
        out: &mut Vec<u8>,
        path: &Alignment,
        rotations: Option<[usize; 2]>,
    ) -> Result<()> {
        let titles = [0, 1].map(|side| {
            let header = self.headers[side].as_deref().unwrap_or(["query", "target"][side]);
            rotations.map_or(header.into(), |by| format!("{header} rotation={}", by[side]))
        });
        let [query, target] = [0, 1].map(|side| Record {
            header: &titles[side],
            length: self.lengths[side],
            ..Record::default()
        });
        let mut row = Row { alignment: Some(path), ..Row::new(target, path.score()) };
        if let Some(statistics) = self.statistics() {
            let only_target = DatabaseSize { letters: target.length as u64, records: 1 };
            let of_query = statistics.for_query(query.length, only_target);
            row.evalue = Some(of_query.evalue(row.score, target.length));
            row.bit_score = Some(statistics.bit_score(row.score));
        }
        self.writer.row(out, query, &row)
    }

    fn statistics(&self) -> Option<Statistics> {
        let Context { scoring, mode, .. } = self.writer.context();
        let program = match scoring.alphabet() {
            Alphabet::Dna => Program::Blastn,
            _ => Program::Blastp,
        };
        let are_defined =
            *mode == Mode::Local && self.has_affine_gaps && !self.lengths.contains(&0);
        Statistics::of(scoring, program).filter(|_| are_defined)
    }
}
