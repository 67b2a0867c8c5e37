//! What `--min-score` and `--max-distance` mean in a scheme's units.

use swathe_core::scheme::Metric;
use swathe_core::{Error, Result, Scheme, Score};

/// The lowest score that passes both cuts, or `i64::MIN` without any. Where the distance counts
/// insertions and deletions it does not follow from the score, and the caller must check it too.
pub(crate) fn floor(
    scheme: &Scheme,
    min_score: Option<Score>,
    max_distance: Option<Score>,
) -> Result<i64> {
    let of_distance = match (max_distance, scheme.metric()) {
        (Some(distance), _) if distance < Score::ZERO => {
            return Err(Error::usage("--max-distance is negative").with_hint("give zero or more"));
        }
        (None, _) | (_, Metric::Indels) => None,
        (Some(distance), Metric::Cost) => Some(-distance),
        (Some(_), Metric::Columns) => {
            return Err(Error::usage("--max-distance needs a scoring that measures distance")
                .with_hint("add --preset edit, or use --min-score"));
        }
    };
    Ok(min_score.max(of_distance).map_or(i64::MIN, |score| scheme.units_reaching(score)))
}
