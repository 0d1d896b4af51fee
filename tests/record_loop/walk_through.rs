//! The walk-through does what its page says.

use crate::package::Package;

const MANIFEST: &str = r#"
package = { name = "user", edition = "2024" }
dependencies.bcst = { BCST }
features.record = ["bcst/record"]
profile.dev.debug = false
workspace = {}
"#;

fn block(language: &str) -> String {
    let page = include_str!("../../docs/walk-through.md").replace("\r\n", "\n");
    let mut blocks = page.split("```");
    let block = blocks.find_map(|block| block.strip_prefix(language)?.strip_prefix('\n'));
    block.unwrap().into()
}

#[test]
fn it_records_the_counts_shown_and_then_builds() {
    let package = Package::new(MANIFEST);
    package.write("src/main.rs", &block("rust"));
    let recorded = package.cargo("run --features record");
    assert_eq!(package.read("counts.toml"), block("toml"));
    assert_eq!(package.cargo("run"), recorded);
}
