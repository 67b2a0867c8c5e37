//! Karlin-Altschul parameters for match/mismatch scorings, as NCBI measured them for BLAST+.

/// Lambda, K, alpha and beta.
pub(super) type Values = [f64; 4];

/// The parameters of one pair of a reward and a penalty that have no common divisor.
pub(super) struct DnaParameters {
    pub reward: i64,
    pub penalty: i64,
    /// Whether an odd score counts as the even one below it.
    pub even: bool,
    /// For megablast's gaps: nothing to open, and `reward / 2 + penalty` for each letter.
    pub linear: Option<Values>,
    /// Gap opening, gap extension and their values.
    pub rows: &'static [(i64, i64, Values)],
    /// Unlisted gap costs that are both at least these take the ungapped parameters.
    pub prohibitive: (i64, i64),
    /// Lambda, K, K for a multiple of the scores, and H, without gaps. In theory the two values of K
    /// are equal, but blastn's are not.
    pub ungapped: [f64; 4],
}

pub(super) const TABLES: [DnaParameters; 12] = [
    DnaParameters {
        reward: 1,
        penalty: 1,
        even: false,
        linear: None,
        rows: &[
            (2, 1, [0.99, 0.17, 3.3, -10.0]),
            (3, 1, [1.06, 0.25, 2.3, -4.0]),
            (4, 1, [1.08, 0.28, 2.0, -2.0]),
            (0, 2, [0.8, 0.064, 4.8, -16.0]),
            (1, 2, [1.02, 0.21, 2.8, -6.0]),
            (2, 2, [1.07, 0.27, 2.2, -3.0]),
            (3, 2, [1.09, 0.31, 2.0, -2.0]),
        ],
        prohibitive: (4, 2),
        ungapped: [1.098612289, 0.333333, 0.333333, 0.549306],
    },
    DnaParameters {
        reward: 1,
        penalty: 2,
        even: false,
        linear: Some([1.28, 0.46, 1.5, -2.0]),
        rows: &[
            (1, 1, [1.14, 0.26, 2.2, -5.0]),
            (2, 1, [1.29, 0.49, 1.4, -1.0]),
            (3, 1, [1.32, 0.57, 1.3, -1.0]),
            (0, 2, [1.19, 0.34, 1.8, -3.0]),
            (1, 2, [1.3, 0.52, 1.4, -2.0]),
            (2, 2, [1.33, 0.62, 1.2, 0.0]),
        ],
        prohibitive: (2, 2),
        ungapped: [1.332705763, 0.620991, 0.620991, 1.124092],
    },
    DnaParameters {
        reward: 1,
        penalty: 3,
        even: false,
        linear: Some([1.374, 0.711, 1.05, 0.0]),
        rows: &[
            (1, 1, [1.21, 0.34, 1.7, -2.0]),
            (2, 1, [1.34, 0.6, 1.2, -1.0]),
            (0, 2, [1.25, 0.42, 1.5, -2.0]),
            (1, 2, [1.35, 0.64, 1.2, -1.0]),
            (2, 2, [1.37, 0.7, 1.1, 0.0]),
        ],
        prohibitive: (2, 2),
        ungapped: [1.374063122, 0.710603, 0.710603, 1.307247],
    },
    DnaParameters {
        reward: 1,
        penalty: 4,
        even: false,
        linear: Some([1.383, 0.738, 1.02, 0.0]),
        rows: &[
            (1, 1, [1.22, 0.35, 1.7, -3.0]),
            (2, 1, [1.35, 0.61, 1.2, -1.0]),
            (0, 2, [1.26, 0.43, 1.4, -1.0]),
            (1, 2, [1.36, 0.67, 1.1, 0.0]),
        ],
        prohibitive: (2, 2),
        ungapped: [1.383325269, 0.73815, 0.73815, 1.36282],
    },
    DnaParameters {
        reward: 1,
        penalty: 5,
        even: false,
        linear: Some([1.39, 0.747, 1.0, 0.0]),
        rows: &[(3, 3, [1.39, 0.747, 1.0, 0.0])],
        prohibitive: (3, 3),
        ungapped: [1.385558971, 0.746509, 0.746509, 1.379448],
    },
    DnaParameters {
        reward: 2,
        penalty: 3,
        even: true,
        linear: Some([0.55, 0.21, 1.2, -5.0]),
        rows: &[
            (2, 2, [0.515, 0.14, 1.55, -9.0]),
            (4, 2, [0.61, 0.35, 0.9, -3.0]),
            (5, 2, [0.625, 0.41, 0.8, -2.0]),
            (6, 2, [0.63, 0.42, 0.75, -2.0]),
            (3, 3, [0.615, 0.37, 0.9, -3.0]),
            (2, 4, [0.615, 0.37, 0.85, -3.0]),
            (4, 4, [0.63, 0.42, 0.75, -2.0]),
        ],
        prohibitive: (6, 4),
        ungapped: [0.633731443, 0.408146, 1.166686, 0.912438],
    },
    DnaParameters {
        reward: 2,
        penalty: 5,
        even: true,
        linear: Some([0.675, 0.65, 0.6, -1.0]),
        rows: &[
            (2, 2, [0.56, 0.32, 0.95, -4.0]),
            (4, 2, [0.67, 0.61, 0.65, -2.0]),
            (0, 4, [0.62, 0.39, 0.8, -2.0]),
            (2, 4, [0.67, 0.59, 0.6, -1.0]),
        ],
        prohibitive: (4, 4),
        ungapped: [0.680505305, 0.515163, 1.055143, 1.24208],
    },
    DnaParameters {
        reward: 2,
        penalty: 7,
        even: true,
        linear: Some([0.69, 0.73, 0.515, 0.0]),
        rows: &[
            (2, 2, [0.61, 0.35, 1.7, -3.0]),
            (4, 2, [0.675, 0.62, 0.6, -1.0]),
            (0, 4, [0.63, 0.43, 0.7, -1.0]),
            (2, 4, [0.68, 0.67, 0.55, 0.0]),
        ],
        prohibitive: (4, 4),
        ungapped: [0.690146314, 0.547902, 1.018471, 1.343126],
    },
    DnaParameters {
        reward: 3,
        penalty: 2,
        even: false,
        linear: None,
        rows: &[(5, 5, [0.208, 0.03, 2.9, -47.0])],
        prohibitive: (5, 5),
        ungapped: [0.271178949, 0.130437, 1.633486, 0.222324],
    },
    DnaParameters {
        reward: 3,
        penalty: 4,
        even: true,
        linear: None,
        rows: &[
            (4, 2, [0.281, 0.046, 1.8, -23.0]),
            (5, 2, [0.33, 0.092, 1.2, -13.0]),
            (6, 2, [0.362, 0.16, 0.8, -4.0]),
            (4, 3, [0.351, 0.14, 1.0, -9.0]),
            (5, 3, [0.375, 0.21, 0.8, -6.0]),
            (6, 3, [0.389, 0.25, 0.7, -5.0]),
        ],
        prohibitive: (6, 3),
        ungapped: [0.409600189, 0.340013, 1.096721, 0.810998],
    },
    DnaParameters {
        reward: 4,
        penalty: 5,
        even: false,
        linear: Some([0.22, 0.061, 1.0, -15.0]),
        rows: &[
            (3, 5, [0.23, 0.065, 0.9, -11.0]),
            (4, 5, [0.25, 0.1, 0.8, -10.0]),
            (5, 5, [0.27, 0.17, 0.7, -9.0]),
            (6, 5, [0.28, 0.21, 0.6, -7.0]),
        ],
        prohibitive: (12, 8),
        ungapped: [0.301052386, 0.306264, 1.068292, 0.753166],
    },
    DnaParameters {
        reward: 5,
        penalty: 4,
        even: false,
        linear: None,
        rows: &[(8, 6, [0.146, 0.039, 1.3, -29.0]), (10, 6, [0.163, 0.068, 1.0, -19.0])],
        prohibitive: (25, 10),
        ungapped: [0.191529283, 0.175788, 1.307103, 0.356724],
    },
];
