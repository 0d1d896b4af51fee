//! Runs a plan without a compiler.

use bcst_files::Int;

use super::{Step, Test};
use crate::model::Query;

impl Query {
    /// The query of a table of integers.
    pub fn int(&self) -> Int {
        match self {
            Self::Int(key) => *key,
            _ => Int::ZERO,
        }
    }

    /// The query of a table of strings.
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Bytes(bytes) => bytes,
            _ => &[],
        }
    }
}

impl Step {
    /// The class of a query, and the number of comparisons made on the way. A string must be
    /// in lower case where case is ignored.
    pub fn run(&self, query: &Query) -> (usize, usize) {
        if let Query::Length(length) = query {
            return self.run(&Query::Bytes(vec![0xFF; (*length).min(1 << 16)]));
        }
        let (mut subject, string) = (query.int(), query.bytes());
        let (mut step, mut tests) = (self, 0);
        loop {
            step = match step {
                Self::Class(class) => return (*class, tests),
                Self::Shape(shape) => return (shape.run(query), tests),
                Self::Read(part, then) => {
                    subject = Int::from(part.of(string));
                    then
                }
                Self::Branch(branch) => {
                    tests += 1;
                    let passes = match &branch.test {
                        Test::Equal(key) => subject == *key,
                        Test::Less(key) => subject < *key,
                        Test::Greater(key) => *key < subject,
                        Test::Is(key) => key == string,
                    };
                    if passes { &branch.yes } else { &branch.no }
                }
            };
        }
    }
}
