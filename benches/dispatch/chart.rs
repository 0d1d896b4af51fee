//! Draws speedups as SVG: bars that start at 1x, on a logarithmic scale.

use crate::markdown::ratio;
use crate::scratch::update;
use anyhow::Result;
use std::path::Path;

const COLOURS: [&str; 3] = ["#0b62c4", "#e69f00", "#8c959f"];
const SMALL_PRINT: &str = r##"font-size="11" fill="#57606a""##;
const WIDTH: f64 = 860.0;
const MARGIN: f64 = 20.0;
/// Room for the rows' labels.
const LABELS: f64 = 180.0;
/// Room for a figure beyond the end of the longest bar.
const FIGURE: f64 = 44.0;
/// Room for each letter of a group's note.
const LETTER: f64 = 6.0;
const TOP: f64 = 104.0;
const BAR: f64 = 12.0;
/// From the top of a bar to the top of the next.
const BAR_STEP: f64 = BAR + 2.0;
const FOOTNOTE: f64 = 17.0;

pub struct Chart {
    pub title: &'static str,
    /// What each bar of a group stands for. There are at most as many as `COLOURS`.
    pub legend: Vec<String>,
    /// The titles of the panels, which stand side by side.
    pub panels: Vec<&'static str>,
    /// A label, and a group for each panel.
    pub rows: Vec<(String, Vec<Group>)>,
    pub footnotes: Vec<&'static str>,
}

/// The bars of one row in one panel.
pub struct Group {
    pub note: String,
    /// In the order of the legend.
    pub speedups: Vec<Option<f64>>,
}

/// Where speedups fall within a panel.
struct Scale {
    /// The place of 1x.
    origin: f64,
    /// The length of a bar for each unit of the speedup's logarithm.
    unit: f64,
}

impl Chart {
    pub fn write(&self, path: &Path) -> Result<()> {
        update(path, self.draw())
    }

    fn draw(&self) -> String {
        let row_height = 6.0 + BAR_STEP * self.legend.len() as f64;
        let bottom = TOP + row_height * self.rows.len() as f64;
        let panel_width = (WIDTH - LABELS - MARGIN) / self.panels.len() as f64;
        let left = |panel: usize| LABELS + panel_width * panel as f64;
        let scale = self.scale(panel_width);

        let mut svg = self.head(bottom + MARGIN + FOOTNOTE * self.footnotes.len() as f64);
        for (index, (label, groups)) in self.rows.iter().enumerate() {
            let top = TOP + row_height * index as f64;
            let baseline = top + row_height / 2.0 + 4.0;
            if index % 2 == 0 {
                let width = WIDTH - 2.0 * MARGIN + 16.0;
                svg += &rectangle(MARGIN - 8.0, top, width, row_height, "#f3f5f7");
            }
            svg += &text(MARGIN, baseline, "", label);
            for (panel, group) in groups.iter().enumerate() {
                svg += &text(left(panel), baseline, SMALL_PRINT, &group.note);
                svg += &bars(group, left(panel) + scale.origin, scale.unit, top);
            }
        }
        for (panel, title) in self.panels.iter().enumerate() {
            svg += &text(left(panel), TOP - 10.0, r#"font-weight="bold""#, title);
            let x = left(panel) + scale.origin - 0.5;
            svg += &rectangle(x, TOP, 1.0, bottom - TOP, "#1f2328");
        }
        for (index, note) in self.footnotes.iter().enumerate() {
            let y = bottom + MARGIN + FOOTNOTE * index as f64;
            svg += &text(MARGIN, y, SMALL_PRINT, note);
        }
        svg + "</svg>\n"
    }

    /// The frame, the title and the legend.
    fn head(&self, height: f64) -> String {
        // The chart brings its own background, since it cannot know the page's.
        let mut svg = format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="#1f2328">
<title>{}</title>
<rect x="0.5" y="0.5" width="{}" height="{}" rx="8" fill="#ffffff" stroke="#d0d7de"/>
"##,
            self.title,
            WIDTH - 1.0,
            height - 1.0
        );
        let heading = r#"font-size="16" font-weight="bold""#;
        svg += &text(MARGIN, 32.0, heading, self.title);
        let hint = "Right of the line is faster. The scale is logarithmic.";
        svg += &text(MARGIN, 56.0, "", hint);
        for (index, (name, colour)) in self.legend.iter().zip(COLOURS).enumerate() {
            let (x, y) = (WIDTH - 220.0, 20.0 + 20.0 * index as f64);
            svg += &rectangle(x, y, BAR, BAR, colour);
            svg += &text(x + 18.0, y + 11.0, "", name);
        }
        svg
    }

    fn scale(&self, panel_width: f64) -> Scale {
        let groups = || self.rows.iter().flat_map(|(_, groups)| groups);
        let speedups = groups().flat_map(|group| group.speedups.iter().flatten());
        let logs = speedups.map(|speedup| speedup.ln());
        let (low, high) = (logs.clone().fold(-0.2, f64::min), logs.fold(0.2, f64::max));
        let letters = groups().map(|group| group.note.chars().count()).max();
        let notes = LETTER * letters.unwrap_or(0) as f64;
        let unit = (panel_width - notes - 2.0 * FIGURE - MARGIN) / (high - low);
        let origin = notes + FIGURE - unit * low;
        Scale { origin, unit }
    }
}

fn bars(group: &Group, origin: f64, unit: f64, top: f64) -> String {
    let mut svg = String::new();
    for (index, (speedup, colour)) in group.speedups.iter().zip(COLOURS).enumerate() {
        let Some(speedup) = *speedup else { continue };
        let y = top + 4.0 + BAR_STEP * index as f64;
        let end = origin + unit * speedup.ln();
        svg += &rectangle(origin.min(end), y, (end - origin).abs(), BAR, colour);
        let (x, style) = if speedup < 1.0 {
            (end - 4.0, r#"font-size="11" text-anchor="end""#)
        } else {
            (end + 4.0, r#"font-size="11""#)
        };
        svg += &text(x, y + 10.0, style, &ratio(speedup));
    }
    svg
}

fn rectangle(x: f64, y: f64, width: f64, height: f64, fill: &str) -> String {
    format!(
        "<rect x=\"{x:.1}\" y=\"{y}\" width=\"{width:.1}\" height=\"{height}\" fill=\"{fill}\"/>\n"
    )
}

fn text(x: f64, y: f64, style: &str, words: &str) -> String {
    let words = words
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;");
    format!("<text x=\"{x:.1}\" y=\"{y}\" {style}>{words}</text>\n")
}
