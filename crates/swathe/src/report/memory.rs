//! Refusing, before any work is done, a table that would not fit.
//!
//! Linux grants almost any allocation and kills the process when it is used, so the free memory is
//! looked up as well.

use std::fs::read_to_string;
use std::path::Path;

use swathe_core::{Error, Result};

/// Tables up to this many bytes are not worth a look at the system.
const SMALL: u128 = 1 << 24;

/// An empty list that can take so many values, if there is memory for them and for `spare` more bytes.
pub(crate) fn room_for_values(count: usize, spare: usize) -> Result<Vec<f64>> {
    let (bytes, mut values) = (8 * count as u128 + spare as u128, Vec::new());
    if let Some(free) = (bytes > SMALL).then(available).flatten().filter(|&free| bytes > free) {
        return Err(refusal(bytes, &format!("the {} available", size(free))));
    }
    values.try_reserve_exact(count).map_err(|_| refusal(bytes, "this process may have"))?;
    swathe_io::map::ask_for_huge_pages(values.spare_capacity_mut());
    Ok(values)
}

fn refusal(bytes: u128, limit: &str) -> Error {
    Error::input(format!(
        "a value for every pair would take {} of memory, more than {limit}",
        size(bytes)
    ))
    .with_hint("stream the pairs with --format tsv or abc, or compare fewer sequences")
}

fn size(bytes: u128) -> String {
    format!("{:.1} GB", bytes as f64 / 1e9)
}

/// The least of the system's available memory and the limits of this process's control groups.
fn available() -> Option<u128> {
    let system = read_to_string("/proc/meminfo").ok()?;
    let line = system.lines().find_map(|line| line.strip_prefix("MemAvailable:"))?;
    let kilobytes: u128 = line.split_whitespace().next()?.parse().ok()?;
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    groups.lines().filter_map(group_limit).chain([1024 * kilobytes]).min()
}

/// The least limit on the group in a line of `/proc/self/cgroup`, or on one that contains it.
fn group_limit(line: &str) -> Option<u128> {
    let (controllers, own) = line.split_once(':')?.1.split_once(":/")?;
    let file = match controllers {
        // Version 2 has one hierarchy, without a name. In version 1 each has a folder.
        "" => "memory.max",
        _ if controllers.split(',').any(|name| name == "memory") => "memory.limit_in_bytes",
        _ => return None,
    };
    let hierarchy = Path::new("/sys/fs/cgroup").join(controllers);
    let limit = |group| read_to_string(hierarchy.join(group).join(file)).ok()?.trim().parse().ok();
    Path::new(own).ancestors().filter_map(limit).min()
}
