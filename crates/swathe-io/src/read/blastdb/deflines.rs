//! The header of a record: a list of deflines, each with a title and some Seq-ids.

use std::fmt::Write;

use super::ber::Ber;
use super::seq_id::{Accession, SeqId};
use crate::read::lines::to_text;

/// The text of the last header that was read.
#[derive(Default)]
pub struct Deflines {
    /// The accession and title of each defline, with Ctrl-A between deflines. If IDs were not
    /// parsed, the title is the whole FASTA header.
    pub header: String,
    /// The long ID of each defline, with spaces between; empty if IDs were not parsed.
    pub seq_ids: String,
}

impl Deflines {
    /// None if the bytes are malformed.
    pub fn read(&mut self, bytes: &[u8]) -> Option<()> {
        self.header.clear();
        self.seq_ids.clear();
        let mut ber = Ber(bytes);
        ber.members(|ber| self.read_defline(ber))?;
        (ber.0.is_empty() && !self.header.is_empty()).then_some(())
    }

    fn read_defline(&mut self, ber: &mut Ber) -> Option<()> {
        let (mut title, mut gi, mut best) = (&[][..], None, None::<SeqId>);
        ber.fields(|ber, field| match field {
            0 => ber.string().map(|text| title = text),
            1 => ber.members(|ber| {
                let id = SeqId::read(ber)?;
                if let SeqId::Gi(number) = id {
                    gi.get_or_insert(number);
                }
                if best.is_none_or(|best| id.rank() < best.rank()) {
                    best = Some(id);
                }
                Some(())
            }),
            _ => ber.skip(),
        })?;
        let (id, title, is_first) = (best?, to_text(title), self.header.is_empty());
        if !is_first {
            self.header.push('\x01');
        }
        // The first defline decides whether the record counts as parsed.
        if id.is_ordinal() && self.seq_ids.is_empty() {
            let title = title.trim_ascii_start();
            self.header.push_str(if title.is_empty() { "unnamed" } else { title });
            return Some(());
        }
        write!(self.header, "{}", Accession(id)).ok()?;
        if !title.is_empty() {
            self.header.push(' ');
            title.split('\x01').enumerate().for_each(|(at, part)| {
                self.header.extend([if at > 0 { " " } else { "" }, part]);
            });
        }
        if !is_first && self.seq_ids.is_empty() {
            return Some(());
        } else if !is_first {
            self.seq_ids.push(' ');
        }
        if let Some(gi) = gi.filter(|_| !matches!(id, SeqId::Gi(_))) {
            write!(self.seq_ids, "gi|{gi}|").ok()?;
        }
        write!(self.seq_ids, "{id}").ok()
    }
}
