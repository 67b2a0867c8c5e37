//! Sequences in which only equal letters match.

use std::borrow::Cow;

use swathe_core::alphabet::is_ambiguous;
use swathe_core::scheme::Metric;
use swathe_core::{Alphabet, Costs, Scheme, alphabet};
use swathe_simd::EditFronts;

use crate::pipeline::context::Window;
use crate::request::{Identity, Plan};

/// A sequence as the filter compares it, with the counts that the limit on edits takes.
pub(super) struct Unmasked<'a> {
    pub letters: Cow<'a, [u8]>,
    pub loose: usize,
    pub unknown: usize,
}

/// What prepares a sequence for the filter.
pub(super) fn unmasker<'a>(plan: &Plan) -> impl Fn(&Window<'a>) -> Option<Unmasked<'a>> + Sync {
    let (scheme, alphabet) = (plan.scheme(), plan.job.scoring.alphabet());
    let offset = alphabet::mask_offset(alphabet);
    let has_masks = offset > 0 && scheme.letters() > offset.into();
    let leaves_out = plan.job.settings.identity == Some(Identity::Known);
    let is_unknown = |code: u8| {
        leaves_out && usize::from(code) < scheme.letters() && is_ambiguous(alphabet, code)
    };
    let kinds = [
        Vec::from_iter((0..=u8::MAX).map(|code| is_loose(scheme, code))),
        (0..=u8::MAX).map(is_unknown).collect(),
    ];
    let kinds = kinds.map(|is_one| is_one.contains(&true).then_some(is_one));
    move |&Window { codes, length, .. }| {
        if length != codes.len() || length > EditFronts::LONGEST {
            return None;
        }
        let letters: Cow<[u8]> = match has_masks {
            true => codes.iter().map(|&code| alphabet::unmasked(code, offset)).collect(),
            false => codes.into(),
        };
        let count =
            |is_one: &Vec<bool>| codes.iter().filter(|&&code| is_one[usize::from(code)]).count();
        let [loose, unknown] = kinds.each_ref().map(|kind| kind.as_ref().map_or(0, count));
        Some(Unmasked { letters, loose, unknown })
    }
}

/// Whether a query letter can match another letter, or where scores are costs, whether those that it
/// meets for free are any but itself.
fn is_loose(scheme: &Scheme, query: u8) -> bool {
    let alphabet = scheme.encoding().alphabet();
    let codes = 0..if alphabet == Alphabet::Text { 128 } else { scheme.letters() as u8 };
    let unmasked = |code| alphabet::unmasked(code, alphabet::mask_offset(alphabet));
    codes.contains(&query)
        && codes.into_iter().any(|target| {
            let is_equal = unmasked(query) == unmasked(target);
            scheme.same(query, target) && !is_equal
                || scheme.metric() == Metric::Cost && (scheme.score(query, target) == 0) != is_equal
        })
}
