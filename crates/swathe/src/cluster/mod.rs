//! Greedy clustering, in which every member passes the cuts with its representative, and no two
//! representatives pass them.
//!
//! ```
//! use swathe::{Input, Mode, Scoring, allvsall::AllVsAll, cluster::Clustering};
//!
//! let reads = Input::from_records("reads", [("a", "ACGTACGTAA"), ("b", "TTGCA"), ("c", "ACGTACGTAC")]);
//! let pairs = AllVsAll::new(Scoring::dna(), Mode::Global).with_min_identity(0.9);
//! let clusters = Clustering::new(pairs).run(&[reads])?;
//!
//! let ids: Vec<Vec<_>> = clusters.iter().map(|one| one.members().map(|member| member.id).collect()).collect();
//! assert_eq!(ids, [vec!["a", "c"], vec!["b"]]);
//! # Ok::<(), swathe::Error>(())
//! ```

mod clusters;
mod driver;
mod join;
mod set;
mod write;

use std::io::Write;

use swathe_core::{Error, Result};

use crate::allvsall::{AllVsAll, Detail, Plan};
#[doc(inline)]
pub use crate::request::Order;
use crate::request::{Command, Job, Sensitivity};
use crate::{Input, OutputFormat};
pub use clusters::{Cluster, Clusters, Member};
use join::Joiner;
use set::SequenceSet;
use write::Style;

/// The settings of a clustering.
///
/// Each sequence in turn joins the representative with which it has the highest identity, among those
/// before it that pass the cuts, or else becomes one. Of equal ones it joins the earliest.
#[derive(Clone, Debug)]
#[must_use]
pub struct Clustering {
    job: Job,
    given: Vec<Input>,
}

impl Clustering {
    /// A sequence and a representative pass if this would report them as its query and its target.
    pub fn new(pairs: AllVsAll) -> Self {
        Self { job: Job { command: Command::Cluster, ..pairs.0 }, given: Vec::new() }
    }

    /// Takes the sequences in this order.
    pub fn with_order(mut self, order: Order) -> Self {
        self.job.settings.order = Some(order);
        self
    }

    /// Compares only the proteins that share a seed. Two representatives may then pass the cuts.
    pub fn with_sensitivity(mut self, sensitivity: Sensitivity) -> Self {
        self.job.settings.sensitivity = Some(sensitivity);
        self
    }

    /// Makes these records representatives from the start. A sequence joins one of them if it can.
    pub fn against(mut self, representatives: &Input) -> Self {
        self.given.push(representatives.clone());
        self
    }

    /// Clusters the records of all the inputs together.
    pub fn run(&self, inputs: &[Input]) -> Result<Clusters> {
        self.cluster(self.job.clone(), inputs, false)
    }

    /// The same, and writes the clusters as `swathe cluster` does.
    pub fn write(
        &self,
        inputs: &[Input],
        format: &OutputFormat,
        mut out: impl Write,
    ) -> Result<Clusters> {
        let mut job = self.job.clone();
        let style = Style::new(format, &mut job)?;
        let clusters = self.cluster(job, inputs, style.describes_representatives())?;
        let warnings = style.write(&clusters, self.job.info(&[]), &mut out)?;
        self.job.runtime.finish(out, &warnings).map(|()| clusters)
    }

    fn cluster(&self, mut job: Job, inputs: &[Input], with_self_pairs: bool) -> Result<Clusters> {
        let (cause, hint) = if inputs.is_empty() {
            ("there is nothing to cluster", "name at least one input")
        } else if !job.settings.has_cut() {
            ("a clustering needs a cut", "give one such as --min-identity 0.97")
        } else if job.settings.nearest.is_some() {
            ("a clustering has no use for the nearest pairs", "leave that setting out")
        } else {
            job.detail = job.detail.max(Detail::Identity);
            let plan = &Plan::new(job)?;
            let joiner = Joiner::new(plan)?;
            let set = SequenceSet::read(plan, inputs, &self.given)?;
            let pairs = driver::run(joiner, &set, with_self_pairs)?;
            return Ok(Clusters::new(set, pairs));
        };
        Err(Error::usage(cause).with_hint(hint))
    }
}
