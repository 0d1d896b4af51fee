//! What was measured on each row, and its tables.

use crate::contender::{Contender, Row};
use crate::markdown::{figure, print_table, speed_cell};
use bcst_timing::{Speed, Timings};

/// The branch predictor learns part of a looped trace that is shorter than this.
const SHORT_TRACE: usize = 100_000;

const MARKS: [&str; 2] = [
    "† Under 100,000 queries: the branch predictor learns part of the looped trace.",
    "‡ Sampled: real counts in a random order, which is harder to predict than the real one.",
];

/// One contender on one row.
pub struct Cell {
    pub contender: Contender,
    pub compile_seconds: f64,
    /// Of code, and of tables.
    pub bytes: Option<(u64, u64)>,
}

pub struct Outcome<'a> {
    pub row: Row<'a>,
    pub cells: Vec<Cell>,
    /// The nanoseconds a query, by index in `cells`.
    pub timings: Timings<usize>,
}

impl Outcome<'_> {
    fn cell(&self, contender: &Contender) -> Option<&Cell> {
        self.cells.get(self.index(contender)?)
    }

    fn index(&self, contender: &Contender) -> Option<usize> {
        self.cells
            .iter()
            .position(|cell| cell.contender == *contender)
    }

    fn time(&self, contender: &Contender) -> Option<f64> {
        self.timings.cost(self.index(contender)?)
    }

    pub fn best_rival(&self) -> &Contender {
        let contenders = self.cells.iter().map(|cell| &cell.contender);
        let rivals = contenders.filter(|contender| contender.is_rival());
        let timed = rivals.filter_map(|rival| Some((self.time(rival)?, rival)));
        let best = timed.min_by(|a, b| a.0.total_cmp(&b.0));
        best.map_or(&Contender::Match, |(_, rival)| rival)
    }

    fn speed(&self, contender: &Contender, other: &Contender) -> Option<Speed> {
        self.timings
            .speed(self.index(contender)?, self.index(other)?)
    }

    /// How many times as fast as `other` a contender is, if both ran.
    pub fn speedup(&self, contender: &Contender, other: &Contender) -> Option<f64> {
        Some(self.speed(contender, other)?.ratio)
    }

    /// The workload's name, with the `MARKS` that apply.
    pub fn label(&self) -> String {
        let workload = self.row.workload;
        let short = workload.test.lines().take(SHORT_TRACE).count() < SHORT_TRACE;
        let marks = [(short, " †"), (workload.sampled, " ‡")];
        let marks = marks.iter().filter(|(applies, _)| *applies);
        marks.fold(workload.name.clone(), |label, (_, mark)| label + mark)
    }
}

/// The `MARKS` that some row has.
pub fn footnotes(outcomes: &[Outcome]) -> Vec<&'static str> {
    let labels: String = outcomes.iter().map(Outcome::label).collect();
    let used = |note: &&str| note.starts_with(|mark| labels.contains(mark));
    MARKS.into_iter().filter(used).collect()
}

pub fn print(outcomes: &[Outcome], contenders: &[Contender]) {
    let ran = |contender: &&Contender| outcomes.iter().any(|one| one.cell(contender).is_some());
    let shape = |contender: &&Contender| matches!(contender, Contender::Shape(_));
    let all: Vec<_> = contenders.iter().filter(|c| ran(c) || shape(c)).collect();
    let table =
        |title, columns: &[&Contender], show: &dyn Fn(&Outcome, &Cell) -> Option<String>| {
            let mut header = vec!["workload".to_owned(), "arms".into(), "best rival".into()];
            header.extend(columns.iter().map(|contender| contender.name()));
            let line = |outcome: &Outcome| {
                let arms = outcome.row.arms.to_string();
                let mut line = vec![outcome.label(), arms, outcome.best_rival().name()];
                line.extend(columns.iter().map(|contender| {
                    let shown = outcome.cell(contender).and_then(|cell| show(outcome, cell));
                    shown.unwrap_or_else(|| "-".to_owned())
                }));
                line
            };
            print_table(
                title,
                3,
                &header,
                &Vec::from_iter(outcomes.iter().map(line)),
            );
        };

    table("Nanoseconds a query", &all, &|outcome, cell| {
        outcome.time(&cell.contender).map(figure)
    });
    for note in footnotes(outcomes) {
        println!("{note}\n");
    }
    let compared = |one: &&Contender| !one.is_rival() || **one == Contender::Match;
    let compared: Vec<_> = all.iter().copied().filter(compared).collect();
    table(
        "Speed against the best rival",
        &compared,
        &|outcome, cell| {
            outcome
                .speed(&cell.contender, outcome.best_rival())
                .map(speed_cell)
        },
    );
    table("Bytes of code + tables", &all, &|_, cell| {
        cell.bytes
            .map(|(code, tables)| format!("{code} + {tables}"))
    });
    table("Seconds to compile", &all, &|_, cell| {
        Some(figure(cell.compile_seconds))
    });
}
