//! A plan as a tree of labelled nodes.

use bcst_files::Int;

use super::labels::Labels;
use super::report::{Kind, Node, Value};
use crate::ir::{
    Branch, Checked, Class, HotTest, Index, Keys, Outside, Part, Pick, Plan, ResultTable, Step,
    Storage, Test,
};
use crate::model::{ArmId, ClassId, Id, KeyType, Matcher, Query};

/// The weight of the queries that come to a node, and to the nodes below it.
#[derive(Default)]
pub(super) struct Flow {
    weight: u128,
    /// The flows of the queries that fail this node's test, and of those that pass it. `None` if no
    /// query is tested here.
    below: Option<Box<[Flow; 2]>>,
}

const NO_FLOW: &Flow = &Flow {
    weight: 0,
    below: None,
};

impl Flow {
    /// Runs the queries of `table` through `plan`, which may have been made for other weights.
    pub fn of(plan: &Plan, table: &Checked) -> Self {
        let mut root = Self::default();
        match &plan.pick {
            Pick::Class(step) => {
                for (query, weight) in queries(table) {
                    let mut turns = Vec::new();
                    step.eval(&query, &mut |passes| turns.push(passes));
                    root.add(&turns, weight);
                }
            }
            Pick::Match(hot) if hot.is_empty() => root.weight = table.weight(),
            Pick::Match(hot) => {
                for (id, arm) in table.arms.entries() {
                    let mut turns: Vec<_> = hot.iter().map(|test| test.target == id).collect();
                    turns.truncate(turns.iter().take_while(|passes| !**passes).count() + 1);
                    root.add(&turns, arm.weight);
                }
            }
        }
        root
    }

    fn add(&mut self, turns: &[bool], weight: u128) {
        self.weight += weight;
        if let [passes, rest @ ..] = turns {
            self.below.get_or_insert_default()[usize::from(*passes)].add(rest, weight);
        }
    }

    /// The sum over all queries of their weight times their tests.
    pub fn cost(&self) -> u128 {
        let below = self.below.as_deref();
        below.map_or(0, |[no, yes]| {
            no.weight + yes.weight + no.cost() + yes.cost()
        })
    }

    fn side(&self, passes: bool) -> &Self {
        let below = self.below.as_deref();
        below.map_or(NO_FLOW, |below| &below[usize::from(passes)])
    }
}

/// One sample query, with its weight, for each range of integer keys, each known string, and each
/// length of string among the misses.
fn queries(table: &Checked) -> Vec<(Query, u128)> {
    let mut queries = Vec::new();
    match &table.keys {
        Keys::Row(row) => {
            let segments = row.segments.iter();
            queries.extend(segments.map(|segment| (Query::Int(segment.from), segment.weight)));
        }
        Keys::Strings(strings) => {
            let keys = strings
                .keys
                .iter()
                .map(|key| (key.bytes.clone(), key.weight));
            let known = keys.chain(strings.missed.iter().cloned());
            queries.extend(known.map(|(bytes, weight)| (Query::Bytes(bytes), weight)));
            let lengths = strings.missed_lengths.entries().iter();
            queries.extend(lengths.map(|(length, weight)| (Query::Length(*length), *weight)));
        }
        Keys::Hidden => {}
    }
    queries
}

pub(super) struct Drawing<'a> {
    table: &'a Checked,
    plan: &'a Plan,
    labels: &'a Labels,
    /// The arms without keys that may take a query of any class, or pass it on.
    keyless: Vec<ArmId>,
}

impl<'a> Drawing<'a> {
    pub fn new(table: &'a Checked, plan: &'a Plan, labels: &'a Labels) -> Self {
        let is_keyless = |arm: &ArmId| match table.arms[*arm].matcher {
            Matcher::Keys => false,
            Matcher::Everything => table.arms[*arm].falls_through,
            Matcher::Testable | Matcher::Opaque => true,
        };
        let keyless = table.arms.ids().filter(is_keyless).collect();
        Self {
            table,
            plan,
            labels,
            keyless,
        }
    }

    pub fn root(&self, flow: &Flow) -> Node {
        match &self.plan.pick {
            Pick::Class(step) => self.step(step, None, flow, &[]),
            Pick::Match(hot) => self.hot_arms(hot, flow),
        }
    }

    fn hot_arms(&self, hot: &[HotTest<ArmId>], flow: &Flow) -> Node {
        let [test, rest @ ..] = hot else {
            return self.node(flow, Kind::Rest);
        };
        let arm = Kind::Arm {
            tried: Vec::new(),
            arm: Some(test.target.index()),
        };
        let kind = Kind::Test {
            on: "key".into(),
            test: "is",
            key: Value::Text(self.labels.arms[test.target].clone()),
            yes: Box::new(self.node(flow.side(true), arm)),
            no: Box::new(self.hot_arms(rest, flow.side(false))),
        };
        self.node(flow, kind)
    }

    /// The node for `step`. `part` is the part of the string that the comparisons read, or `None` for
    /// the whole key. `hot` lists the classes that are tested after a lookup.
    fn step(&self, step: &Step, part: Option<Part>, flow: &Flow, hot: &[HotTest<ClassId>]) -> Node {
        let kind = match step {
            Step::Read(part, then) => return self.step(then, Some(*part), flow, hot),
            Step::HotClasses(load, hot) => return self.step(load, part, flow, hot),
            Step::Class(class) => self.leaf(*class),
            Step::Branch(branch) => self.branch(branch, part, flow, hot),
            Step::Index(index) => self.window(index, flow, hot),
            Step::Switch(_) => Kind::Rest,
            Step::IntHash(table) => self.lookup("a hash table of", table.slots.len(), hot),
            Step::StringHash(table) => self.lookup("a hash table of", table.slots.len(), hot),
            Step::Packed(table) => self.lookup("a packed hash table of", table.slots.len(), hot),
            Step::Fingerprint(table) => {
                self.lookup("a jump on a fingerprint, with", table.groups.len(), hot)
            }
        };
        self.node(flow, kind)
    }

    fn branch(
        &self,
        branch: &Branch,
        part: Option<Part>,
        flow: &Flow,
        hot: &[HotTest<ClassId>],
    ) -> Kind {
        let mut yes = Box::new(self.step(&branch.yes.step, part, flow.side(true), hot));
        let mut no = Box::new(self.step(&branch.no.step, part, flow.side(false), hot));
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

    fn window(&self, index: &Index, flow: &Flow, hot: &[HotTest<ClassId>]) -> Kind {
        let what = match (&index.storage, self.plan.result_table) {
            (Storage::Bits { .. }, _) => "a bit mask of",
            (Storage::Paged { .. }, _) => "a table in pages, of",
            (_, ResultTable::ByKey) => "a table of the results, with",
            _ => "a table of",
        };
        let lookup = self.lookup(what, index.length, hot);
        let Outside::Tested(outside) = &index.outside else {
            return lookup;
        };
        let last = index.first.bits().wrapping_add(index.length as u128 - 1);
        let last = Int::new(index.first.is_negative() && last.leading_ones() > 0, last);
        Kind::Test {
            on: "key".into(),
            test: "in",
            key: Value::Text(format!("{}..={last}", index.first)),
            yes: Box::new(self.node(flow.side(true), lookup)),
            no: Box::new(self.step(&outside.step, None, flow.side(false), hot)),
        }
    }

    fn lookup(&self, what: &str, entries: usize, hot: &[HotTest<ClassId>]) -> Kind {
        let first_arm =
            |test: &HotTest<ClassId>| Some(self.table.classes[test.target].arms().first()?.index());
        Kind::Lookup {
            what: format!("{what} {entries} entries"),
            hot: hot.iter().map(first_arm).collect(),
        }
    }

    fn leaf(&self, class: ClassId) -> Kind {
        let (arms, all) = match &self.table.classes[class] {
            Class::Arms(arms) => (arms, &self.table.arms),
            Class::Gap(gap) => return Kind::Gap(*gap),
        };
        let arm = arms.last().copied().filter(|arm| !all[*arm].falls_through);
        let is_earlier = |at: &&ArmId| arm.is_none_or(|arm| **at < arm);
        let tried = arms.iter().chain(&self.keyless).filter(is_earlier);
        let mut tried = Vec::from_iter(tried.map(|arm| arm.index()));
        tried.sort_unstable();
        Kind::Arm {
            tried,
            arm: arm.map(Id::index),
        }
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
        match (self.labels.keys.get(&key), self.table.key_type.char_of(key)) {
            (Some(label), _) => Value::Text(label.clone()),
            (None, Some(char)) => Value::Char(char),
            (None, None) if part.is_none() && self.labels.has_byte_literals => {
                u8::try_from(key.bits()).map_or(Value::Int(key), Value::Byte)
            }
            (None, None) => Value::Int(key),
        }
    }

    fn node(&self, flow: &Flow, kind: Kind) -> Node {
        Node {
            weight: self.table.scale.restore(flow.weight),
            kind,
        }
    }
}
