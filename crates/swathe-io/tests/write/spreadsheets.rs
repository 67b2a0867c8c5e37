use swathe_core::Score;
use swathe_io::write::{Row, Writer};

use crate::support::{dna, file, named};

fn title(header: &str) -> String {
    let (writer, mut out) = (Writer::new("csv stitle".parse().unwrap(), dna()).unwrap(), vec![]);
    writer.row(&mut out, named("q"), &Row::new(named(header), Score::ZERO)).unwrap();
    String::from_utf8(out).unwrap().strip_suffix('\n').unwrap().into()
}

#[test]
fn a_header_row_names_the_columns_and_numbers_stay_numbers() {
    let rows = [Row::new(named("=1+1 sum"), (-3).into())];
    let print = |layout, rows| file(layout, &dna(), named("q"), rows).unwrap();
    assert_eq!(print("csv sseqid score evalue", &rows), "sseqid,score,evalue\n'=1+1,-3,NA\n");
    assert!(print("csv std", &[]).starts_with("qseqid,sseqid,pident,"));
}

#[test]
fn separators_and_quotes_are_quoted() {
    assert_eq!(title("a, \"b\""), "\"a, \"\"b\"\"\"");
    assert_eq!(title("=a;b"), "\"'=a;b\"");
    assert_eq!(title(""), "\"\"");
    assert_eq!(title("a\rb"), "a␍b");
}

#[test]
fn only_text_that_a_spreadsheet_would_convert_is_marked() {
    let formulas = ["=1+1", "+A1", "-ACG", "@SUM(A1)", " =1", "'a"];
    let numbers = ["007", "1.10", "2310009E13", "1234567890123456", "1-2", "12:30"];
    for text in formulas.iter().chain(&numbers).chain(&["SEPT2", "MARCH1", "Oct-4"]) {
        assert_eq!(title(text), format!("'{text}"));
    }
    for text in
        ["a=1", "0", "12", "16S", "1ABC", "5=1X", "E1", "MAY", "MA1", "SEPTIN2", "é1", "NC_1.2"]
    {
        assert_eq!(title(text), text);
    }
}
