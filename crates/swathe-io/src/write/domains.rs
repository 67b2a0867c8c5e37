//! `svg` for a search with models: each protein as a line, with a box for each of its domains.
//!
//! Hits come model by model, so nothing can be drawn before the last has come.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};
use std::ops::Range;
use std::sync::{Arc, Mutex};

use swathe_core::sequences::id_of;

use super::row::Aligned;
use super::svg::{document, escaped};
use crate::lock;

/// Okabe and Ito's, which readers with any colour vision can tell apart.
const COLOURS: [&str; 7] =
    ["#56b4e9", "#e69f00", "#009e73", "#f0e442", "#cc79a7", "#d55e00", "#0072b2"];
const MARGIN: usize = 20;
/// The length of the longest protein's line.
const WIDTH: usize = 900;
/// The height of a protein's name, and of a tier of boxes.
const LINE: usize = 22;
const LETTER_WIDTH: f64 = 7.0;

struct Protein {
    id: String,
    length: usize,
    domains: Vec<Shape>,
}

struct Shape {
    model: String,
    envelope: Range<usize>,
    bits: f64,
    is_sure: bool,
}

/// The proteins so far, in the order of the database.
#[derive(Clone, Default)]
pub(super) struct Drawing(Arc<Mutex<BTreeMap<(usize, u64), Protein>>>);

impl std::fmt::Debug for Drawing {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Drawing").finish_non_exhaustive()
    }
}

impl Drawing {
    pub fn add(&self, rows: &[Aligned]) -> io::Result<()> {
        for Aligned { query, row, .. } in rows {
            let (id, length) = (id_of(row.target.header).into(), row.target.length);
            let shape = row.domain.map(|domain| Shape {
                model: id_of(query.header).into(),
                envelope: domain.envelope.clone(),
                bits: row.score.to_f64(),
                is_sure: domain.is_included,
            });
            let new = Protein { id, length, domains: Vec::new() };
            lock(&self.0).entry(row.target_number).or_insert(new).domains.extend(shape);
        }
        Ok(())
    }

    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let (proteins, mut colours) = (lock(&self.0), HashMap::new());
        let longest = proteins.values().map(|protein| protein.length).max().unwrap_or(1);
        let place = |letters: usize| (letters * WIDTH) as f64 / longest as f64;
        let tiers = Vec::from_iter(proteins.values().map(Protein::tiers));
        let lines: usize = tiers.iter().map(|own| 1 + own.len()).sum();
        let size = [WIDTH + 2 * MARGIN, LINE * lines + 2 * MARGIN];
        document(out, size, r#"font-family="sans-serif" font-size="12""#, Some("Domains"), |out| {
            let mut top = MARGIN;
            for (Protein { id, length, .. }, tiers) in proteins.values().zip(&tiers) {
                let (id, width) = (escaped(id), place(*length));
                writeln!(out, r#"<text x="{MARGIN}" y="{}">{id} ({length})</text>"#, top + 17)?;
                writeln!(
                    out,
                    r#"<path d="M{MARGIN} {}h{width:.1}" stroke="gray" stroke-width="3"/>"#,
                    top + LINE + 10
                )?;
                for tier in tiers {
                    top += LINE;
                    for Shape { model, envelope, bits, is_sure } in tier {
                        let next = COLOURS[colours.len() % COLOURS.len()];
                        let (colour, name) =
                            (*colours.entry(model).or_insert(next), escaped(model));
                        let (x, width) =
                            (MARGIN as f64 + place(envelope.start), place(envelope.len()));
                        let (first, last) = (envelope.start + 1, envelope.end);
                        let (fill, stroke) =
                            if *is_sure { (colour, "none") } else { ("white", colour) };
                        writeln!(
                            out,
                            r#"<rect x="{x:.1}" y="{top}" width="{width:.1}" height="20" rx="4" fill="{fill}" stroke="{stroke}"><title>{name} {first}-{last}, {bits:.1} bits</title></rect>"#
                        )?;
                        let label =
                            escaped(&format!("{model:.0$}", (width / LETTER_WIDTH) as usize));
                        let place = format!(r#"x="{:.1}" y="{}""#, x + width / 2.0, top + 14);
                        writeln!(
                            out,
                            r#"<text {place} text-anchor="middle" pointer-events="none">{label}</text>"#
                        )?;
                    }
                }
                top += LINE;
            }
            Ok(())
        })
    }
}

impl Protein {
    /// The best domains lie on the line, and each other one in the first tier that has room for most of it.
    fn tiers(&self) -> Vec<Vec<&Shape>> {
        let (mut all, mut tiers) = (Vec::from_iter(&self.domains), Vec::<Vec<&Shape>>::new());
        all.sort_by(|a, b| b.bits.total_cmp(&a.bits));
        for shape in all {
            let is_apart = |other: &&Shape| {
                let (a, b) = (&shape.envelope, &other.envelope);
                5 * a.end.min(b.end).saturating_sub(a.start.max(b.start)) <= a.len().min(b.len())
            };
            match tiers.iter_mut().find(|tier| tier.iter().all(is_apart)) {
                Some(tier) => tier.push(shape),
                None => tiers.push(vec![shape]),
            }
        }
        tiers
    }
}
