//! The options of `bcst count`.

use std::path::PathBuf;

use bcst_plan::model::KeyType;
use clap::builder::NonEmptyStringValueParser;
use encoding_rs::Encoding;

use super::column::Column;
use crate::cli::streams::CountsOutput;

/// Turn logs of keys into a counts file
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  bcst count ops.log --name opcode -o counts.toml
  sort ops.log | uniq -c | bcst count - --name opcode
  bcst count access.csv --column method --name method
  bcst count totals.tsv --column word --count-column hits --name keyword")]
pub struct Args {
    /// Logs of keys, or `-` for standard input
    #[arg(value_name = "TRACE", required = true)]
    pub traces: Vec<PathBuf>,
    /// The name of the table that the keys belong to
    #[arg(short, long, value_parser = NonEmptyStringValueParser::new())]
    pub name: String,
    #[command(flatten)]
    pub output: CountsOutput,
    /// How the logs are laid out [default: told from each log's name and first lines]
    #[arg(short, long)]
    pub format: Option<Format>,
    /// Check each key against the table's type: an integer type, char, str or bytes
    #[arg(short = 't', long = "type", value_name = "TYPE", default_value = "str", value_parser = KeyType::named)]
    pub key_type: KeyType,
    /// The encoding of logs with no byte-order mark, such as windows-1252 [default: utf-8]
    #[arg(long, value_parser = parse_encoding)]
    pub encoding: Option<&'static Encoding>,
    /// Keep the white space around keys, and count empty keys
    #[arg(long)]
    pub no_trim: bool,
    /// The column of keys: its name in the header, or its number from 1
    #[arg(short, long, value_parser = Column::parse, help_heading = COLUMNS)]
    pub column: Option<Column>,
    /// The column that says how often the row's key came [default: once]
    #[arg(long, value_name = "COLUMN", value_parser = Column::parse, help_heading = COLUMNS)]
    pub count_column: Option<Column>,
    /// The first row is a header, though the columns are given by number
    #[arg(long, help_heading = COLUMNS)]
    pub header: bool,
    /// The character between columns, `tab` or `space` [default: told from the first lines]
    #[arg(short, long, value_name = "CHAR", value_parser = parse_delimiter, help_heading = COLUMNS)]
    pub delimiter: Option<u8>,
    /// Read `"` as plain text
    #[arg(long, help_heading = COLUMNS)]
    pub no_quotes: bool,
}

const COLUMNS: &str = "CSV and TSV";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    /// One key a line
    Lines,
    /// A count and a key on each line, as `uniq -c` prints them
    Uniq,
    /// Columns parted by commas or semicolons
    Csv,
    /// Columns parted by tabs
    Tsv,
}

impl Args {
    pub fn names_columns(&self) -> bool {
        let columns = self.column.is_some() || self.count_column.is_some();
        columns || self.header || self.delimiter.is_some() || self.no_quotes
    }
}

fn parse_encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("expected a name such as utf-8, utf-16le, windows-1252 or shift_jis")
}

fn parse_delimiter(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        &[byte] if !b"\"\r\n".contains(&byte) => Ok(byte),
        _ => {
            Err("expected `tab`, `space`, or one ASCII character that is not a quote or a line end")
        }
    }
}
