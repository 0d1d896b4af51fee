//! Wraps a site in `dispatch!`, or changes the options of an existing call.
//!
//! ```text
//! let cost = match op {        let cost = bcst::dispatch! {
//!     3 => 1,                  #[bcst(name = "step", …)]
//!     _ => 2,                  match op {
//! };                               3 => 1,
//!                                  _ => 2,
//!                              }};
//! ```
//!
//! The call uses braces for two reasons: rustfmt leaves their contents alone, so the arms need not
//! move, and it needs no `;` as a statement. A `matches!` gets parentheses, because braces would end a
//! statement such as `matches!(…) && ready`.

use crate::source::{Edit, Form, Match, Piece, Setting, layout};

/// `text` is that of the site's file, and `bcst` the name of that crate there. `options` is a
/// list such as `name = "op", values`.
pub fn wrap(site: &Match, text: &str, bcst: &str, options: &str) -> Edit {
    let (range, line) = (site.range.clone(), layout::new_line(text, site.range.start));
    let (inside, settings) = match &site.form {
        Form::Match => {
            return Edit::around(
                range,
                format!("{bcst}::dispatch! {{{line}#[bcst({options})]{line}"),
                "}",
            );
        }
        Form::Matches => {
            let before = format!("{bcst}::dispatch!({line}    #[bcst({options})]{line}    ");
            return Edit::around(range, before, format!("{line})"));
        }
        Form::Call { inside, settings } => (inside, settings),
    };
    let (Some(first), Some(last)) = (settings.first(), settings.last()) else {
        let line = layout::new_line(text, inside.start);
        return Edit::around(inside.clone(), format!("#[bcst({options})]{line}"), "").outer();
    };
    let mut new = Setting::list(options.parse().unwrap_or_default());
    let (mut pieces, mut done) = (Vec::new(), first.range.start);
    for old in settings {
        if let Some(at) = new.iter().position(|new| new.name == old.name) {
            pieces.extend([
                Piece::Source(done..old.range.start),
                options[new.remove(at).range].to_owned().into(),
            ]);
            done = old.range.end;
        }
    }
    pieces.push(Piece::Source(done..last.range.end));
    pieces.extend(
        new.into_iter()
            .map(|new| format!(", {}", &options[new.range]).into()),
    );
    Edit::new(first.range.start..last.range.end, pieces)
}
