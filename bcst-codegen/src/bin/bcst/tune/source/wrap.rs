//! Puts a site in a call of `dispatch!`, or gives a present call other options.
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
//! The call has braces since rustfmt leaves what is in those alone, so that the arms need not
//! move, and since it then needs no `;` as a statement. A `matches!` gets round brackets, because
//! braces would end a statement such as `matches!(…) && ready`.

use super::edits::Edits;
use super::site::{Form, Setting, Site};

/// `text` is that of the site's file, and `bcst` the name of that crate there. `options` is a
/// list such as `name = "op", values`. With a `runtime`, the call counts its queries through it.
pub fn wrap(
    site: &Site,
    text: &str,
    bcst: &str,
    options: &str,
    runtime: Option<&str>,
    edits: &mut Edits,
) {
    let runtime = runtime
        .map(|path| format!("@({path}) "))
        .unwrap_or_default();
    let (start, end) = (site.range.start, site.range.end);
    match &site.form {
        Form::Match => {
            let line = new_line(text, start);
            edits.insert(
                start,
                &format!("{bcst}::dispatch! {{{line}{runtime}#[bcst({options})]{line}"),
            );
            edits.insert(end, "}");
        }
        Form::Matches => {
            let line = new_line(text, start);
            edits.insert(
                start,
                &format!("{bcst}::dispatch!({line}    {runtime}#[bcst({options})]{line}    "),
            );
            edits.insert(end, &format!("{line})"));
        }
        Form::Call { inside, settings } => {
            edits.insert(*inside, &runtime);
            let Some(last) = settings.last() else {
                let line = new_line(text, *inside);
                return edits.insert(*inside, &format!("#[bcst({options})]{line}"));
            };
            for new in Setting::list(options.parse().unwrap_or_default()) {
                let option = &options[new.range];
                match settings.iter().find(|old| old.name == new.name) {
                    Some(old) => edits.replace(old.range.clone(), option),
                    None => edits.insert(last.range.end, &format!(", {option}")),
                }
            }
        }
    }
}

/// The line end and the indentation of the line on which `offset` is.
fn new_line(text: &str, offset: usize) -> String {
    let line = &text[text[..offset].rfind('\n').map_or(0, |at| at + 1)..];
    let indentation = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
    let end = text[offset..]
        .find('\n')
        .map(|at| offset + at)
        .or(text.rfind('\n'));
    let is_crlf = end.is_some_and(|end| text[..end].ends_with('\r'));
    format!("{}{indentation}", if is_crlf { "\r\n" } else { "\n" })
}
