//! Strips that follow each other along the band, so that threads can share one sweep.
//!
//! Strips go in groups, one group to a thread. In each round a new group starts, and every group
//! takes a share of the band that the group before it has left behind. On one thread a share is the
//! whole band.

use swathe_core::End;

use super::band::{Band, Goal};
use super::pass::{Spare, StripPass};
use super::table::StripTable;

/// The most spans that a strip takes in a round, and so between polls.
pub(super) const MOST_SHARE: usize = 1 << 14;
/// Fewer spans than this are not worth a thread.
const LEAST_SHARE: usize = if cfg!(test) { 2 } else { 128 };
/// Enough strips that a round takes much longer than waking a thread.
const GROUP: usize = if cfg!(test) { 2 } else { 8 };

pub(super) struct Pipeline<'a> {
    table: &'a StripTable<'a>,
    goal: &'a Goal,
    /// The strips under way, from the top down.
    passes: Vec<StripPass<'a>>,
    /// The row above the first strip that has not started.
    pub next: Band,
    /// The strip to stop before.
    last: usize,
    /// The spans in the last band that was complete.
    width: usize,
    spare: Spare,
}

impl<'a> Pipeline<'a> {
    pub fn new(table: &'a StripTable<'a>, goal: &'a Goal, top: Band, last: usize) -> Self {
        let (width, spare) = (top.spans.len(), Spare::default());
        Self { table, goal, passes: Vec::new(), next: top, last, width, spare }
    }

    /// Returns whether there was anything to do.
    pub fn run_round(&mut self) -> bool {
        let (table, mut ahead) = (self.table, std::mem::take(&mut self.passes));
        let threads = table.pool.threads().min(self.width / LEAST_SHARE);
        let (group, share) = match threads {
            0 | 1 => (1, MOST_SHARE),
            _ => (GROUP, MOST_SHARE.min((self.width + GROUP * table.words) / threads)),
        };
        if ahead.is_empty() {
            self.start_group(group, share, Input::Complete);
        } else {
            // Once every thread has a group, the first must finish to make room.
            let first_share =
                if ahead.len() + 2 * group > threads * group { MOST_SHARE } else { share };
            table
                .pool
                .join(&mut || advance_groups(table, &mut ahead, [first_share, share]), &mut || {
                    self.start_group(group, share, Input::Growing)
                });
        }
        self.passes.splice(..0, ahead);
        advance_group(&mut self.passes, 0);
        if let Some(pass) = self.passes.last_mut() {
            self.next.spans.append(&mut pass.below);
        }
        !self.passes.is_empty()
    }

    fn start_group(&mut self, group: usize, share: usize, mut input: Input) {
        for _ in 0..group {
            self.next.trim_start(self.goal, self.table.row(self.next.strip));
            if self.next.strip == self.last || self.next.spans.is_empty() {
                return;
            }
            let below = Band { strip: self.next.strip + 1, first: self.next.first, spans: vec![] };
            let above = std::mem::replace(&mut self.next, below);
            let mut pass =
                StripPass::new(self.table, self.goal, above, std::mem::take(&mut self.spare));
            if input == Input::Complete {
                pass.close_input();
            }
            pass.advance(share);
            self.next.spans.append(&mut pass.below);
            input = if pass.is_finished { Input::Complete } else { Input::Growing };
            self.passes.push(pass);
        }
    }

    /// If the top strip has finished, the row above it and its best end in the last column.
    pub fn retire(&mut self) -> Option<(Band, Option<End>)> {
        let end = self.passes.first().filter(|pass| pass.is_finished)?.end;
        let (above, spare) = self.passes.remove(0).dissolve();
        (self.width, self.spare) = (above.spans.len(), spare);
        Some((above, end))
    }
}

/// The state of the row above a new strip.
#[derive(PartialEq)]
enum Input {
    Complete,
    Growing,
}

fn advance_groups(table: &StripTable, passes: &mut [StripPass], [first_share, share]: [usize; 2]) {
    if passes.len() <= GROUP {
        return advance_group(passes, first_share);
    }
    let (ahead, behind) = passes.split_at_mut(passes.len().div_ceil(GROUP) / 2 * GROUP);
    table.pool.join(&mut || advance_groups(table, ahead, [first_share, share]), &mut || {
        advance_groups(table, behind, [share; 2]);
    });
}

/// Advances each strip in turn, and hands what it has finished to the next.
fn advance_group(mut passes: &mut [StripPass], share: usize) {
    while let [pass, rest @ ..] = passes {
        pass.advance(share);
        if let Some(next) = rest.first_mut() {
            next.above.spans.append(&mut pass.below);
            if pass.is_finished {
                next.close_input();
            }
        }
        passes = rest;
    }
}
