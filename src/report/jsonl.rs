//! One JSON object a result. Exact numbers are strings, so that no reader rounds them.

use super::{
    Layout,
    columns::{Cell, Column, append, join},
};
use crate::Record;
use serde_json::Value as Json;

pub struct Jsonl;

impl Layout for Jsonl {
    fn row(&mut self, record: &Record, text: &mut String) {
        let mut separator = '{';
        for column in Column::ALL {
            let cell = match column.cell(record) {
                None | Some(Cell::Flag(false)) => continue,
                Some(cell) => cell,
            };
            append(text, format_args!("{separator}\"{}\":", column.name()));
            separator = ',';
            match cell {
                Cell::Vector(vector) => {
                    text.push_str("[\"");
                    join(text, "\",\"", vector.iter());
                    text.push_str("\"]");
                }
                Cell::Integer(integer) => append(text, format_args!("\"{integer}\"")),
                Cell::Count(count) => append(text, format_args!("\"{count}\"")),
                Cell::Value(value) => append(text, format_args!("\"{value}\"")),
                Cell::Real(real) => append(text, real),
                Cell::Text(words) => append(text, Json::from(words)),
                Cell::Flag(flag) => append(text, flag),
            }
        }
        text.push_str("}\n");
    }
}
