use std::fmt::Write;

use super::plan;
use crate::Input;
use crate::search::blocks::{BlockSize, QueryBlocks};

/// The number of queries in each block, if each of 3,000 holds so many hits.
fn sizes(size: Option<BlockSize>, hits: usize) -> Vec<usize> {
    let (file, plan, mut text) = (tempfile::NamedTempFile::new().unwrap(), plan(""), String::new());
    (0..3000).for_each(|at| writeln!(text, ">{at:04}\n{}", "ACGTT".repeat(19)).unwrap());
    std::fs::write(&file, text).unwrap();
    let input = Input::open(&file).unwrap();
    let (mut blocks, mut sizes) = (QueryBlocks::new(&plan, &input, size).unwrap(), Vec::new());
    while let Some((records, first, _)) = blocks.next().unwrap() {
        assert_eq!(first, sizes.iter().sum::<usize>());
        blocks.held(hits * records.len());
        sizes.push(records.len());
    }
    sizes
}

#[test]
fn a_block_takes_as_many_queries_as_their_hits_allow() {
    let size = Some(BlockSize { first_bytes: 500, most_bytes: 1 << 20, hits: 6000 });
    assert_eq!(sizes(size, 0), [10, 160, 2560, 270]);
    assert_eq!(sizes(size, 10), [10, 160, 600, 600, 600, 600, 430]);
    assert_eq!(sizes(size, 2000)[..3], [10, 3, 3]);
    assert_eq!(sizes(None, 2000), [3000]);
}
