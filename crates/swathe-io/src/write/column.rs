//! The columns that a table can have.

use swathe_core::scheme::Metric;

/// Defines [`Column`] from each column's name, variant and title in a `# Fields:` line.
macro_rules! columns {
    ($($(#[$doc:meta])+ $name:literal => $variant:ident, $title:literal;)+) => {
        /// A column of a table. It parses from and prints as BLAST's name for it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Column {
            $($(#[$doc])+ $variant),+
        }

        swathe_core::named!(Column, "column", { $($name => $variant),+ });

        impl Column {
            pub(super) fn title(self) -> &'static str {
                match self { $(Self::$variant => $title),+ }
            }
        }
    };
}

columns! {
    /// The first word of the query's header, or its parsed ID in full.
    "qseqid" => QueryId, "query id";
    /// The first word of the target's header, or its parsed ID in full.
    "sseqid" => TargetId, "subject id";
    /// Matches as a percentage of the length.
    "pident" => PercentIdentity, "% identity";
    /// The number of alignment columns.
    "length" => Length, "alignment length";
    /// The number of mismatches.
    "mismatch" => Mismatches, "mismatches";
    /// The number of gaps.
    "gapopen" => GapOpens, "gap opens";
    /// The first aligned position of the query.
    "qstart" => QueryStart, "q. start";
    /// The last aligned position of the query.
    "qend" => QueryEnd, "q. end";
    /// The first aligned position of the target.
    "sstart" => TargetStart, "s. start";
    /// The last aligned position of the target.
    "send" => TargetEnd, "s. end";
    /// The E-value.
    "evalue" => Evalue, "evalue";
    /// The bit score.
    "bitscore" => BitScore, "bit score";
    /// The raw score.
    "score" => Score, "score";
    /// The number of matches.
    "nident" => Matches, "identical";
    /// The number of pairs that score above zero.
    "positive" => Positives, "positives";
    /// The number of letters that face a gap.
    "gaps" => Gaps, "gaps";
    /// Positives as a percentage of the length.
    "ppos" => PercentPositives, "% positives";
    /// The length of the whole query.
    "qlen" => QueryLength, "query length";
    /// The length of the whole target.
    "slen" => TargetLength, "subject length";
    /// The aligned part of the query, with gaps.
    "qseq" => QueryLetters, "query seq";
    /// The aligned part of the target, with gaps.
    "sseq" => TargetLetters, "subject seq";
    /// BLAST's traceback operations.
    "btop" => Btop, "BTOP";
    /// The target's whole header, less a parsed ID.
    "stitle" => TargetTitle, "subject title";
    /// The target's strand, for DNA against DNA.
    "sstrand" => TargetStrand, "subject strand";
    /// The query's frame.
    "qframe" => QueryFrame, "query frame";
    /// The target's frame.
    "sframe" => TargetFrame, "sbjct frame";
    /// Both frames, with a slash between.
    "frames" => Frames, "query/sbjct frames";
    /// The aligned percentage of the query.
    "qcovhsp" => QueryCoverage, "% query coverage per hsp";
    /// The percentage of the query that all the target's rows cover together.
    "qcovs" => QueryCoveragePerTarget, "% query coverage per subject";
    /// The same for DNA, where each letter of the target counts in only the first row that has it.
    "qcovus" => QueryCoveragePerUniqueTarget, "% query coverage per uniq subject";
    /// The aligned percentage of the target.
    "scovhsp" => TargetCoverage, "% subject coverage per hsp";
    /// The query's whole header, less a parsed ID. Of a model, its description.
    "qtitle" => QueryTitle, "query title";
    /// The first word of the query's header, less the version of a parsed ID. Of a model, its accession.
    "qacc" => QueryBareAccession, "query acc.";
    /// The first word of the target's header, less the version of a parsed ID.
    "sacc" => TargetBareAccession, "subject acc.";
    /// The first word of the query's header.
    "qaccver" => QueryAccession, "query acc.ver";
    /// The first word of the target's header.
    "saccver" => TargetAccession, "subject acc.ver";
    /// `sseqid` for each of the target's deflines.
    "sallseqid" => AllTargetIds, "subject ids";
    /// `sacc` for each.
    "sallacc" => AllTargetAccessions, "subject accs.";
    /// `stitle` for each.
    "salltitles" => AllTargetTitles, "subject titles";
    /// The query's GI number, or 0.
    "qgi" => QueryGi, "query gi";
    /// The target's GI number, or 0.
    "sgi" => TargetGi, "subject gi";
    /// `sgi` for each of the target's deflines.
    "sallgi" => AllTargetGis, "subject gis";
    /// The target's first taxid.
    "staxid" => TargetTaxid, "subject tax id";
    /// All of its taxids, ascending.
    "staxids" => AllTargetTaxids, "subject tax ids";
    /// The scientific name of `staxid`.
    "ssciname" => TargetScientificName, "subject sci name";
    /// That of each of `staxids`.
    "sscinames" => AllTargetScientificNames, "subject sci names";
    /// The common name of `staxid`. BLAST's title for it is in the plural.
    "scomname" => TargetCommonName, "subject com names";
    /// That of each of `staxids`.
    "scomnames" => AllTargetCommonNames, "subject com names";
    /// The group that `staxid` belongs to, such as primates.
    "sblastname" => TargetBlastName, "subject blast name";
    /// The distinct ones of `staxids`.
    "sblastnames" => AllTargetBlastNames, "subject blast names";
    /// The superkingdom of `staxid`.
    "sskingdom" => TargetKingdom, "subject super kingdom";
    /// The distinct ones of `staxids`.
    "sskingdoms" => AllTargetKingdoms, "subject super kingdoms";
    /// The path, in `=XID`.
    "cigar" => Cigar, "cigar";
    /// The distance, such as the edit distance.
    "distance" => Distance, "distance";
    /// The number of changes of frame.
    "frameshifts" => Frameshifts, "frameshifts";
    /// The first position of a domain's envelope.
    "envstart" => EnvelopeStart, "envelope start";
    /// The last position of a domain's envelope.
    "envend" => EnvelopeEnd, "envelope end";
    /// The E-value of the whole target under a model.
    "fullevalue" => FullEvalue, "full evalue";
    /// The bit score of the whole target under a model.
    "fullbitscore" => FullBitScore, "full bit score";
}

impl Column {
    /// Whether the value comes from the path, and so needs a traceback.
    pub fn needs_alignment(self, metric: Metric) -> bool {
        use Column::*;
        match self {
            QueryId | QueryAccession | QueryBareAccession | QueryLength | QueryFrame => false,
            TargetId | TargetAccession | TargetBareAccession | TargetLength | TargetFrame => false,
            QueryTitle | TargetTitle | TargetStrand | Frames | Score | Evalue | BitScore => false,
            AllTargetIds | AllTargetAccessions | AllTargetTitles => false,
            QueryGi | TargetGi | AllTargetGis => false,
            EnvelopeStart | EnvelopeEnd | FullEvalue | FullBitScore => false,
            Distance => metric != Metric::Cost,
            _ => !self.needs_taxids(),
        }
    }
}
