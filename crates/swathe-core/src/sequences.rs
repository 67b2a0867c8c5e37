//! A run of encoded records, stored end to end.

/// The first word of a header. NCBI's Ctrl-A and a pasted no-break space end it too.
pub fn id_of(header: &str) -> &str {
    header.split([' ', '\t', '\x01', '\u{A0}']).next().unwrap_or_default()
}

/// Records in input order: a header, codes and, from FASTQ, qualities.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sequences {
    headers: String,
    codes: Vec<u8>,
    qualities: Vec<u8>,
    /// Where each record ends in the three buffers above.
    ends: Vec<[usize; 3]>,
}

impl Sequences {
    /// Adds a record. The header is without its `>`.
    pub fn push(&mut self, header: &str, codes: &[u8], quality: &[u8]) {
        self.codes.extend_from_slice(codes);
        self.finish_record(header, quality);
    }

    /// The buffer to which a parser appends the codes of the next record.
    pub fn codes_mut(&mut self) -> &mut Vec<u8> {
        &mut self.codes
    }

    /// Makes a record of the codes appended since the last one.
    pub fn finish_record(&mut self, header: &str, quality: &[u8]) {
        self.headers.push_str(header);
        self.qualities.extend_from_slice(quality);
        self.ends.push([self.headers.len(), self.codes.len(), self.qualities.len()]);
    }

    /// Adds every record of `other`.
    pub fn append(&mut self, other: Self) {
        if self.is_empty() {
            *self = other;
            return;
        }
        (0..other.len())
            .for_each(|at| self.push(other.header(at), other.codes(at), other.quality(at)));
    }

    /// Removes every record, and keeps the memory.
    pub fn clear(&mut self) {
        self.headers.clear();
        self.codes.clear();
        self.qualities.clear();
        self.ends.clear();
    }

    /// The number of records.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are no records.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The codes of all records, end to end.
    pub fn all_codes(&self) -> &[u8] {
        &self.codes
    }

    /// The whole header of a record.
    pub fn header(&self, record: usize) -> &str {
        &self.headers[self.span(record, 0)]
    }

    /// The first word of a record's header.
    pub fn id(&self, record: usize) -> &str {
        id_of(self.header(record))
    }

    /// The codes of a record.
    pub fn codes(&self, record: usize) -> &[u8] {
        &self.codes[self.span(record, 1)]
    }

    /// The FASTQ qualities of a record; empty if it has none.
    pub fn quality(&self, record: usize) -> &[u8] {
        &self.qualities[self.span(record, 2)]
    }

    #[inline]
    fn span(&self, record: usize, buffer: usize) -> std::ops::Range<usize> {
        let start = record.checked_sub(1).map_or(0, |before| self.ends[before][buffer]);
        start..self.ends[record][buffer]
    }
}
