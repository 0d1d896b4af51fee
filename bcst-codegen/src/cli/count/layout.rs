//! Finds the delimiter and the header of a CSV or TSV log.

use std::collections::BTreeMap;

use bcst_files::Error;

use super::args::Args;
use super::column::same_name;
use super::lines::Lines;
use super::rows::{Rows, declared_delimiter};

/// How the first lines of a log look with one delimiter.
pub struct Layout {
    pub delimiter: u8,
    /// Whether only the look of the rows speaks for the delimiter: it is not the format's usual
    /// one, nobody named it, and it finds no header.
    pub is_guessed: bool,
    /// The line of the header, or else of the first row. Any lines above it are a title.
    pub line: usize,
    first: Vec<String>,
    /// Whether `first` has a column of the name that was asked for.
    named: bool,
    /// The commonest number of cells.
    pub width: usize,
    /// The share of the rows that have so many, in percent.
    even: usize,
}

impl Layout {
    fn new(lines: &Lines, delimiter: u8, args: &Args, name: Option<&str>) -> Self {
        let mut sample = Rows::new(lines.sample(), delimiter, !args.no_quotes);
        let mut rows = Vec::new();
        // The sample may end within quotes. A true error is met again in the log itself.
        while rows.len() < 200 && sample.advance().unwrap_or(false) {
            rows.push((sample.line(), sample.texts(), sample.filled()));
        }
        let mut widths = BTreeMap::<usize, usize>::new();
        for (_, cells, _) in &rows {
            *widths.entry(cells.len()).or_default() += 1;
        }
        let (width, times) = widths
            .into_iter()
            .max_by_key(|&(_, times)| times)
            .unwrap_or((1, 0));
        let even = times * 100 / rows.len().max(1);
        let has_name = |cells: &[String]| {
            cells
                .iter()
                .any(|cell| name.is_some_and(|name| same_name(cell, name)))
        };
        let named = rows.iter().position(|(_, cells, _)| has_name(cells));
        let has_header = args.header || name.is_some();
        let below_title = rows
            .iter()
            .position(|&(.., filled)| has_header && filled >= width.min(2));
        let (line, first, _) = rows
            .into_iter()
            .nth(named.or(below_title).unwrap_or(0))
            .unwrap_or_default();
        Self {
            delimiter,
            is_guessed: false,
            line,
            first,
            named: named.is_some(),
            width,
            even,
        }
    }

    /// Takes the delimiter that finds the header, or else that parts the rows most evenly.
    pub fn detect(
        lines: &Lines,
        usual: u8,
        args: &Args,
        name: Option<&str>,
    ) -> Result<Self, Error> {
        let mut sample = lines.sample();
        sample.advance()?;
        if let Some(delimiter) = args.delimiter.or(declared_delimiter(sample.line())) {
            return Ok(Self::new(lines, delimiter, args, name));
        }
        let fit = |layout: &Self| match layout {
            Self {
                named: true, first, ..
            } => (true, first.len()),
            Self {
                width: 2..,
                even: even @ 51..,
                ..
            } => (false, *even),
            _ => (false, 0),
        };
        let mut layouts = b",;\t|".map(|delimiter| Self::new(lines, delimiter, args, name));
        layouts.sort_by_key(|layout| (fit(layout), layout.delimiter == usual));
        let [.., second, best] = layouts;
        // Commas in every cell of a TSV log are common, and tabs in cells are not.
        if fit(&best) == fit(&second)
            && fit(&best) > (false, 0)
            && !best.named
            && best.delimiter != b'\t'
        {
            let [a, b] = [best, second].map(|layout| char::from(layout.delimiter).escape_debug());
            let cause = format!("either `{a}` or `{b}` may part the columns; pass --delimiter");
            return Err(Error::new(lines.path(), cause));
        }
        let is_guessed = !best.named && best.delimiter != usual;
        Ok(Self { is_guessed, ..best })
    }
}
