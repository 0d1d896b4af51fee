use bcst_files::{CountedKey, Counts, Source};

use crate::Folder;

const COUNTS: &str = "version = 1\n\n[counts.x]\nGET = 2\n\"a, é\" = 1\n";

/// `text` as each of several systems saves it.
fn saved(text: &str) -> Vec<Vec<u8>> {
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    vec![
        text.into(),
        text.trim_end_matches('\n').into(),
        text.replace('\n', "\r").into(),
        format!("{marked}\r\n\x1a").into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ]
}

#[test]
fn every_layout_gives_the_same_counts() {
    let logs = [
        ("a.log", "", "GET\n\na, é\n GET\u{a0}\n"),
        ("a.log", "", "      2 GET\n      1 a, é\n"),
        ("a.log", "", "   1 GET\n   1 a, é\n   1 GET\n"),
        ("a.log", "--format uniq", "2\tGET\n1\ta, é\n"),
        (
            "a.csv",
            "-c key",
            "id,key\n1,GET\n2,\"a, é\"\nid,key\n\"3\n\"\"\",GET\n,\n",
        ),
        (
            "a.csv",
            "-c key",
            "Report, May\n\nid; Key ;\n1,5;GET;\n2,5;a, é;\n3,5;GET;\n",
        ),
        (
            "a.csv",
            "-c 2 --header",
            "sep=|\nid|key\n1|GET\n2|a, é\n3|GET\n",
        ),
        ("a.csv", "", "GET\n\"a, é\"\nGET\n"),
        ("a.tsv", "-c 1 --count-column 2", "GET\t2.0\na, é\t1\n"),
        ("a.tsv", "-c 2 --no-quotes", "\"\tGET\n1\ta, é\n\"\tGET\n"),
        (
            "a.txt",
            "-c key --count-column n",
            "n\tkey\n2\tGET\n1\ta, é\n",
        ),
    ];
    for (name, options, text) in logs {
        for bytes in saved(text) {
            let output = Folder::new()
                .with(name, &bytes)
                .ok(&format!("count {name} -n x {options}"));
            assert_eq!(output, COUNTS, "{}", bytes.escape_ascii());
        }
    }
}

#[test]
fn options_say_what_a_key_is() {
    let cases: [(&[u8], &str, &str); 6] = [
        (b"caf\xe9\n", "--encoding windows-1252", "\"café\" = 1\n"),
        (b"caf\xe9\n", "--type bytes", "\n[hex.x]\n636166e9 = 1\n"),
        (b"0x10\n016\n16.0\n-1\n", "--type i8", "-1 = 1\n16 = 3\n"),
        (
            b" \n\t\nU+0041\nA \n",
            "--type char",
            "\" \" = 1\nA = 2\n\"U+0009\" = 1\n",
        ),
        (b"a \n\n", "--no-trim", "\"\" = 1\n\"a \" = 1\n"),
        (
            b"404 Not Found\n",
            "--format lines",
            "\"404 Not Found\" = 1\n",
        ),
    ];
    for (log, options, lines) in cases {
        let output = Folder::new()
            .with("stdin", log)
            .ok(&format!("count - -n x {options}"));
        assert_eq!(output, format!("version = 1\n\n[counts.x]\n{lines}"));
    }
}

#[test]
fn what_a_sheet_states_exactly_is_counted_exactly() {
    for (log, options, lines) in [
        ("ch\n\" \"\na\n", "-c ch -t char", "\" \" = 1\na = 1\n"),
        (
            "\" \"\n\"\t\"\na\n",
            "-c 1 -t char",
            "\" \" = 1\n\"U+0009\" = 1\na = 1\n",
        ),
        ("n,ch\n, \n,\n1,a\n", "-c ch -t char", "\" \" = 1\na = 1\n"),
        (
            "k\n\"\"\n\n\"  \"\n",
            "-c k --no-trim",
            "\"\" = 1\n\"  \" = 1\n",
        ),
        (",\n \n1,a\n2,a\n", "-c 2", "a = 2\n"),
        ("en;q=0.9\nde\n", "-c 1 -d ,", "de = 1\n\"en;q=0.9\" = 1\n"),
        (
            "k\nen;q=0.9\nde;q=1\n",
            "-c k",
            "\"de;q=1\" = 1\n\"en;q=0.9\" = 1\n",
        ),
        (
            "k,n\na,1.2E+04\nb,1e3\nc,120e-1\nd,1200.000\n , \n",
            "-c k --count-column n",
            "a = 12000\nb = 1000\nc = 12\nd = 1200\n",
        ),
        (
            "k;n\na;1,2E+04\nb;3,00\n",
            "-c k --count-column n",
            "a = 12000\nb = 3\n",
        ),
        ("-1.25E+02\n0x1e5\n", "-t i32", "-125 = 1\n485 = 1\n"),
    ] {
        let output = Folder::new()
            .with("stdin", log)
            .ok(&format!("count - -n x {options}"));
        assert_eq!(
            output,
            format!("version = 1\n\n[counts.x]\n{lines}"),
            "{log}"
        );
    }
}

#[test]
fn what_a_sheet_leaves_open_is_refused() {
    let late = format!("{}de\n", "en;q=0.9\n".repeat(500));
    for (log, options, message) in [
        (
            "en;q=0.9\nfr;q=0.5\nde\n",
            "-c 1",
            ":3:1: other rows have a `;`",
        ),
        (
            "lang\nen|gb\nfr|ca\n",
            "-c 1 --header",
            "pass `--delimiter '|'`",
        ),
        (&late, "-c 1", ":501:1: other rows have a `;`"),
        ("a,1.25E+01\n", "-c 1 --count-column 2", "is not a count"),
        ("a,1E+20\n", "-c 1 --count-column 2", "is not a count"),
        (
            "a\t12,000\n",
            "-f tsv -c 1 --count-column 2",
            "is not a count",
        ),
        ("1.23457E+11\n", "-t u64", "may be rounded"),
    ] {
        Folder::new()
            .with("stdin", log)
            .fails(&format!("count - -n x {options}"), message);
    }
}

#[test]
fn bad_logs_get_their_line_and_cause() {
    let open_quote = format!("\"{}", "a\n".repeat(1 << 20));
    let cases: [(&[u8], &str, &str); 16] = [
        (
            b"first\nse\0cond\n",
            "",
            "has a NUL byte; if the log is UTF-16",
        ),
        (
            b"a\ncaf\xe9\n",
            "",
            "<stdin>:2:1: `caf\u{fffd}` is not UTF-8 text; name the log's",
        ),
        (
            b"\xff\xfea\0\n\0\0\xd8\n\0",
            "",
            ":2:1: `\u{fffd}` is not UTF-8 text",
        ),
        (b"\x1f\x8b\x08", "", "the log is compressed"),
        (b"PK\x03\x04", "", "save the log as CSV"),
        (&[b'a'; 2 << 20], "", ":1:1: the line is over the limit"),
        (b"404 Not Found\n", "", "pass `--format uniq` if"),
        (
            b"1 a\nb\n",
            "-f uniq",
            ":2:1: expected a count and then a key",
        ),
        (
            b"255\n256\n",
            "-t u8",
            ":2:1: `256` is not an integer from 0 to 255",
        ),
        (
            b"id,method\n1,a\n",
            "-c mehtod",
            "no column `mehtod`; did you mean `method`?",
        ),
        (
            b"id,method\n1,a\n",
            "-f csv",
            "pass --column with a name or a number",
        ),
        (
            b"a,b\n1,2,3\n",
            "-c a",
            ":2:1: the row has 3 columns and the header 2",
        ),
        (
            b"a;1,5\nb;2,5\n",
            "-c 1",
            "either `,` or `;` may part the columns",
        ),
        (
            b"a,n\nx,1.000\n",
            "-c a --count-column n",
            ":2:1: `1.000` is not a count",
        ),
        (
            b"a,b\n1,\"2\n3,4\n",
            "-c a",
            ":2:1: a quote is never closed",
        ),
        (
            open_quote.as_bytes(),
            "-c 1",
            ":1:1: the row is over the limit",
        ),
    ];
    for (log, options, message) in cases {
        Folder::new()
            .with("stdin", log)
            .fails(&format!("count - -n x {options}"), message);
    }
}

#[test]
fn doubtful_rows_get_a_note() {
    for (log, options, note) in [
        (
            "op\n1\n2\n",
            "-c 1",
            ":1:1: counted this row; if it is a header",
        ),
        (
            "k,n\na,2\nb,3\nTotal,5\n",
            "-c k --count-column n",
            ":4:1: counted this row, which is",
        ),
        (
            "1\ta\n2\t\"\n3\t\"\n",
            "-c 1",
            ":2:1: quotes join several lines",
        ),
        (
            "Title\nk,n\na,2\n",
            "-c k",
            ":1:1: skipped all above the header on line 2",
        ),
        ("en;q=0.9\nfr;q=0.5\n", "-c 1", "pass --delimiter"),
        ("k\n\" \"\na\n", "-c k", "skipped blank keys (1)"),
        (" a\n", "", "trimmed the white space around keys (1)"),
    ] {
        let run = Folder::new()
            .with("stdin", log)
            .run(&format!("count - -n x {options}"));
        assert!(
            run.status == Some(0) && run.stderr.contains(note),
            "{run:?}"
        );
    }
}

#[test]
fn the_output_keeps_its_other_tables() {
    let folder = Folder::new()
        .with("a", "1\n")
        .with("c.toml", "[counts.x]\n2 = 7\n[counts.y]\n1 = 1\n");
    folder.ok("count a a -n x -o c.toml");
    folder.ok("count a -n x -o c.toml --add");
    assert_eq!(
        folder.read("c.toml"),
        "[counts.x]\n1 = 3\n[counts.y]\n1 = 1\n"
    );
    folder.fails("count a -n x -o a", "a:1:");
    assert_eq!(folder.read("a"), "1\n");
}

#[test]
fn endless_distinct_keys_are_pooled_around_the_hot_ones() {
    let log: String = (0..100_000)
        .map(|i| format!("{i}\nw{i:05}\n{}\n", [-1, -2][i % 2]))
        .collect();
    let output = Folder::new().with("stdin", log).ok("count - -n x");
    let counts = Counts::parse(&Source::new("", output.into()).unwrap()).unwrap();
    let entries = counts.table("x").unwrap();
    assert!(entries.len() < 125_000);
    assert_eq!(
        entries.iter().map(|entry| entry.count).sum::<u64>(),
        300_000
    );
    assert_eq!(
        (&entries[0].key, entries[0].count),
        (&CountedKey::Text("-1".into()), 50_000)
    );
    assert_eq!(entries.last().unwrap().key, CountedKey::Length(6));
}

#[test]
fn an_empty_log_replaces_no_counts() {
    let folder = Folder::new().with("c.toml", COUNTS);
    folder.fails("count - -n x -o c.toml", "the logs have no keys");
    assert_eq!(folder.read("c.toml"), COUNTS);
}

#[test]
fn whole_lines_of_a_log_get_a_note() {
    let log: String = (0..30).map(|at| format!("GET /{at}\n")).collect();
    let folder = Folder::new().with("stdin", log);
    assert!(folder.run("count - -n x").stderr.contains("--column"));
    let run = folder.run("count - -n x --column 1 --delimiter space");
    assert!(run.stdout.ends_with("GET = 30\n"), "{run:?}");
}
