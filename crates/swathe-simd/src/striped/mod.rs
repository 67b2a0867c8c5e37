//! One pair at a time, with the query striped across the lanes (Farrar 2007).
//!
//! It serves pairs too few to fill the lanes of the inter-sequence kernels, and it traces paths.

mod column;
mod kernel;
mod local;
mod profile;
#[cfg(test)]
mod tests;

use swathe_core::{Costs, End, Mode, Trace};

use crate::{Engine, Width};
pub(crate) use column::{Column, empty_columns, first_row_with, places};
use kernel::Striped;
pub(crate) use kernel::{WORKSPACE, Workspace};
use local::Local;
pub use local::{LocalPaths, Wanted};

impl Engine<'_> {
    /// The optimal score and where it ends, as the scalar crate gives them. It takes O(mn) time and
    /// O(m) space, and allocates nothing once this thread has seen a query as long.
    pub(crate) fn end(&self, query: &[u8], target: &[u8]) -> End {
        self.end_from(Width::I8, query, target)
    }

    /// The same as [`end`](Self::end), for a caller who knows that narrower lanes would saturate.
    pub(crate) fn end_from(&self, narrowest: Width, query: &[u8], target: &[u8]) -> End {
        let trace = self.escalate::<false>(narrowest, query, target);
        End { score: trace.score, query: trace.query.end, target: trace.target.end }
    }

    /// The alignment that the scalar crate gives. It keeps the whole table: a lane for each cell,
    /// with the query's length rounded up to whole vectors.
    pub(crate) fn trace(&self, query: &[u8], target: &[u8]) -> Trace {
        self.escalate::<true>(Width::I8, query, target)
    }

    /// The same in local mode, with all else that the table says.
    pub(crate) fn local_paths(&self, pair: [&[u8]; 2], wanted: Wanted) -> LocalPaths {
        let mut attempts = Width::ALL.into_iter();
        attempts.find_map(|width| self.local(width, pair, wanted)).expect("64 bits hold any score")
    }

    /// `None` if the lanes are too narrow.
    fn local(&self, width: Width, pair: [&[u8]; 2], wanted: Wanted) -> Option<LocalPaths> {
        self.fits(width, pair[0].len(), pair[1].len()).then_some(())?;
        WORKSPACE.with_borrow_mut(|workspace| {
            self.isa.run_at(width, Local { engine: self, pair, wanted, workspace })
        })
    }

    fn escalate<const TRACE: bool>(&self, narrowest: Width, query: &[u8], target: &[u8]) -> Trace {
        let mut attempts = narrowest.and_wider();
        attempts
            .find_map(|width| self.striped::<TRACE>(width, query, target))
            .expect("64 bits hold any score")
    }

    /// `None` if the lanes are too narrow. Without `TRACE`, only the score and the ends are set.
    fn striped<const TRACE: bool>(
        &self,
        width: Width,
        query: &[u8],
        target: &[u8],
    ) -> Option<Trace> {
        if TRACE && self.mode == Mode::Local {
            let paths = self.local(width, [query, target], Wanted::default())?;
            return Some(paths.best?.respelled(|a, b| self.scheme.same(a, b), [query, target]));
        } else if !self.fits(width, query.len(), target.len()) {
            return None;
        }
        WORKSPACE.with_borrow_mut(|workspace| {
            self.isa.run_at(width, Striped::<TRACE> { engine: self, query, target, workspace })
        })
    }
}
