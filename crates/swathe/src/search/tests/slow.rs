use std::time::Duration;

use swathe_core::Scoring;

use super::{Plan, plan};
use crate::request::Command;
use crate::search::warnings::slow::forecast;
use crate::stage::tests::job;

#[test]
fn an_exact_search_of_over_ten_minutes_says_how_long_and_names_the_flag() {
    let proteins = |settings| {
        Plan::new(job(Command::Search, settings).with(|job| job.scoring = Scoring::blosum62()))
            .unwrap()
    };
    let after = |plan: &Plan, seconds, done| forecast(plan, Duration::from_secs(seconds), done);
    let (exact, dna) = (&proteins(""), &plan(""));
    assert!(after(exact, 9, 0.01).unwrap().contains("about 15 minutes; --sensitivity high"));
    assert!(after(dna, 18, 0.001).unwrap().contains("about 5 hours; --word-size"));
    assert!(
        after(&proteins("iterations=2"), 26, 0.0001).unwrap().contains("3 days; more --threads")
    );
    for (plan, seconds, done) in [(exact, 59, 0.1), (exact, 1, 1e-6), (exact, 9, 0.0)] {
        assert_eq!(after(plan, seconds, done), None);
    }
    assert_eq!(after(&proteins("sensitivity=low"), 9, 0.001), None);
}
