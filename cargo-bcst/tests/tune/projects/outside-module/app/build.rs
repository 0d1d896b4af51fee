fn main() {
    let folder = std::env::current_dir().unwrap();
    let file = folder.with_file_name("notes".to_uppercase()).join("built");
    std::fs::write(file, "yes").unwrap();
}
