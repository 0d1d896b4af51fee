fn main() {
    table::classify::checksum(1);
}
