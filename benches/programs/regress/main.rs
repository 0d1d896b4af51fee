// Finds all matches of regular expressions. The input has one on each line, then an empty line,
// and then the text to search.

include!("../harness.rs");

fn main() {
    let text = text();
    let (patterns, haystack) = text.split_once("\n\n").unwrap();
    let compile = |pattern| regress::Regex::new(pattern).unwrap();
    let regexes: Vec<_> = patterns.lines().map(compile).collect();
    bench(|| {
        let matches = regexes
            .iter()
            .flat_map(|regex| regex.find_iter(black_box(haystack)));
        matches.fold(0, |sum, found| mix(sum, found.end() as u64))
    });
}
