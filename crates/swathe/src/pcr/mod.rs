//! The products of pairs of primers.
//!
//! ```
//! use swathe::{Input, Strand, pcr::Pcr};
//!
//! let primers = Input::from_records("primers", [("gene_F", "ACGTTGCAYG"), ("gene_R", "TGGATCGTTA")]);
//! let genome = Input::from_records("genome", [("g", "TTACGTTGCATGCCGATAGGCTTAACGATCCAGG")]);
//! let products = Pcr::new().with_max_distance(0).run(&primers, &[genome])?;
//!
//! let [product] = &products[..] else { panic!("there is one product") };
//! assert_eq!((&*product.assay, product.range.clone(), product.strand), ("gene", 2..32, Strand::Plus));
//! # Ok::<(), swathe::Error>(())
//! ```

mod assays;
mod join;
mod write;

use std::io::Write;
use std::num::NonZeroUsize;
use std::ops::Range;

use swathe_core::{Alphabet, Mode, Result, Scoring, Strand, alphabet};
use swathe_io::write::Printable;

use crate::request::{Command, Limit, MayOverlap, Request, Settings};
use crate::search::Search;
use crate::search::hit::Ordinal;
use crate::{Input, OutputFormat, Runtime};
use join::Site;

const DEFAULT_MAX_DISTANCE: i32 = 2;
const DEFAULT_MAX_LENGTH: usize = 4000;

/// The settings of a PCR. Each primer may be 2 edits from its site, and a product 4,000 bases long.
///
/// Primers whose names differ only in an ending such as `_F` and `_R` are an *assay*, as are those of one row of
/// a sheet. The others pair up in order. Their ambiguity codes match the bases that they stand for.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Pcr {
    settings: Settings,
    runtime: Runtime,
}

/// What lies between two primers that face each other, with those.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Product {
    /// The name of the pair.
    pub assay: String,
    /// The first word of the target's header.
    pub target_id: String,
    /// On the target as given. Across the origin of a circle it ends beyond the target's length.
    pub range: Range<usize>,
    /// The strand that the forward primer reads along. It is `Plus` for a product of one primer with itself.
    pub strand: Strand,
    /// The IDs of the primers at its start and at its end, on that strand.
    pub primers: [String; 2],
    /// The edits of each.
    pub distances: [usize; 2],
    /// The target's letters on that strand.
    pub sequence: String,
    target: Ordinal,
}

/// That of `--preset primer`.
fn scoring() -> Scoring {
    Scoring::edit(Alphabet::Dna).with_iupac().expect("it is for DNA")
}

impl Pcr {
    /// With the command's defaults.
    pub fn new() -> Self {
        Self::default()
    }

    #[doc(hidden)]
    pub fn of(Request { settings, runtime, .. }: Request) -> Self {
        Self { settings, runtime }
    }

    fn with(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        change(&mut self.settings);
        self
    }

    /// Chooses the back end, the threads and the observer.
    pub fn with_runtime(self, runtime: Runtime) -> Self {
        Self { runtime, ..self }
    }

    /// Allows each primer so many edits.
    pub fn with_max_distance(self, edits: u16) -> Self {
        self.with(|all| all.max_distance = Some(i32::from(edits).into()))
    }

    /// Drops longer products.
    pub fn with_max_length(self, bases: NonZeroUsize) -> Self {
        self.with(|all| all.max_length = Some(bases))
    }

    /// Allows a primer only mismatches.
    pub fn without_gaps(self) -> Self {
        self.with(|all| all.ungapped = Some(true))
    }

    /// So many of each primer's last bases must match.
    pub fn with_exact_3p(self, bases: usize) -> Self {
        self.with(|all| all.exact_3p = Some(bases))
    }

    /// Takes the targets as circles.
    pub fn with_circular_targets(self) -> Self {
        self.with(|all| all.circular = Some(true))
    }

    /// Lets a code in the target match the bases that it stands for, unless it is N.
    pub fn with_ambiguous_targets(self) -> Self {
        self.with(|all| all.ambiguous_targets = Some(true))
    }

    /// The products, by assay, target and position. For their sequences the targets are read twice, so a pipe is
    /// held in memory.
    pub fn run(&self, primers: &Input, targets: &[Input]) -> Result<Vec<Product>> {
        let targets = targets.iter().map(|input| input.clone().rereadable(Alphabet::Dna));
        let targets = &targets.collect::<Result<Vec<_>>>()?;
        let mut products = self.find(primers, targets)?;
        write::add_sequences(&mut products, targets, &self.runtime).map(|()| products)
    }

    /// Writes the products as `swathe pcr` does.
    pub fn write(
        &self,
        primers: &Input,
        targets: &[Input],
        format: &OutputFormat,
        mut out: impl Write,
    ) -> Result<()> {
        let name = format.checked_name(Command::Pcr)?;
        format.check_no_columns("pcr")?;
        let products =
            if name == "fasta" { self.run(primers, targets) } else { self.find(primers, targets) };
        write::products(&mut out, name, &products?)?;
        self.runtime.finish(out, &[])
    }

    /// The products without their sequences.
    fn find(&self, primers: &Input, targets: &[Input]) -> Result<Vec<Product>> {
        let Self { settings, runtime } = self;
        let scoring = scoring();
        let all = primers.read_all(scoring.scheme().encoding(), runtime)?;
        let assays = assays::find(&all, runtime).map_err(|error| error.at(primers.name()))?;
        let queries = assays.iter().flat_map(|assay| assay.primers);
        let queries =
            queries.map(|at| (all.id(at), alphabet::decode(Alphabet::Dna, all.codes(at))));

        let mut search =
            Search::new(scoring).with_mode(Mode::Semiglobal).with_runtime(runtime.clone());
        search.0.settings = Settings {
            may_overlap: Some(MayOverlap::Both),
            max_hits: Some(Limit::All),
            max_distance: settings.max_distance.or(Some(DEFAULT_MAX_DISTANCE.into())),
            ..settings.clone()
        };
        let max_length = settings.max_length.map_or(DEFAULT_MAX_LENGTH, usize::from);
        let (mut products, mut sites, mut left) = (Vec::new(), Vec::new(), assays.iter());
        let mut too_long = None;
        search.for_each(&Input::from_records(primers.name(), queries), targets, |results| {
            let primer = sites.len();
            sites.push(Vec::from_iter(
                results.hits.into_iter().filter_map(|hit| Site::new(primer, hit)),
            ));
            let Some(assay) = (primer == 1).then(|| left.next()).flatten() else { return Ok(()) };
            let (names, both) =
                (assay.primers.map(|at| all.id(at)), std::mem::take(&mut sites).concat());
            let (own, has_longer) = join::products(
                &assay.name,
                names,
                both,
                max_length,
                settings.circular == Some(true),
            );
            too_long = too_long.or((own.is_empty() && has_longer).then_some(&assay.name));
            products.extend(own);
            Ok(())
        })?;

        if let Some(name) = too_long.filter(|_| settings.max_length.is_none()).map(Printable) {
            runtime.warn(&format!(
                "assay \"{name}\" has only products of over {max_length} bases; raise --max-length"
            ));
        }
        if let Some(one) = products.iter().find(|own| own.primers[0] == own.primers[1]) {
            let name = Printable(&one.primers[0]);
            runtime.warn(&format!("primer \"{name}\" gives a product with itself; --format csv names the primers of each"));
        }
        Ok(products)
    }
}
