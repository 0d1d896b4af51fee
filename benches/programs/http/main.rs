// Parses header names. Each line of the input has the names of one kind of message.

include!("../harness.rs");

const MESSAGES: usize = 15_000;

fn main() {
    let (text, mut random) = (text(), Random(1));
    let kinds: Vec<_> = text.lines().collect();
    let messages = (0..MESSAGES).map(|_| random.pick(&kinds));
    let names: Vec<_> = messages.flat_map(|message| message.split(' ')).collect();
    let parse = |name: &str| http::HeaderName::from_bytes(name.as_bytes()).unwrap();
    let parsed = names.iter().take(1000).map(|name| parse(name));
    let spellings = parsed.fold(0, |sum, name| mix_bytes(sum, name.as_ref()));
    bench(|| {
        let names = black_box(&names).iter();
        names.fold(spellings, |sum, name| {
            mix(sum, parse(name).as_str().len() as u64)
        })
    });
}
