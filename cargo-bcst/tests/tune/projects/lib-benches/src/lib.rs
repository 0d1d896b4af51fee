#![cfg_attr(test, feature(test))]

pub mod classify;

#[cfg(test)]
mod tests {
    extern crate test;

    #[test]
    fn is_not_run() {
        panic!();
    }

    #[bench]
    fn checksum(bencher: &mut test::Bencher) {
        bencher.iter(|| crate::classify::checksum(1000));
    }
}
