// Parses what an editor might send to a terminal: the input, with escape sequences that move the
// cursor and colour the words.

include!("../harness.rs");

use vte::{Params, Parser, Perform};

struct Terminal(u64);

impl Perform for Terminal {
    fn print(&mut self, character: char) {
        self.0 = mix(self.0, character.into());
    }

    fn execute(&mut self, byte: u8) {
        self.0 = mix(!self.0, byte.into());
    }

    fn osc_dispatch(&mut self, parameters: &[&[u8]], _: bool) {
        self.0 = parameters.iter().copied().fold(self.0, mix_bytes);
    }

    fn csi_dispatch(&mut self, parameters: &Params, _: &[u8], _: bool, action: char) {
        let numbers = parameters.iter().map(|parameter| parameter[0].into());
        self.0 = numbers.fold(mix(self.0, action.into()), mix);
    }
}

fn main() {
    let stream = colour(&text());
    bench(|| {
        let mut terminal = Terminal(0);
        Parser::new().advance(&mut terminal, black_box(stream.as_bytes()));
        terminal.0
    });
}

fn colour(text: &str) -> String {
    let styles = ["1", "32", "1;34", "38;5;208", "38;2;152;195;121"];
    let mut stream = String::new();
    for (number, line) in text.lines().enumerate() {
        if number % 50 == 0 {
            stream += &format!("\x1b]0;line {number}\x07\x1b[?25l\x1b[2J");
        }
        stream += &format!("\x1b[{};1H", number % 50 + 1);
        for word in line.split_inclusive([' ', '(', '.']) {
            // Equal words get equal styles, and half of all words get none.
            match styles.get(mix_bytes(0, word.as_bytes()) as usize % (2 * styles.len() + 1)) {
                Some(style) if word != " " => stream += &format!("\x1b[{style}m{word}\x1b[0m"),
                _ => stream += word,
            }
        }
        stream += "\x1b[K\r\n";
    }
    stream
}
