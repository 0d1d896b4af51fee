//! Markdown tables that are also readable as plain text.

use bcst_timing::Speed;

/// Prints a table under a heading. The first `labels` columns are text, and the rest figures.
pub fn print_table(title: &str, labels: usize, header: &[impl ToString], rows: &[Vec<String>]) {
    let header: Vec<_> = header.iter().map(ToString::to_string).collect();
    let width = |column: usize| {
        let cells = rows.iter().chain([&header]).map(|row| &row[column]);
        cells.map(|cell| cell.chars().count()).fold(3, usize::max)
    };
    let widths: Vec<_> = (0..header.len()).map(width).collect();
    let rule = |(column, width): (usize, &usize)| {
        "-".repeat(width - 1) + if column < labels { "-" } else { ":" }
    };
    let rule = widths.iter().enumerate().map(rule).collect();
    println!("### {title}\n");
    for row in [&header, &rule].into_iter().chain(rows) {
        for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
            if column < labels {
                print!("| {cell:<width$} ");
            } else {
                print!("| {cell:>width$} ");
            }
        }
        println!("|");
    }
    println!();
}

/// A positive figure with about three significant digits.
pub fn figure(value: f64) -> String {
    let decimals = usize::from(value < 99.95) + usize::from(value < 9.995);
    format!("{value:.decimals$}")
}

pub fn ratio(value: f64) -> String {
    figure(value) + "x"
}

/// Stands for a figure that is missing.
pub const DASH: &str = "-";

/// The geometric mean, unless a speedup is missing or there are none.
pub fn mean(speedups: impl Iterator<Item = Option<f64>>) -> Option<f64> {
    let logs: Vec<_> = speedups
        .map(|speedup| speedup.map(f64::ln))
        .collect::<Option<_>>()?;
    (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
}

pub fn mean_cell(speedups: impl Iterator<Item = Option<f64>>) -> String {
    mean(speedups).map_or(DASH.to_owned(), ratio)
}

/// A speed, with its interval if there is one.
pub fn speed_cell(speed: Speed) -> String {
    if speed.high.is_finite() {
        speed.to_string()
    } else {
        ratio(speed.ratio)
    }
}
