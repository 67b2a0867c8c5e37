//! An Excel workbook, as the text of a table.

use std::io::{self, Cursor, Read};

use calamine::{Data, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use swathe_core::Error;

use super::decode::Stream;
use super::table;

/// A larger archive is not looked into, and a sheet may not give more text.
const MOST_BYTES: usize = 64 << 20;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The sheets that hold sequences, as CSV in which each row keeps its number. Any other zip archive stays as it is.
pub fn text(mut stream: Stream) -> io::Result<Stream> {
    let mut bytes = Vec::new();
    stream.by_ref().take(MOST_BYTES as u64).read_to_end(&mut bytes)?;
    let opened =
        Xlsx::new(Cursor::new(&bytes[..])).ok().filter(|book| !book.sheets_metadata().is_empty());
    match opened.map(sheets) {
        Some(text) => Ok(Box::new(Cursor::new(text.map_err(io::Error::other)?))),
        None if bytes.len() < MOST_BYTES => Ok(Box::new(Cursor::new(bytes))),
        None => Ok(Box::new(Cursor::new(bytes).chain(stream))),
    }
}

/// Sheets with the same first row are one table.
fn sheets(mut book: Workbook) -> Result<Vec<u8>, Error> {
    let shown = book
        .sheets_metadata()
        .iter()
        .filter(|own| own.typ == SheetType::WorkSheet && own.visible == SheetVisible::Visible);
    let (mut first, mut all) = (String::new(), Vec::new());
    for name in Vec::from_iter(shown.map(|own| own.name.clone())) {
        let text = sheet(&mut book, &name).map_err(|error| {
            Error::input(format!("sheet {name:?} cannot be read ({error})"))
                .with_hint("save it as CSV")
        })?;
        let heading = |text: &[u8]| {
            text.trim_ascii_start().split(|&byte| byte == b'\n').next().map(<[u8]>::to_vec)
        };
        if table::find(&text, false).is_none() {
            continue;
        } else if all.is_empty() {
            first = name;
        } else if heading(&all) != heading(&text) {
            return Err(Error::input(format!(
                "sheets {first:?} and {name:?} both hold sequences, under other headings"
            ))
            .with_hint("hide one of them, or save each as CSV"));
        }
        all.extend(text);
    }
    if all.is_empty() {
        return Err(Error::input("no sheet of this workbook is a table of sequences")
            .with_hint("give each sequence a row, in a column that is headed \"sequence\""));
    }
    Ok(all)
}

fn sheet(book: &mut Workbook, name: &str) -> Result<Vec<u8>, XlsxError> {
    let (mut cells, mut text, mut at) = (book.worksheet_cells_reader(name)?, Vec::new(), (0, 0));
    while let Some(cell) = cells.next_cell()? {
        let (value, (row, column)) =
            (Data::from(cell.get_value().clone()).to_string(), cell.get_position());
        if value.is_empty() {
            continue;
        }
        let rows =
            row.checked_sub(at.0).ok_or(XlsxError::Unexpected("its rows are out of order"))?;
        let columns = if rows > 0 { column } else { column.saturating_sub(at.1) };
        if text.len() + value.len() + rows as usize + columns as usize > MOST_BYTES {
            return Err(XlsxError::Unexpected("it has more than the limit of 64 MiB of text"));
        }
        text.extend([b"\n".repeat(rows as usize), b",".repeat(columns as usize)].concat());
        text.extend(format!("\"{}\"", value.replace('"', "\"\"")).bytes());
        at = (row, column);
    }
    text.push(b'\n');
    Ok(text)
}
