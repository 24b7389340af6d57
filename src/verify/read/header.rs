//! Which column of a table holds which field.

use crate::{
    algebra::names::LETTERS,
    report::formula::ranks,
    verify::{
        equation::formula,
        findings::{Fault, Kind},
        row::{Entry, Row, unwrapped},
    },
};

pub struct Header {
    /// In lower case.
    names: Vec<String>,
    /// The columns of the point if it has two coordinates, and if it has three. Extra columns can
    /// make both possible.
    pair: Option<Vec<usize>>,
    triple: Option<Vec<usize>>,
    /// The columns that stand just before the height and may be coordinates.
    leading: Vec<usize>,
    step: Vec<usize>,
    through: Vec<usize>,
    has_decimal_point: bool,
    are_solutions: bool,
    /// The last formula that [`Self::needs_pair`] parsed, and its answer.
    latest: Option<(String, bool)>,
}

impl Header {
    /// `None` if these entries are not a header. Integer solutions may have any number of
    /// coordinates, with any names, beside a value.
    pub fn read(entries: &[String], delimiter: u8, are_solutions: bool) -> Option<Self> {
        let is_anchor = |entry: &String| {
            let name = unwrapped(entry);
            name.eq_ignore_ascii_case("height") || name.eq_ignore_ascii_case("value")
        };
        let anchor = entries.iter().position(is_anchor)?;
        let name = |entry: &String| unwrapped(entry).to_lowercase().replace(' ', "_");
        let names: Vec<String> = entries.iter().map(name).collect();
        let all = |wanted: &dyn Fn(&str) -> bool| -> Vec<usize> {
            (0..names.len()).filter(|&at| wanted(&names[at])).collect()
        };
        if (Row::SCALARS.iter()).any(|field| all(&|name| name == *field).len() > 1) {
            return None;
        }
        let is_step = |name: &str| name.starts_with("step_");
        let is_through = |name: &str| name.starts_with("through_");
        let is_field = |at: usize| {
            let name = names[at].as_str();
            let fields = match at < anchor {
                true => &Row::SCALARS[..Row::RESERVED],
                false => &Row::SCALARS[..],
            };
            fields.contains(&name) || is_step(name) || is_through(name)
        };
        let mut others = all(&|name| name.starts_with(char::is_alphabetic));
        others.retain(|&at| !is_field(at));
        let start = (0..anchor)
            .rfind(|at| !others.contains(at))
            .map_or(0, |at| at + 1);
        let before_anchor = others.iter().filter(|&&at| at < anchor && at + 3 >= anchor);
        let before_anchor = before_anchor.copied().collect();
        let xyz = all(&|name| matches!(name, "x" | "y" | "z"));
        let is_plain = xyz.len() == 3;
        // Only a search with a formula lets its user name the coordinates.
        let is_renamed = names.iter().any(|name| name == "formula");
        let triples = [xyz, others, before_anchor].into_iter();
        let triple = triples
            .take(if is_renamed { 3 } else { 1 })
            .find(|t| t.len() == 3);
        let pair = all(&|name| matches!(name, "x" | "y"));
        let pair = Some(pair).filter(|pair| pair.len() == 2 && !is_plain);
        let header = Self {
            pair: pair.map(|columns| by_name(&columns, &names)),
            triple: triple.map(|columns| by_name(&columns, &names)),
            leading: (start..anchor).collect(),
            step: all(&is_step),
            through: all(&is_through),
            has_decimal_point: delimiter == b',',
            are_solutions,
            latest: None,
            names,
        };
        let is_points = header.is_of_points() && header.leading.len() > usize::from(!are_solutions);
        (header.pair.is_some() || header.triple.is_some() || is_points).then_some(header)
    }

    fn is_of_points(&self) -> bool {
        self.are_solutions
            || !self
                .names
                .iter()
                .any(|name| ["value", "distance", "merit"].contains(&name.as_str()))
    }

    /// Whether the point is x and y alone, although a third column could be a coordinate. Every
    /// search in three coordinates has a homogeneous formula, so any other in x and y needs two.
    fn needs_pair(&mut self, entries: &[String]) -> bool {
        let column = self.names.iter().position(|name| name == "formula");
        let Some(text) = column.and_then(|at| entries.get(at)) else {
            return false;
        };
        self.latest.take_if(|latest| latest.0 != *text);
        let decide = || {
            let form = formula(&Entry::new("formula", text, false));
            let is_binary = form.is_ok_and(|form| form.is_in_x_and_y() && !form.is_homogeneous());
            (text.clone(), is_binary)
        };
        self.latest.get_or_insert_with(decide).1
    }

    pub fn row(&mut self, entries: &[String]) -> Result<Row, Fault> {
        let mut surplus = entries.iter().skip(self.names.len());
        if surplus.any(|entry| !unwrapped(entry).is_empty()) {
            let cause = "the row has more cells than the header: is a comma in a number unquoted?";
            return Err(Kind::Unchecked.because(cause));
        }
        let is_pair = self.pair.is_some() && (self.triple.is_none() || self.needs_pair(entries));
        let entry = |at: usize| {
            let text = entries.get(at).map_or("", String::as_str);
            Entry::new(&self.names[at], text, self.has_decimal_point)
        };
        let scalar = |field: &str| self.names.iter().position(|name| name == field).map(entry);
        let point = if is_pair { &self.pair } else { &self.triple };
        let count =
            scalar("formula").map_or(0, |formula| variables(&formula.text, self.leading.len()));
        let point: Vec<usize> = match self.leading.len().checked_sub(count) {
            _ if self.is_of_points() || scalar("value").is_none() && self.leading.len() > 3 => {
                let filled = self
                    .leading
                    .iter()
                    .rposition(|&at| !entry(at).text.is_empty());
                self.leading[..filled.map_or(0, |last| last + 1)].to_vec()
            }
            Some(start) if count > 3 => by_name(&self.leading[start..], &self.names),
            _ => point.clone().unwrap_or_default(),
        };
        let entries = |columns: &[usize]| columns.iter().copied().map(entry).collect();
        Ok(Row::new(
            entries(&point),
            [entries(&self.step), entries(&self.through)],
            scalar,
        ))
    }
}

/// The columns in the order in which a formula calls them x, y and z.
fn by_name(columns: &[usize], names: &[String]) -> Vec<usize> {
    let chosen: Vec<String> = columns.iter().map(|&at| names[at].clone()).collect();
    let mut ranked: Vec<_> = ranks(&chosen).into_iter().zip(columns).collect();
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, &at)| at).collect()
}

/// The number of variables of a formula, from the last of x, y, z, w, u, v that occurs in it;
/// `otherwise` if none does.
fn variables(formula: &str, otherwise: usize) -> usize {
    let last = LETTERS.iter().rposition(|&letter| formula.contains(letter));
    last.map_or(otherwise.min(LETTERS.len()), |last| last + 1)
}
