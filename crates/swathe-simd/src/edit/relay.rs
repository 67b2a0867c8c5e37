//! Strips that follow each other along the band, so that threads can share one sweep.
//!
//! Strips go in teams, one team to a thread. In each round a new team starts, and every team takes a
//! share of the band that the team before it has left behind. On one thread a share is the whole band.

use swathe_core::End;

use super::band::{Band, Goal};
use super::crossing::{Crossing, Spare};
use super::sweep::Table;

/// The most spans that a strip takes in a round, and so between polls.
pub(super) const MOST_SHARE: usize = 1 << 14;
/// Fewer spans than this are not worth a thread.
const LEAST_SHARE: usize = if cfg!(test) { 2 } else { 128 };
/// Enough strips that a round takes much longer than waking a thread.
const TEAM: usize = if cfg!(test) { 2 } else { 8 };

pub(super) struct Relay<'a> {
    table: &'a Table<'a>,
    goal: &'a Goal,
    /// The strips under way, from the top down.
    crossings: Vec<Crossing<'a>>,
    /// The row above the first strip that has not started.
    pub next: Band,
    /// The strip to stop before.
    last: usize,
    /// The spans in the last band that was complete.
    width: usize,
    spare: Spare,
}

impl<'a> Relay<'a> {
    pub fn new(table: &'a Table<'a>, goal: &'a Goal, top: Band, last: usize) -> Self {
        let (width, spare) = (top.spans.len(), Spare::default());
        Self { table, goal, crossings: Vec::new(), next: top, last, width, spare }
    }

    /// Returns whether there was anything to do.
    pub fn run_round(&mut self) -> bool {
        let (table, mut ahead) = (self.table, std::mem::take(&mut self.crossings));
        let threads = table.pool.threads().min(self.width / LEAST_SHARE);
        let (team, share) = match threads {
            0 | 1 => (1, MOST_SHARE),
            _ => (TEAM, MOST_SHARE.min((self.width + TEAM * table.words) / threads)),
        };
        if ahead.is_empty() {
            self.start_team(team, share, Input::Complete);
        } else {
            // Once every thread has a team, the first must finish to make room.
            let first_share =
                if ahead.len() + 2 * team > threads * team { MOST_SHARE } else { share };
            table
                .pool
                .join(&mut || advance_teams(table, &mut ahead, [first_share, share]), &mut || {
                    self.start_team(team, share, Input::Growing)
                });
        }
        self.crossings.splice(..0, ahead);
        advance_team(&mut self.crossings, 0);
        if let Some(crossing) = self.crossings.last_mut() {
            self.next.spans.append(&mut crossing.below);
        }
        !self.crossings.is_empty()
    }

    fn start_team(&mut self, team: usize, share: usize, mut input: Input) {
        for _ in 0..team {
            self.next.trim_start(self.goal, self.table.row(self.next.strip));
            if self.next.strip == self.last || self.next.spans.is_empty() {
                return;
            }
            let below = Band { strip: self.next.strip + 1, first: self.next.first, spans: vec![] };
            let above = std::mem::replace(&mut self.next, below);
            let mut crossing =
                Crossing::new(self.table, self.goal, above, std::mem::take(&mut self.spare));
            if input == Input::Complete {
                crossing.close_input();
            }
            crossing.advance(share);
            self.next.spans.append(&mut crossing.below);
            input = if crossing.is_finished { Input::Complete } else { Input::Growing };
            self.crossings.push(crossing);
        }
    }

    /// If the top strip has finished, the row above it and its best end in the last column.
    pub fn retire(&mut self) -> Option<(Band, Option<End>)> {
        let end = self.crossings.first().filter(|crossing| crossing.is_finished)?.end;
        let (above, spare) = self.crossings.remove(0).dissolve();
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

fn advance_teams(table: &Table, crossings: &mut [Crossing], [first_share, share]: [usize; 2]) {
    if crossings.len() <= TEAM {
        return advance_team(crossings, first_share);
    }
    let (ahead, behind) = crossings.split_at_mut(crossings.len().div_ceil(TEAM) / 2 * TEAM);
    table.pool.join(&mut || advance_teams(table, ahead, [first_share, share]), &mut || {
        advance_teams(table, behind, [share; 2]);
    });
}

/// Advances each strip in turn, and hands what it has finished to the next.
fn advance_team(mut crossings: &mut [Crossing], share: usize) {
    while let [crossing, rest @ ..] = crossings {
        crossing.advance(share);
        if let Some(next) = rest.first_mut() {
            next.above.spans.append(&mut crossing.below);
            if crossing.is_finished {
                next.close_input();
            }
        }
        crossings = rest;
    }
}
