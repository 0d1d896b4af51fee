fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let text = "pub fn is_digit(key: u32) -> bool {\n    matches!(key, 48..=57)\n}\n";
    std::fs::write("src/made.rs", text).unwrap();
}
