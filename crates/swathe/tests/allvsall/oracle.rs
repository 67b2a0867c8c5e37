//! What a job should deliver, one pair at a time.

use std::cmp::Reverse;

use swathe::allvsall::{Detail, Identity, Pair};
use swathe::{Aligner, Alignment, Alphabet, Backend, Operation, Runtime, Strand, Strands};
use swathe_core::alphabet::reverse_complement_letters;

use crate::case::Case;

pub fn pairs(case: &Case) -> Vec<Pair> {
    let scalar = Runtime::default().with_backend(Backend::Scalar).unwrap();
    let scoring = match case.identity {
        Identity::Known => case.scoring.neutral_on_ambiguity(),
        _ => case.scoring.clone(),
    };
    let aligner = Aligner::new(scoring, case.mode).with_runtime(scalar);
    let (targets, is_symmetric) =
        (case.targets.as_ref().unwrap_or(&case.queries), case.job().is_symmetric());
    let is_wanted = |query, target| match case.targets {
        Some(_) => true,
        None if is_symmetric && case.nearest.is_none() => query < target,
        None => query != target,
    };
    let mut all = Vec::new();
    for (query, a) in case.queries.iter().enumerate() {
        let mut row = Vec::new();
        for (target, b) in
            targets.iter().enumerate().filter(|&(target, _)| is_wanted(query, target))
        {
            let (strand, direct) = best_strand(case, &aligner, a, b);
            let mut alignment = direct.clone();
            if is_symmetric && key(case, b) < key(case, a) {
                alignment = swapped(best_strand(case, &aligner, b, a));
                assert_eq!(alignment.score(), direct.score(), "the settings are not symmetric");
            }
            let identity = identity(case, &alignment, [a, b].map(|s| s.chars().count()));
            let is_covered = covers(&alignment, [a, b])
                .into_iter()
                .zip(case.min_cover)
                .all(|(own, least)| own >= least)
                && shorter_cover(&alignment, [a, b]) >= case.min_shorter_cover;
            if case.cutoff.passes(&alignment) && identity >= case.min_identity && is_covered {
                let mut pair = Pair::default();
                (pair.query, pair.target, pair.score, pair.strand) =
                    (query, target, direct.score(), strand);
                pair.identity = (case.detail >= Detail::Identity).then_some(identity);
                pair.alignment = (case.detail == Detail::Alignment).then_some(alignment);
                row.push(pair);
            }
        }
        if let Some(count) = case.nearest {
            row.sort_by_key(|pair| Reverse(pair.score));
            row.truncate(count.get());
        }
        all.extend(row);
    }
    all
}

/// Under symmetric settings, the sequence with the lower key is the query.
fn key(case: &Case, letters: &str) -> (Reverse<usize>, Vec<u8>) {
    let mut codes = Vec::new();
    case.scoring.scheme().encoding().encode(letters.as_bytes(), &mut codes).unwrap();
    (Reverse(codes.len()), codes)
}

fn best_strand(case: &Case, aligner: &Aligner, query: &str, target: &str) -> (Strand, Alignment) {
    let plus = aligner.align(query, target).unwrap();
    if case.strands == Strands::Plus {
        return (Strand::Plus, plus);
    }
    let mut minus = aligner.align(query, reverse_complement(target)).unwrap().parts().clone();
    minus.target = target.len() - minus.target.end..target.len() - minus.target.start;
    if case.strands == Strands::Both && plus.score() >= minus.score {
        return (Strand::Plus, plus);
    }
    (Strand::Minus, Alignment::from_parts(minus))
}

/// Each letter keeps its case, which may mask it.
pub fn reverse_complement(letters: &str) -> String {
    let turned = reverse_complement_letters(&letters.to_uppercase());
    let cased =
        |(new, old): (char, char)| if old.is_lowercase() { new.to_ascii_lowercase() } else { new };
    turned.chars().zip(letters.chars().rev()).map(cased).collect()
}

fn swapped((strand, alignment): (Strand, Alignment)) -> Alignment {
    let (mut parts, old) = (alignment.parts().clone(), alignment.parts().clone());
    (parts.query, parts.query_letters) = (old.target, old.target_letters);
    (parts.target, parts.target_letters) = (old.query, old.query_letters);
    let cigar = old.cigar.to_string().replace('I', "i").replace('D', "I").replace('i', "D");
    parts.cigar = cigar.parse().unwrap();
    if strand == Strand::Minus {
        parts.reverse_complement();
    }
    Alignment::from_parts(parts)
}

/// The shares of the query and of the target that an alignment covers.
pub fn covers(alignment: &Alignment, [query, target]: [&str; 2]) -> [f64; 2] {
    let parts = alignment.parts();
    [(&parts.query, query), (&parts.target, target)]
        .map(|(range, all)| range.len() as f64 / all.chars().count().max(1) as f64)
}

/// The share of the shorter sequence that lies from the first pair of letters to the last.
pub fn shorter_cover(alignment: &Alignment, pair: [&str; 2]) -> f64 {
    let columns: String = alignment.cigar().operations().map(Operation::symbol).collect();
    let lengths = pair.map(|letters| letters.chars().count());
    let shorter = lengths[0].min(lengths[1]);
    let sides = lengths.into_iter().zip(['D', 'I']).filter(|&(length, _)| length == shorter);
    let spans = sides.map(|(_, gap)| columns.trim_matches(['I', 'D']).replace(gap, "").len());
    spans.max().unwrap() as f64 / shorter.max(1) as f64
}

fn identity(case: &Case, alignment: &Alignment, [m, n]: [usize; 2]) -> f64 {
    let ambiguous = match (case.identity, case.scoring.alphabet()) {
        (Identity::Known, Alphabet::Dna) => "RYSWKMBDHVN",
        (Identity::Known, Alphabet::Protein) => "BJZX",
        _ => "",
    };
    let parts = alignment.parts();
    let (mut query, mut target) = (parts.query_letters.chars(), parts.target_letters.chars());
    let is_counted = |operation: &Operation| {
        let letters = [
            operation.consumes_query().then(|| query.next()),
            operation.consumes_target().then(|| target.next()),
        ];
        !letters.into_iter().flatten().flatten().any(|letter| ambiguous.contains(letter))
    };
    let columns: String =
        alignment.cigar().operations().filter(is_counted).map(Operation::symbol).collect();
    let whole = match case.identity {
        Identity::Columns | Identity::Known => columns.len(),
        Identity::Inner => columns.trim_matches(['I', 'D']).len(),
        Identity::Shorter => m.min(n),
        _ => m.max(n),
    };
    columns.matches('=').count() as f64 / whole.max(1) as f64
}
