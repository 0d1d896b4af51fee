#![feature(test)]
extern crate test;

#[bench]
fn classify(bencher: &mut test::Bencher) {
    bencher.iter(|| libtest_bench::classify::checksum(100));
}
