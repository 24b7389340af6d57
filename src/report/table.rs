//! Right-aligned columns under a header.

use super::{
    Layout,
    columns::{Entry, Grid},
    text,
};
use crate::{Description, Record};
use std::iter;
use unicode_width::UnicodeWidthStr;

/// The least width of a column that cannot be measured in advance.
const STREAMED_WIDTH: usize = 10;
/// A longer entry sticks out, rather than pad every row to its length.
const MAX_WIDTH: usize = 200;

pub struct Table {
    grid: Grid,
    widths: Vec<usize>,
    measured: bool,
}

impl Table {
    pub fn new(description: &Description) -> Self {
        let grid = Grid::new(description);
        let widths = grid.names.iter().map(|name| name.width()).collect();
        Self {
            grid,
            widths,
            measured: false,
        }
    }

    /// The entries of `record`, with the columns widened to hold them.
    fn fit(&mut self, record: &Record) -> Vec<String> {
        let shown = |entry| match entry {
            Entry::Number(digits) => digits,
            Entry::Text(words) => text::display(words, text::LINE_LENGTH),
            Entry::Missing => "-".to_owned(),
        };
        let entries: Vec<_> = self.grid.entries(record).into_iter().map(shown).collect();
        for (width, entry) in self.widths.iter_mut().zip(&entries) {
            *width = entry.width().min(MAX_WIDTH).max(*width);
        }
        entries
    }

    fn line(&self, entries: &[String], text: &mut String) {
        for (index, (entry, width)) in entries.iter().zip(&self.widths).enumerate() {
            let gap = if index == 0 { 0 } else { 2 };
            text.extend(iter::repeat_n(
                ' ',
                gap + width.saturating_sub(entry.width()),
            ));
            text.push_str(entry);
        }
        text.push('\n');
    }
}

impl Layout for Table {
    fn measure(&mut self, record: &Record) {
        self.measured = true;
        self.fit(record);
    }

    fn head(&mut self, text: &mut String) {
        if !self.measured {
            self.widths
                .iter_mut()
                .for_each(|width| *width = STREAMED_WIDTH.max(*width));
        }
        self.line(&self.grid.names, text);
    }

    fn row(&mut self, record: &Record, text: &mut String) {
        let entries = self.fit(record);
        self.line(&entries, text);
    }

    fn comment_mark(&self) -> Option<&'static str> {
        Some("#")
    }
}
