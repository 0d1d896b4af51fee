//! Runs a plan without a compiler, the way that the generated code would.

use bcst_files::Int;

use super::packed::Packed;
use super::row::distance;
use super::signature::fingerprint;
use super::step::{Index, Outside, Run, Step, Storage, StringHash, Test};
use crate::model::{ClassId, Query};

impl Step {
    /// Returns the class of a query. `turn` is called with the outcome of each comparison made
    /// before any table lookup. If the table ignores case, a string query must be in lower case.
    pub fn eval(&self, query: &Query, turn: &mut dyn FnMut(bool)) -> ClassId {
        let (key, string) = match query {
            Query::Int(key) => (*key, &[][..]),
            Query::Bytes(bytes) => (Int::ZERO, &bytes[..]),
            // No text has this byte, so the string stands for any miss of its length.
            Query::Length(length) => {
                return self.eval(&Query::Bytes(vec![0xFF; (*length).min(1 << 16)]), turn);
            }
        };
        let (mut step, mut subject) = (self, key);
        loop {
            step = match step {
                Self::Class(class) => return *class,
                Self::HotClasses(load, _) => load,
                Self::Read(part, then) => {
                    subject = Int::from(part.of(string));
                    then
                }
                Self::Branch(branch) => {
                    let passes = match &branch.test {
                        Test::Equal(key) => subject == *key,
                        Test::Less(key) => subject < *key,
                        Test::Greater(key) => *key < subject,
                        Test::Is(key) => key == string,
                    };
                    turn(passes);
                    &if passes { &branch.yes } else { &branch.no }.step
                }
                Self::Switch(switch) => {
                    let before = switch.cases.partition_point(|(_, to, _)| *to < key);
                    let case = switch.cases.get(before).filter(|(from, ..)| *from <= key);
                    return case.map_or(switch.otherwise, |(.., class)| *class);
                }
                Self::Index(index) => {
                    let offset = distance(index.first, key).min(index.length as u128) as usize;
                    let Outside::Tested(outside) = &index.outside else {
                        return index.entry(offset);
                    };
                    turn(offset < index.length);
                    if offset < index.length {
                        return index.entry(offset);
                    }
                    &outside.step
                }
                Self::IntHash(table) => {
                    let (found, class) = table.slots[table.hash.slot(key.bits() as u64)];
                    return if found == key { class } else { table.otherwise };
                }
                Self::StringHash(table) => return table.eval(query, string),
                Self::Packed(table) => return table.eval(string),
                Self::Fingerprint(table) => {
                    let print = fingerprint(string, table.ignore_case);
                    let group = table.slots()[table.hash.slot(u64::from(print))];
                    return match &table.groups[group] {
                        (found, tree) if *found == print => tree.eval(query, &mut |_| ()),
                        _ => table.miss,
                    };
                }
            };
        }
    }
}

impl Index {
    fn entry(&self, offset: usize) -> ClassId {
        let at = |runs: &[Run], offset| runs[runs.partition_point(|run| run.0 <= offset) - 1].1;
        match &self.storage {
            Storage::Bits { mask, classes } => classes[(mask >> offset & 1) as usize],
            Storage::Flat { runs, .. } => at(runs, offset),
            Storage::Paged {
                bits,
                numbers,
                pages,
            } => {
                let page = &pages[usize::from(numbers[offset >> bits])];
                at(page, offset % (1 << bits))
            }
        }
    }
}

impl StringHash {
    fn eval(&self, query: &Query, string: &[u8]) -> ClassId {
        let signature = self.layout.signature(string);
        let slot = self.slots[self.hash.slot(self.layout.value(&signature))].as_ref();
        let slot = slot.filter(|slot| slot.signature == signature);
        match (slot.map(|slot| slot.class), &self.long) {
            (Some(Some(class)), _) => class,
            (Some(None), Some(long)) => long.eval(query, &mut |_| ()),
            _ => self.miss,
        }
    }
}

impl Packed {
    fn eval(&self, string: &[u8]) -> ClassId {
        let hash = Self::hash(string, self.seed);
        let pilot = self.pilots[Self::bucket(hash, self.pilots.len())];
        let slot = self.slots[Self::slot(hash, pilot, self.slots.len())];
        let middle = Vec::from_iter(Self::chunks(string).flatten().copied());
        let agrees = (slot.ends, slot.length as usize) == (Self::ends(string), string.len())
            && self.middles[slot.middle as usize..].starts_with(&middle);
        if agrees { slot.class } else { self.miss }
    }
}
