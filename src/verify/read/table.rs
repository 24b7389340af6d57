//! Rows of delimited text under a header.

use super::{Visitor, header::Header, is_comment, text::Text};
use crate::verify::{Rejection, findings::Kind, row::unwrapped};
use csv::{ByteRecord, Reader, ReaderBuilder};
use std::io::{self, Read};

const DELIMITERS: [u8; 4] = *b",;\t|";

/// The delimiter with which the start of a file has a header.
pub fn delimiter(head: &str, are_solutions: bool) -> Option<u8> {
    let declared = head.lines().next().map(unwrapped);
    let declared = declared.and_then(|line| line.strip_prefix("sep=")?.bytes().next());
    declared.into_iter().chain(DELIMITERS).find(|&delimiter| {
        let records = reader(head.as_bytes(), delimiter).into_byte_records();
        (records.map_while(Result::ok))
            .any(|row| Header::read(&entries(&row), delimiter, are_solutions).is_some())
    })
}

pub fn rows(
    text: Text,
    delimiter: u8,
    are_solutions: bool,
    visit: &mut Visitor,
) -> Result<(), Rejection> {
    let mut reader = reader(text, delimiter);
    let mut record = ByteRecord::new();
    let mut header = None;
    while (reader.read_byte_record(&mut record)).map_err(io::Error::from)? {
        // The reader puts the start of a record before any blank lines, so count back from its end.
        let breaks = record.as_slice().iter().filter(|&&byte| byte == b'\n');
        let line = reader
            .position()
            .line()
            .saturating_sub(breaks.count() as u64 + 1);
        let line = line.max(record.position().map_or(1, csv::Position::line));
        reader.get_mut().end_row(line)?;
        let entries = entries(&record);
        let unchecked = |cause| Err(Kind::Unchecked.because(cause));
        if hides_rows(&entries, delimiter) {
            visit(
                line,
                unchecked("a quote that is not closed hides the rows after it"),
            );
        } else if let Some(next) = Header::read(&entries, delimiter, are_solutions) {
            header = Some(next);
        } else if let Some(header) = header.as_mut().filter(|_| !is_filler(&entries)) {
            visit(line, header.row(&entries));
        } else if has_numbers(entries.iter().map(String::as_str)) {
            visit(
                line,
                unchecked("the row is above the header, or is commented out"),
            );
        }
    }
    let text = reader.get_mut();
    Ok(text.end_row(text.line)?)
}

fn reader<R: Read>(source: R, delimiter: u8) -> Reader<R> {
    let mut builder = ReaderBuilder::new();
    builder
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter);
    builder.from_reader(source)
}

/// A byte that is not UTF-8 is taken as Latin-1, for the no-break spaces of older spreadsheets.
fn entries(record: &ByteRecord) -> Vec<String> {
    let text = |bytes: &[u8]| match str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => bytes.iter().copied().map(char::from).collect(),
    };
    record.iter().map(text).collect()
}

/// Whether a row is blank, a comment, or the `sep=` line of a file that was appended.
fn is_filler(entries: &[String]) -> bool {
    let mut filled = entries
        .iter()
        .map(|c| unwrapped(c))
        .filter(|c| !c.is_empty());
    filled.next().is_none_or(|first| {
        let is_alone = filled.next().is_none();
        first.starts_with("# ") || first.starts_with("sep=") || is_alone && is_comment(first)
    })
}

/// Whether there are as many numbers as in a result, unlike in a title or a note.
fn has_numbers<'c>(entries: impl Iterator<Item = &'c str>) -> bool {
    let is_number = |entry: &&str| unwrapped(entry).parse::<f64>().is_ok();
    entries.filter(is_number).count() >= 3
}

fn hides_rows(entries: &[String], delimiter: u8) -> bool {
    let mut later_lines = entries.iter().flat_map(|entry| entry.lines().skip(1));
    later_lines.any(|line| has_numbers(line.split(char::from(delimiter))))
}
