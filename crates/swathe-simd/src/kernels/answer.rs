//! What a kernel says of a pair, and whether that is right.

use swathe_core::Trace;

/// A kernel's result for one pair.
#[derive(Clone, Debug)]
pub enum Answer {
    /// The optimal score.
    Score(i64),
    /// The optimal score, from wider lanes after the chosen ones saturated.
    Widened(i64),
    /// No less than the optimal score.
    Bound(i64),
    /// An optimal alignment.
    Path(Box<Trace>),
    /// The lane reached its top, and says nothing of the score.
    Saturated,
    /// The kernel passed the pair over, which is a fault.
    Missing,
}

impl Answer {
    /// Whether the lanes were too narrow for the pair.
    pub fn is_saturated(&self) -> bool {
        matches!(self, Self::Widened(_) | Self::Saturated)
    }

    /// Says what is wrong, given the optimal score and a way to add up the score of a path.
    pub fn check(
        &self,
        optimum: i64,
        rescore: impl FnOnce(&Trace) -> Result<i64, String>,
    ) -> Result<(), String> {
        let fault = match self {
            Self::Score(score) | Self::Widened(score) if *score != optimum => {
                format!("a score of {score}")
            }
            Self::Bound(bound) if *bound < optimum => format!("a bound of {bound}"),
            Self::Path(trace) => match (trace.score, rescore(trace)?) {
                scores if scores == (optimum, optimum) => return Ok(()),
                (claimed, sum) => format!("a score of {claimed} with a path that adds up to {sum}"),
            },
            Self::Missing => "no answer".into(),
            _ => return Ok(()),
        };
        Err(format!("{fault}, where the optimum is {optimum}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_answer_has_its_own_check() {
        let passes = |answer: Answer| answer.check(7, |_| Ok(7)).is_ok();
        let around = |kind: fn(i64) -> Answer| [6, 7, 8].map(|value| passes(kind(value)));
        assert_eq!(around(Answer::Score), [false, true, false]);
        assert_eq!(around(Answer::Widened), [false, true, false]);
        assert_eq!(around(Answer::Bound), [false, true, true]);
        let path = |score| Answer::Path(Box::new(Trace { score, ..Trace::default() }));
        assert_eq!(around(path), [false, true, false]);
        assert!(path(7).check(7, |_| Ok(6)).is_err());
        assert!(path(7).check(7, |_| Err("it leaves the table".into())).is_err());
        assert!(passes(Answer::Saturated) && !passes(Answer::Missing));
    }
}
