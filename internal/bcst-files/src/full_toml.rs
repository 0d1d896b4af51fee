//! Parses dispatch files and manifests with the `toml` crate.

use toml::Spanned;
use toml::de::{DeTable, DeValue};
use toml_parser::lexer::TokenKind;

use crate::error::Error;
use crate::memory::Footprint;
use crate::number::{parse_bare, parse_quoted};
use crate::source::Source;
use crate::syntax::{MAX_DEPTH, SyntaxError};

/// The memory needed for the `toml` crate's tokens, events and tree, and for the function
/// definitions that are read from that tree.
const FOOTPRINT: Footprint = Footprint {
    byte: 28,
    token: 60,
    value: 120,
    table: 900,
};

impl Source {
    /// Parses the text as TOML.
    pub fn toml(&self) -> Result<DeTable<'_>, Error> {
        FOOTPRINT.check(self)?;
        self.check_depth()?;
        DeTable::parse(self.text())
            .map(Spanned::into_inner)
            .map_err(|error| {
                let span = error.span().unwrap_or_default();
                match error.message() {
                    "duplicate key" => self.explain(SyntaxError::GivenTwice(span)),
                    message => self.syntax_error(span, message),
                }
            })
    }

    /// Checks the value of a file's `version` field.
    pub fn check_version(&self, version: &Spanned<DeValue<'_>>) -> Result<(), Error> {
        let number = match version.get_ref() {
            DeValue::String(text) => parse_quoted(text),
            _ => self.text().get(version.span()).and_then(parse_bare),
        };
        self.check_version_number(number, version.span().start)
    }

    /// Rejects nesting deep enough to overflow the stack. The `toml` parser's own limits are not
    /// enough: it limits brackets and dotted keys separately, so the depths can multiply, and any
    /// crate in the build can turn the limits off with a feature.
    fn check_depth(&self) -> Result<(), Error> {
        let mut opened = Vec::new();
        let mut depth = 0;
        for token in toml_parser::Source::new(self.text()).lex() {
            match token.kind() {
                TokenKind::LeftSquareBracket | TokenKind::LeftCurlyBracket => {
                    depth += 1;
                    opened.push(depth);
                }
                TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket => {
                    depth = opened.pop().map_or(0, |inside| inside - 1);
                }
                TokenKind::Dot => depth += 1,
                TokenKind::Comma | TokenKind::Newline => depth = opened.last().map_or(0, |&d| d),
                _ => {}
            }
            if depth > MAX_DEPTH {
                return Err(self.explain(SyntaxError::TooDeep(token.span().start())));
            }
        }
        Ok(())
    }
}
