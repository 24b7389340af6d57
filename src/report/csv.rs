//! Comma-separated values under a header.

use super::{
    Layout,
    columns::{Entry, Grid, join},
    text::harmless,
};
use crate::{Description, Record};

pub struct Csv(Grid);

impl Csv {
    pub fn new(description: &Description) -> Self {
        Self(Grid::new(description))
    }
}

impl Layout for Csv {
    fn head(&mut self, text: &mut String) {
        join(text, ",", self.0.names.iter().map(|name| field(name)));
        text.push('\n');
    }

    fn row(&mut self, record: &Record, text: &mut String) {
        let fields = self.0.entries(record).into_iter().map(|entry| match entry {
            Entry::Number(digits) => digits,
            Entry::Text(words) => field(words),
            Entry::Missing => String::new(),
        });
        join(text, ",", fields);
        text.push('\n');
    }
}

/// `words` as one field that no spreadsheet takes for a formula.
fn field(words: &str) -> String {
    let mut field: String = words.chars().map(harmless).collect();
    if field.trim_start().starts_with(['=', '+', '-', '@']) {
        field.insert(0, '\'');
    }
    if field.contains([',', ';', '"']) {
        field = format!("\"{}\"", field.replace('"', "\"\""));
    }
    field
}
