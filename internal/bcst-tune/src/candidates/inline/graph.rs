//! The call graph, and the functions that may be recursive.
//!
//! It joins the calls that were counted, those that LLVM saw, and those that the source names. A call
//! through `dyn` goes to every method of that name in the trait, and one through a pointer goes to
//! every function whose address may be taken and to every closure.

use std::collections::BTreeSet;

use proc_macro2::{Delimiter, TokenTree};

use super::addresses::Addresses;
use super::code::Code;
use super::outline::{Outline, before, is_group, is_punct, is_word, tokens_of};
use crate::candidates::heat::Heat;
use crate::source::{Callee, Function, FunctionId, Per, words};

/// If more functions than this share a method's name, as with `new` or `get`, the name does not
/// identify it.
const MAX_NAMESAKES: usize = 3;

pub struct Graph {
    /// The functions that each one may call. A function that never ran may not have been compiled, so
    /// its method calls are also guessed by name.
    pub callees: Per<FunctionId, BTreeSet<FunctionId>>,
    /// The functions that each one may call in this build. Method calls such as `x.next()` come from
    /// LLVM's remarks and the counts. Only calls through `dyn` are matched by name.
    compiled_callees: Per<FunctionId, BTreeSet<FunctionId>>,
    /// The functions that make an indirect call, and those that such a call may reach.
    pub pointer_callers: BTreeSet<FunctionId>,
    pointer_targets: BTreeSet<FunctionId>,
}

impl Graph {
    pub fn new(
        heat: &Heat,
        code: &Per<FunctionId, Code>,
        outline: &Outline,
        addresses: &Addresses,
    ) -> Self {
        let functions = &heat.sources.sites.functions;
        let named = |keeps: &dyn Fn(&Function, &Callee, FunctionId) -> bool| {
            let of = |caller: &Function| {
                let all = caller
                    .calls
                    .iter()
                    .flat_map(|call| heat.named(call).map(move |id| (call, id)));
                BTreeSet::from_iter(
                    all.filter(|(call, id)| keeps(caller, call, *id))
                        .map(|it| it.1),
                )
            };
            functions.iter().map(of).collect()
        };
        let is_likely = |caller: &Function, call: &Callee, id: FunctionId| {
            !call.is_method
                || caller.owner == functions[id].owner
                || heat.namesakes(&call.name).len() <= MAX_NAMESAKES
        };
        let is_dynamic = |id: FunctionId| {
            functions[id]
                .trait_name
                .as_ref()
                .is_some_and(|it| outline.may_be_dyn(it))
        };
        let mut graph = Self {
            callees: named(&is_likely),
            compiled_callees: named(&|_, call, id| !call.is_method || is_dynamic(id)),
            pointer_callers: BTreeSet::new(),
            pointer_targets: BTreeSet::new(),
        };
        let mut with_closures = Vec::new();
        for (id, function) in functions.entries() {
            let counted = heat
                .profile
                .callers
                .get(&id)
                .into_iter()
                .flat_map(|it| it.keys().copied());
            for caller in counted.chain(code[id].sites.iter().filter_map(|it| it.caller)) {
                graph.callees[caller].insert(id);
                graph.compiled_callees[caller].insert(id);
            }
            let tokens = tokens_of(heat.text_of(id));
            let signature = heat.text_of(id).split('{').next().unwrap_or_default();
            // A closure parameter is compiled into the function, and LLVM's remarks show that call.
            let is_static = words(signature).any(|it| it.starts_with("Fn"))
                && !words(signature).any(|it| it == "dyn");
            if !is_static
                && tokens
                    .last()
                    .is_some_and(|body| calls_value(heat, std::slice::from_ref(body)))
            {
                graph.pointer_callers.insert(id);
            }
            if addresses.may_be_taken(function) {
                graph.pointer_targets.insert(id);
            }
            with_closures.extend(has_closure(&tokens).then_some(id));
        }
        for id in functions.ids().filter(|id| heat.profile.calls(*id) > 0) {
            graph.callees[id].clone_from(&graph.compiled_callees[id]);
        }
        // What a closure calls is listed for the function around it.
        for id in with_closures {
            graph.pointer_targets.extend(&graph.compiled_callees[id]);
        }
        graph
    }

    /// The functions that may be entered again before they return. Without `through_pointers`, a call
    /// through a pointer reaches only the functions that it reached in the counted run.
    pub fn recursive(&self, through_pointers: bool) -> BTreeSet<FunctionId> {
        // The extra node `None` links every indirect call to every possible target.
        let successors = |node: Option<FunctionId>| match node {
            Some(id) => {
                let named = self.compiled_callees[id].iter().copied().map(Some);
                let is_indirect = through_pointers && self.pointer_callers.contains(&id);
                Vec::from_iter(named.chain(is_indirect.then_some(None)))
            }
            None => self.pointer_targets.iter().copied().map(Some).collect(),
        };
        let components = components(self.callees.ids().map(Some), successors);
        let cycles = components
            .into_iter()
            .filter(|it| it.len() > 1 || successors(it[0]).contains(&it[0]));
        cycles.flatten().flatten().collect()
    }

    /// All functions reachable from `roots`, the roots included, through functions that `passes` accepts.
    pub fn reach(
        &self,
        roots: impl IntoIterator<Item = FunctionId>,
        passes: impl Fn(FunctionId) -> bool,
    ) -> BTreeSet<FunctionId> {
        reach(&self.callees, roots, passes)
    }

    /// The functions that `caller` may reach in this build, through functions that `passes` accepts.
    pub fn reach_in_build(
        &self,
        caller: FunctionId,
        passes: impl Fn(FunctionId) -> bool,
    ) -> BTreeSet<FunctionId> {
        let callees = &self.compiled_callees;
        reach(callees, callees[caller].iter().copied(), passes)
    }
}

fn reach(
    callees: &Per<FunctionId, BTreeSet<FunctionId>>,
    roots: impl IntoIterator<Item = FunctionId>,
    passes: impl Fn(FunctionId) -> bool,
) -> BTreeSet<FunctionId> {
    let (mut waiting, mut found) = (Vec::from_iter(roots), BTreeSet::new());
    while let Some(id) = waiting.pop() {
        if passes(id) && found.insert(id) {
            waiting.extend(&callees[id]);
        }
    }
    found
}

/// The strongly connected components, by Kosaraju's algorithm.
fn components<N: Copy + Ord>(
    nodes: impl Iterator<Item = N>,
    successors: impl Fn(N) -> Vec<N>,
) -> Vec<Vec<N>> {
    let mut predecessors = std::collections::BTreeMap::<N, Vec<N>>::new();
    let (mut seen, mut finished) = (BTreeSet::new(), Vec::new());
    let mut stack = Vec::from_iter(nodes.map(|node| (node, false)));
    while let Some((node, is_finished)) = stack.pop() {
        if is_finished {
            finished.push(node);
        } else if seen.insert(node) {
            stack.push((node, true));
            for next in successors(node) {
                predecessors.entry(next).or_default().push(node);
                stack.push((next, false));
            }
        }
    }
    let component = |first| {
        let (mut waiting, mut members) = (vec![first], Vec::new());
        while let Some(node) = waiting.pop() {
            if seen.remove(&node) {
                members.push(node);
                waiting.extend(predecessors.get(&node).into_iter().flatten());
            }
        }
        members
    };
    finished
        .into_iter()
        .rev()
        .map(component)
        .filter(|it| !it.is_empty())
        .collect()
}

/// Whether the tokens have a call such as `(self.hook)(x)`, `TABLE[op](x)`, or `handler(x)` where no
/// function has that name.
fn calls_value(heat: &Heat, tokens: &[TokenTree]) -> bool {
    const NOT_CALLED: [&str; 13] = [
        "as", "break", "drop", "else", "fn", "for", "if", "in", "let", "match", "mut", "return",
        "while",
    ];
    tokens.iter().enumerate().any(|(at, token)| {
        let TokenTree::Group(group) = token else {
            return false;
        };
        let earlier = before(tokens, at, 2);
        let is_value = || match before(tokens, at, 1) {
            Some(TokenTree::Group(it)) => {
                it.delimiter() != Delimiter::Brace && !is_punct(earlier, '#')
            }
            Some(TokenTree::Ident(name)) => {
                let name = name.to_string();
                let is_variant =
                    name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase);
                !is_variant
                    && !is_punct(earlier, '.')
                    && !is_punct(earlier, ':')
                    && !NOT_CALLED.contains(&&*name)
                    && heat.namesakes(&name).is_empty()
            }
            other => is_punct(other, '?'),
        };
        let is_attribute = is_punct(before(tokens, at, 1), '#');
        (is_group(Some(token), Delimiter::Parenthesis) && is_value())
            || (!is_attribute && calls_value(heat, &Vec::from_iter(group.stream())))
    })
}

/// Whether the tokens have a closure, which is a `|` at the start of an expression.
fn has_closure(tokens: &[TokenTree]) -> bool {
    tokens.iter().enumerate().any(|(at, token)| match token {
        TokenTree::Group(group) => has_closure(&Vec::from_iter(group.stream())),
        _ => {
            let previous = before(tokens, at, 1);
            let begins = previous.is_none()
                || is_word(previous, &["move", "mut", "return"])
                || "=,:&>".chars().any(|it| is_punct(previous, it));
            begins && is_punct(Some(token), '|')
        }
    })
}
