//! What a domain adds to its hit in a shard's part, as `docs/internals/parts.md` defines it.

use std::io::Write;

use swathe_core::Result;
use swathe_core::hmm::Domain;
use swathe_io::part::{Decoder, Encoder};

use crate::search::Hit;

pub(crate) fn write_domain(body: &mut Encoder<impl Write>, hit: &Hit, domain: &Domain) {
    let ((chance, bits), envelope) = (hit.significance.unwrap_or_default(), &domain.envelope);
    let Domain { bias, accuracy, full_evalue, full_bit_score, full_bias, regions, .. } = *domain;
    for value in
        [chance, bits, bias, accuracy, full_evalue, full_bit_score, full_bias, regions.expected]
    {
        body.float(Some(value));
    }
    [envelope.start, envelope.len()]
        .into_iter()
        .chain(regions.counts)
        .for_each(|own| body.size(own));
    body.flag(domain.is_reported);
    body.bytes(&domain.model_accession);
}

pub(crate) fn read_domain(body: &mut Decoder, hit: Hit) -> Result<Hit> {
    let (mut values, mut domain) = ([0.0; 8], Domain::default());
    for value in &mut values {
        *value = body.float()?.filter(|own| own.is_finite()).ok_or_else(|| body.malformed())?;
    }
    let (chance, bits);
    [
        chance,
        bits,
        domain.bias,
        domain.accuracy,
        domain.full_evalue,
        domain.full_bit_score,
        domain.full_bias,
        domain.regions.expected,
    ] = values;
    let start = body.size(hit.target.length)?;
    domain.envelope = start..start + body.size(hit.target.length - start)?;
    for count in &mut domain.regions.counts {
        *count = body.size(usize::MAX)?;
    }
    (domain.is_reported, domain.model_accession) = (body.flag()?, body.text()?);
    Ok(Hit { significance: Some((chance, bits)), domain: Some(domain.into()), ..hit })
}
