//! White space that makes new lines look like their neighbours.

use std::ops::Range;

use proc_macro2::{TokenStream, TokenTree};

use super::edits::Piece;

/// The start of the line on which `offset` is.
pub fn line_start(text: &str, offset: usize) -> usize {
    text[..offset].rfind('\n').map_or(0, |at| at + 1)
}

/// The line end and the indentation of the line on which `offset` is.
pub fn new_line(text: &str, offset: usize) -> String {
    let line = &text[line_start(text, offset)..];
    let indentation = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
    let end = text[offset..]
        .find('\n')
        .map(|at| offset + at)
        .or(text.rfind('\n'));
    let is_crlf = end.is_some_and(|end| text[..end].ends_with('\r'));
    format!("{}{indentation}", if is_crlf { "\r\n" } else { "\n" })
}

/// One level of indentation: that of the first line which follows a `{` at the left margin.
pub fn step(text: &str) -> &str {
    let mut pairs = text.lines().zip(text.lines().skip(1));
    let found = pairs.find_map(|(first, second)| {
        let indentation = &second[..second.len() - second.trim_start().len()];
        let opens = first.ends_with('{') && !first.starts_with([' ', '\t', '/']);
        (opens && !indentation.is_empty()).then_some(indentation)
    });
    found.unwrap_or("    ")
}

/// Formats `lines` with the indentation and line ends used at `offset`. Four spaces in `lines` mean one
/// level.
pub fn lines_at(text: &str, offset: usize, lines: &str) -> String {
    let (line, step) = (new_line(text, offset), step(text));
    let bare = line.trim_end_matches([' ', '\t']);
    // Indent each line as `new_line` does, except empty ones.
    lines
        .replace("    ", step)
        .replace('\n', &line)
        .replace(&format!("{line}{bare}"), &bare.repeat(2))
}

/// Reindents `code` by replacing the line end and indentation `old_line` with `new_line`.
pub fn moved(code: &str, old_line: &str, new_line: &str) -> String {
    match can_be_indented(code) {
        true => code.replace(old_line, new_line),
        false => code.into(),
    }
}

/// The source at `range`, one level deeper.
pub fn indented(text: &str, range: Range<usize>) -> Piece {
    match can_be_indented(&text[range.clone()]) {
        true => Piece::Indented(range, step(text).into()),
        false => Piece::Source(range),
    }
}

/// Whether no string in `code` spans lines, so that indentation changes none.
fn can_be_indented(code: &str) -> bool {
    fn has_long_literal(tokens: TokenStream) -> bool {
        tokens.into_iter().any(|token| match token {
            TokenTree::Group(group) => has_long_literal(group.stream()),
            other => other.span().start().line != other.span().end().line,
        })
    }
    code.parse().is_ok_and(|tokens| !has_long_literal(tokens))
}
