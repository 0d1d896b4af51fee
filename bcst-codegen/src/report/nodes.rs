//! A plan as a tree of labelled nodes.

use bcst_files::Int;

use super::{Described, Kind, Node, Value};
use crate::check::{Checked, Class};
use crate::model::{KeyType, Pattern};
use crate::plan::{Part, Step, Test};

impl Described {
    /// `part` is what the comparisons are made on, if not the key itself.
    pub(super) fn node(
        &self,
        table: &Checked,
        step: &Step,
        part: Option<Part>,
        weight: u128,
    ) -> Node {
        let kind = match step {
            Step::Read(part, then) => return self.node(table, then, Some(*part), weight),
            Step::Shape(_) => Kind::Rest,
            Step::Class(class) => match &table.classes[*class] {
                Class::Arms(arms) => self.leaf(arms),
                Class::Gap(gap) => Kind::Gap(*gap),
            },
            Step::Branch(branch) => {
                let mut yes = Box::new(self.node(table, &branch.yes, part, branch.yes_weight));
                let mut no = Box::new(self.node(table, &branch.no, part, branch.no_weight));
                let (test, part, key) = match &branch.test {
                    Test::Equal(key) => ("==", part, self.value(*key, part, true)),
                    Test::Less(key) => ("<", part, self.value(*key, part, false)),
                    Test::Greater(key) => {
                        std::mem::swap(&mut yes, &mut no);
                        ("<=", part, self.value(*key, part, false))
                    }
                    Test::Is(string) => ("==", None, Value::Text(KeyType::Str.show_bytes(string))),
                };
                let on = match part {
                    None => "key".into(),
                    Some(Part::Length) => "len".into(),
                    Some(Part::Word { at, width }) => format!("key[{at}..{}]", at + width),
                };
                Kind::Test {
                    on,
                    test,
                    key,
                    yes,
                    no,
                }
            }
        };
        Node {
            weight: table.scale.restore(weight),
            kind,
        }
    }

    fn leaf(&self, arms: &[usize]) -> Kind {
        let is_sure = |arm: &usize| !self.table.arms[*arm].falls_through;
        let arm = arms.last().copied().filter(is_sure);
        let mut tried = [arms, &self.unseen].concat();
        tried.retain(|tried| arm.is_none_or(|arm| *tried < arm));
        tried.sort_unstable();
        Kind::Arm { tried, arm }
    }

    fn value(&self, key: Int, part: Option<Part>, is_equality: bool) -> Value {
        if let Some(Part::Word { width, .. }) = part {
            let text = KeyType::Str.show_bytes(&key.bits().to_le_bytes()[..width]);
            // Words are ordered as little-endian numbers, not as text is.
            return Value::Text(if is_equality {
                text
            } else {
                format!("le({text})")
            });
        }
        match (self.labels.get(&key), self.table.key_type.char_of(key)) {
            (Some(label), _) => Value::Text(label.clone()),
            (None, Some(char)) => Value::Char(char),
            (None, None) if part.is_none() && self.has_byte_literals() => {
                u8::try_from(key.bits()).map_or(Value::Int(key), Value::Byte)
            }
            (None, None) => Value::Int(key),
        }
    }

    fn has_byte_literals(&self) -> bool {
        self.arms.iter().flatten().any(|arm| arm.contains("b'"))
    }

    pub(super) fn arm_texts(&self) -> Vec<String> {
        let key_type = self.table.key_type;
        let end = |end: &Option<Int>| end.map(|end| key_type.show(end)).unwrap_or_default();
        let show = |pattern: &Pattern| match pattern {
            Pattern::Bytes(bytes) => key_type.show_bytes(bytes),
            Pattern::Range(from, to) if from == to => end(from),
            Pattern::Range(from, None) => format!("{}..", end(from)),
            Pattern::Range(from, to) => format!("{}..={}", end(from), end(to)),
        };
        let arms = self.table.arms.iter();
        let texts = arms.map(|arm| {
            arm.patterns
                .iter()
                .map(show)
                .collect::<Vec<_>>()
                .join(" | ")
        });
        self.arms.clone().unwrap_or_else(|| texts.collect())
    }
}

impl Node {
    pub(crate) fn depth(&self) -> usize {
        match &self.kind {
            Kind::Test { yes, no, .. } => 1 + yes.depth().max(no.depth()),
            _ => 0,
        }
    }
}
