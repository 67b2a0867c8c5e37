//! The figures as a table, and as JSON.

use swathe::Backend;
use swathe::bench::{Case, Figure};

use super::{distinct, rounded};

const LEGEND: &str = "
Speeds are in GCUPS, counting whole tables. Every answer was checked against the scalar algorithms.
`saturated` counts the pairs that outgrew their lanes, on the back end where most did.
";

/// A row for each case, and a column for each back end.
pub fn table(figures: &[Figure]) -> String {
    let backends = distinct(figures.iter().map(|figure| figure.backend));
    let mut cases = distinct(figures.iter().map(|figure| figure.case));
    let kernels = distinct(cases.iter().map(|case| case.kernel));
    cases.sort_by_key(|case| (kernels.iter().position(|&name| name == case.kernel), case.width));

    let names = backends.iter().map(Backend::to_string);
    let heads = ["width", "length", "threads"].map(String::from).into_iter().chain(names);
    let mut text = line("kernel", heads.chain(["saturated".into()]));
    for case @ Case { kernel, width, length, threads } in cases {
        let own = || figures.iter().filter(|figure| figure.case == case);
        let speed = |&backend: &Backend| {
            let figure = own().find(|figure| figure.backend == backend);
            figure.map_or("-".into(), |figure| rounded(figure.gcups))
        };
        let saturated =
            own().filter(|figure| figure.saturated > 0).max_by_key(|figure| figure.saturated);
        let saturated =
            saturated.map_or("0".into(), |most| format!("{}/{}", most.saturated, most.pairs));
        let width = width.map_or("auto".into(), |bits| bits.to_string());
        let cells = [width, length.to_string(), threads.to_string()].into_iter();
        text += &line(kernel, cells.chain(backends.iter().map(speed)).chain([saturated]));
    }
    text + LEGEND
}

fn line(name: &str, cells: impl Iterator<Item = String>) -> String {
    cells.fold(format!("{name:<15}"), |line, cell| format!("{line} {cell:>9}")) + "\n"
}

/// An array with an object for each figure. No name in it needs escaping.
pub fn json(figures: &[Figure]) -> String {
    let object = |&Figure { case, backend, gcups, pairs, saturated }: &Figure| {
        let Case { kernel, width, length, threads } = case;
        let width = width.filter(|_| backend != Backend::Scalar);
        let width = width.map_or("null".into(), |bits| bits.to_string());
        format!(
            "  {{\"kernel\": \"{kernel}\", \"backend\": \"{backend}\", \"width\": {width}, \
             \"length\": {length}, \"threads\": {threads}, \"gcups\": {gcups:.6}, \
             \"pairs\": {pairs}, \"saturated\": {saturated}}}"
        )
    };
    format!("[\n{}\n]\n", figures.iter().map(object).collect::<Vec<_>>().join(",\n"))
}
