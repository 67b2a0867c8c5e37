//! What the defaults of an all-against-all will probably distort.

use swathe_core::Alphabet;
use swathe_core::alphabet::is_ambiguous;
use swathe_io::write::Printable;

use crate::pipeline::orientation::Words;
use crate::records::Records;
use crate::request::{Detail, Identity, Plan};

/// The targets whose strand is compared with the first query's.
const COMPARED: usize = 1000;
/// More than one ambiguous letter in so many moves an identity by a point or more.
const TOLERATED: usize = 100;

pub(super) fn warn(plan: &Plan, sets @ [queries, targets]: &[Records; 2]) {
    let (job, alphabet) = (&plan.job, plan.job.scoring.alphabet());
    if alphabet == Alphabet::Dna && job.settings.strand.is_none() && queries.len() > 0 {
        let words = Words::new(queries.codes(0));
        if let Some(at) =
            (0..targets.len().min(COMPARED)).find(|&at| words.is_reversed(targets.codes(at)))
        {
            let (query, target) = (Printable(queries.chunk.id(0)), Printable(targets.chunk.id(at)));
            job.runtime.warn(&format!(
                "\"{target}\" would align far better with \"{query}\" on its other strand; --strand both tries both"
            ));
        }
    }
    let has_identities = job.detail > Detail::Score || plan.min_identity > 0.0;
    if has_identities && job.settings.identity != Some(Identity::Known) {
        let is_masked = |codes: &[u8]| {
            TOLERATED * codes.iter().filter(|&&code| is_ambiguous(alphabet, code)).count()
                > codes.len()
        };
        let first = |set: &Records| {
            let at = (0..set.len()).find(|&at| is_masked(set.codes(at)))?;
            Some(Printable(set.chunk.id(at)).to_string())
        };
        if let Some(id) = sets.iter().find_map(first) {
            let letter = if alphabet == Alphabet::Dna { 'N' } else { 'X' };
            job.runtime.warn(&format!(
                "\"{id}\" has many ambiguous letters, such as {letter}, which inflate or deflate identities; \
                 --identity known leaves their columns out"
            ));
        }
    }
}
