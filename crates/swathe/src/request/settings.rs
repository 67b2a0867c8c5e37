//! The settings beyond the scoring, each declared once.
//!
//! An entry gives the command its flag and its help, Python its keyword, and a part file its key.
//! The first paragraph of the comment is the short help.

use std::num::NonZeroUsize;

use swathe_core::names::Named;
use swathe_core::translate::GeneticCode;
use swathe_core::{Error, Result, Score};
use swathe_io::read::Taxids;
use swathe_io::write::Command;

use super::cutoff::Cutoff;
use super::pam::Pam;
use super::values::{
    Evalue, Identity, Limit, Mask, MayOverlap, Order, Sensitivity, Share, Strands, Translate,
};
use Kind::{Count, Flag, Number, Word};

/// What sort of value a setting takes.
#[derive(Clone, Copy, Debug)]
pub enum Kind {
    /// Text.
    Word,
    /// One of the names that this gives.
    OneOf(fn() -> Vec<&'static str>),
    /// A number of up to three decimals.
    Score,
    /// Any number.
    Number,
    /// A number, or a percentage with its sign.
    Share,
    /// A whole number from 1 up.
    Count,
    /// A count, or `all`.
    Limit,
    /// On or off.
    Flag,
}

const fn one_of<T: Named>() -> Kind {
    Kind::OneOf(|| T::NAMES.iter().map(|&(name, _)| name).collect())
}

/// What a front end needs to know of a setting.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    /// With `_` where the flag has `-`.
    pub name: &'static str,
    /// What it takes.
    pub kind: Kind,
    /// What stands for its value in the help.
    pub value_name: &'static str,
    /// The lines of its help.
    pub help: &'static [&'static str],
    commands: &'static [Command],
}

macro_rules! settings {
    ($($(#[doc = $help:literal])+ $name:ident $value:literal: $type:ty, $kind:expr, $($command:ident)|+;)+) => {
        /// The settings that were given.
        #[derive(Clone, Debug, Default)]
        pub struct Settings {
            $($(#[doc = $help])+ pub $name: Option<$type>),+
        }

        const ALL: &[Setting] = &[$(Setting {
            name: stringify!($name),
            kind: $kind,
            value_name: $value,
            help: &[$($help),+],
            commands: &[$(Command::$command),+],
        }),+];

        impl Settings {
            /// Sets one from its spelling on the command line.
            pub fn set(&mut self, name: &str, text: &str) -> Result<()> {
                match name {
                    $(stringify!($name) => {
                        let value = text.parse::<$type>();
                        self.$name = Some(value.map_err(|error| Error::usage(error.to_string()))?);
                    })+
                    _ => return Err(Error::usage("there is no such setting")),
                }
                Ok(())
            }

            /// The name and spelling of each that is given.
            pub(crate) fn given(&self) -> impl Iterator<Item = (&'static str, String)> {
                let all = [$(self.$name.as_ref().map(|value| (stringify!($name), value.to_string()))),+];
                all.into_iter().flatten()
            }
        }
    };
}

settings! {
    /// Drop hits with a higher E-value, or none with `inf` [default: 1e-3, where E-values exist]
    evalue "E": Evalue, Number, Search;
    /// Correct E-values for biased composition, fit them to the scoring, and rank by them
    ///
    /// Use it whenever you look for relatives. It gives E-values to any local scoring for protein or
    /// DNA. For DNA it masks the repeats of the query.
    calibrate "": bool, Flag, Search;
    /// Mask these letters: repeats, lowercase, dust or seg, or several with commas between
    ///
    /// Under repeats and lowercase they score at most zero. dust and seg are BLAST's filters, for the
    /// query of a search: dust only keeps the seeds of --word-size out, and under seg letters score as X.
    mask "KINDS": Mask, Word, Search | AllVsAll | Cluster;
    /// Align DNA only around W equal bases in a row: much quicker, but it may miss hits
    ///
    /// 11 is the word size of blastn, and 28 that of megablast. --min-identity of 90 or more with a cut
    /// on cover is about as quick, and misses nothing.
    word_size "W": NonZeroUsize, Count, Search;
    /// Align only the proteins that share a seed: much quicker, but it may miss hits [default: exact]
    ///
    /// high, medium and low are ever quicker, and lose ever more distant relatives. In a search they work
    /// with --translate too, and imply --calibrate. What is reported is still the optimal alignment.
    /// With HMMER's models they set the filters before the Forward algorithm, and the default is high.
    sensitivity "LEVEL": Sensitivity, one_of::<Sensitivity>(), Search | Cluster;
    /// Also search N evenly spaced queries exactly, and say what share of their hits the seeds found
    ///
    /// It needs --sensitivity or --word-size. The output does not change.
    audit "N": NonZeroUsize, Count, Search;
    /// Keep only the pairs in which each sequence is the other's best hit
    reciprocal "": bool, Flag, Search;
    /// Keep the best N hits of each query [default: 500, or all with --max-distance or --max-targets]
    max_hits "N|all": Limit, Kind::Limit, Search;
    /// Keep up to N hits on each target [default: 1, or all with --may-overlap either or both, or with
    /// --max-targets]
    max_per_target "N|all": Limit, Kind::Limit, Search;
    /// Keep the best N targets of each query, each with all of its hits
    max_targets "N|all": Limit, Kind::Limit, Search;
    /// Keep only the K best-scoring partners of each sequence, best first
    nearest "K": NonZeroUsize, Count, AllVsAll;
    /// Also keep what scores as much as the last of --max-hits, --max-targets or --nearest
    keep_ties "": bool, Flag, Search | AllVsAll;
    /// Where two hits on one target and strand may overlap [default: query]
    ///
    /// query finds the copies in the target. either also finds those in the query, such as the genes
    /// of a contig. both also finds repeats within a longer hit, slowly; in semiglobal mode it finds
    /// every site of a whole query, such as a motif that overlaps itself.
    may_overlap "WHERE": MayOverlap, one_of::<MayOverlap>(), Search;
    /// Drop a hit whose query range lies within those of N better hits
    culling_limit "N": NonZeroUsize, Count, Search;
    /// The targets are circles; a hit across the origin ends beyond the target's length
    ///
    /// When align aligns globally, both sequences are circles, and it finds the best rotation.
    circular "": bool, Flag, Search | Align | Pcr;
    /// With --preset primer, these letters must adjoin each site: NGG at its 3' end, or TTTV,5 at its 5' end
    ///
    /// They must match exactly, and count neither in the hit nor in its distance.
    pam "LETTERS": Pam, Word, Search;
    /// Allow a primer or guide only mismatches, and no gaps
    ungapped "": bool, Flag, Search | Pcr;
    /// The last N bases of a primer must match
    exact_3p "N": usize, Count, Search | Pcr;
    /// An ambiguity code in the target, other than N, matches the bases that it stands for
    ///
    /// In a search it needs --preset primer or --iupac.
    ambiguous_targets "": bool, Flag, Search | Pcr;
    /// Drop longer products [default: 4000]
    max_length "N": NonZeroUsize, Count, Pcr;
    /// What matches are divided by: all columns, those between the end gaps, a sequence's length, or
    /// the columns without an ambiguous letter [default: columns]
    identity "IDENTITY": Identity, one_of::<Identity>(), Search | AllVsAll | Cluster;
    /// Drop what has a lower identity: a share such as 0.9, or a percentage such as 90 or 90%
    min_identity "SHARE": Share, Kind::Share, Search | AllVsAll | Cluster;
    /// Drop what covers less of the query
    min_query_cover "SHARE": Share, Kind::Share, Search | AllVsAll | Cluster;
    /// Drop what covers less of the target
    min_target_cover "SHARE": Share, Kind::Share, Search | AllVsAll | Cluster;
    /// Drop what covers less of the shorter sequence, from the first pair of letters to the last
    min_shorter_cover "SHARE": Share, Kind::Share, Search | AllVsAll | Cluster;
    /// Drop what has a lower raw score
    min_score "SCORE": Score, Kind::Score, Search | AllVsAll | Align | Cluster;
    /// Drop what is further apart, under a scoring of costs such as --preset edit
    ///
    /// In pcr it counts the edits of each primer, and is 2 by default.
    max_distance "DISTANCE": Score, Kind::Score, Search | AllVsAll | Align | Cluster | Pcr;
    /// Which sequences get to be representatives first; abundance is ;size=N in the name [default: length]
    order "ORDER": Order, one_of::<Order>(), Cluster;
    /// Compute E-values as if the database had so many letters
    db_size "N": u64, Count, Search;
    /// Search only the records of a BLAST database that have one of these taxids, such as 9606,10090
    ///
    /// A taxid does not stand for those below it. E-values are for the records that are left.
    taxids "LIST": Taxids, Word, Search;
    /// Leave out the records of a BLAST database that have these taxids
    exclude_taxids "LIST": Taxids, Word, Search;
    /// The strands of DNA to align [default: both in a search, and otherwise plus]
    ///
    /// With both, align, allvsall and cluster give each pair its better one.
    strand "STRAND": Strands, one_of::<Strands>(), Search | AllVsAll | Align | Cluster;
    /// Read that side's DNA as protein, in six frames
    translate "SIDE": Translate, one_of::<Translate>(), Search;
    /// Let a translated alignment change frame at this cost, such as 15; implies --calibrate
    ///
    /// Use it for long reads and draft assemblies, with --translate query or target. The column frameshifts
    /// counts the changes.
    frameshift "COST": Score, Kind::Score, Search;
    /// The number of NCBI's translation table [default: 1]
    genetic_code "N": GeneticCode, Count, Search;
    /// The query file holds protein families: HMMER's models, alignments or a PSSM; or is a folder of them
    ///
    /// An alignment is aligned FASTA, A3M, Clustal or Stockholm, and its first row gives the positions. A PSSM
    /// is from --write-profile, psiblast or CDD. Both imply --calibrate. With models, each hit is a domain.
    profile "": bool, Flag, Search;
    /// The row of an alignment whose letters are the profile's positions [default: the first]
    ///
    /// consensus takes the columns that at least half of the rows fill.
    profile_row "NAME": String, Word, Search;
    /// With HMMER's models, keep what passes each one's gathering cut-offs, in place of --evalue
    cut_ga "": bool, Flag, Search;
    /// Search up to N times, each time with a profile of the last hits; implies --calibrate
    ///
    /// A query stops once no new target joins its profile. The hits of its last round are the output.
    iterations "N": NonZeroUsize, Count, Search;
    /// Keep hits with a higher E-value out of the next round's profile
    ///
    /// By default it is 0.002 for each hit that passes 0.002, and at most 0.02.
    inclusion_evalue "E": Evalue, Number, Search;
    /// The cost of a gap of k letters: log:G,T, quadratic:G,T, table:C1,C2,... or
    /// two-piece:O1,E1,O2,E2
    ///
    /// log is G + T ln k, quadratic is G + T k^2, table lists the costs and repeats its last step,
    /// and two-piece is the lesser of O1 + k E1 and O2 + k E2.
    gap_cost "SPEC": String, Word, Align;
}

impl Settings {
    /// Each setting that a command takes.
    pub fn of(command: Command) -> impl Iterator<Item = &'static Setting> {
        ALL.iter().filter(move |setting| setting.commands.contains(&command))
    }

    /// `min_identity`, `min_query_cover`, `min_target_cover` and `min_shorter_cover`.
    pub(crate) fn shares(&self) -> [Option<Share>; 4] {
        [self.min_identity, self.min_query_cover, self.min_target_cover, self.min_shorter_cover]
    }

    /// Whether a pair must pass some cut.
    pub(crate) fn has_cut(&self) -> bool {
        self.cutoff() != Cutoff::default() || self.shares().iter().any(Option::is_some)
    }

    /// Whether `sensitivity` asks for seeds.
    pub(crate) fn has_spaced_seeds(&self) -> bool {
        self.sensitivity.unwrap_or_default() != Sensitivity::Exact
    }

    /// `min_score` and `max_distance`.
    pub fn cutoff(&self) -> Cutoff {
        Cutoff { min_score: self.min_score, max_distance: self.max_distance }
    }
}
