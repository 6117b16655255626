//! What the source says about its predicates: which are ranges, and which take part in recursion.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Action, Dependencies, Flags, Formula, FormulaId, Function, Quantifier, Side, Signature, Store};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Predicate(Signature),
    Statement(usize),
}

/// How a statement gives a predicate its atoms.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Source {
    /// By a fact or a plain rule.
    Plain,
    /// By a free choice.
    Choice,
    /// As one of several alternatives.
    Disjunct,
    /// Under `?`, where the predicate may be the guard.
    Witness,
}

pub struct Predicates {
    positive: Dependencies<Node>,
    /// Also through the atoms that a quantified statement only tests, but that may have to be its range.
    with_ranges: Dependencies<Node>,
    derived: FxHashSet<(usize, Signature)>,
    heads: FxHashSet<Signature>,
    ranges: FxHashSet<Signature>,
    sources: FxHashSet<(Signature, Source)>,
}

/// The predicates that a statement derives, and the antecedents that it derives them from.
fn heads_and_bodies(store: &Store, statement: FormulaId) -> (Vec<(Signature, Source)>, Vec<FormulaId>) {
    let (mut heads, mut bodies) = (Vec::new(), Vec::new());
    let (mut pending, mut seen) = (vec![(statement, Source::Plain)], FxHashSet::default());
    while let Some((formula, source)) = pending.pop() {
        let (kind, parts) = store.node(formula);
        if !parts.is_empty() && !seen.insert((formula, source)) {
            continue;
        }
        let alternative = if matches!(source, Source::Plain | Source::Choice) { Source::Disjunct } else { source };
        let chosen = if source == Source::Plain { Source::Choice } else { source };
        let (derived, given, source) = match kind {
            Formula::Atom(_) | Formula::Action(Action::External, _) => {
                let source = if matches!(kind, Formula::Atom(_)) { source } else { chosen };
                heads.extend(store.positive_predicates(formula).into_iter().map(|signature| (signature, source)));
                continue;
            }
            Formula::And | Formula::Quantifier { quantifier: Quantifier::ForAll, .. } => (parts, &[][..], source),
            Formula::Aggregate(Function::Set, Side::Head) => (parts, &[][..], chosen),
            Formula::Or | Formula::Aggregate(_, Side::Head) => (parts, &[][..], alternative),
            Formula::Quantifier { .. } => (parts, &[][..], Source::Witness),
            Formula::Implies => (&parts[1..], &parts[..1], source),
            Formula::Element(_) if !parts.is_empty() => (&parts[..1], &parts[1..], source),
            Formula::Conditional(_) => (&parts[..1], &parts[1..], alternative),
            _ => continue,
        };
        pending.extend(derived.iter().map(|&part| (part, source)));
        bodies.extend(given);
    }
    (heads, bodies)
}

/// The predicates that a quantified statement has under `not not`, or under a `not` that stands as a consequent does.
fn possible_ranges(store: &Store, statement: FormulaId) -> Vec<Signature> {
    let mut denied = Vec::new();
    store.walk(statement, |node| {
        let consequents = match store.node(node) {
            (Formula::Not | Formula::Or, parts) => parts,
            (Formula::Implies, parts) => &parts[1..],
            (Formula::Conditional(_), parts) => &parts[..1],
            _ => &[],
        };
        let denials = consequents.iter().filter(|&&part| store.kind(part) == Formula::Not);
        denied.extend(denials.map(|&part| store.parts(part)[0]));
        store.has(statement, Flags::QUANTIFIER | Flags::AGGREGATE)
    });
    store.positive_predicates_of_all(&denied)
}

impl Predicates {
    pub fn new(store: &Store, statements: &[FormulaId]) -> Predicates {
        let (mut edges, mut derived, mut sources) = (Vec::new(), FxHashSet::default(), FxHashSet::default());
        let (mut plain, mut unsettled) = (FxHashSet::default(), Vec::new());
        let (mut witnesses, mut tests) = (FxHashSet::default(), Vec::new());
        let mut users: FxHashMap<Node, Vec<Node>> = FxHashMap::default();
        for (index, &statement) in statements.iter().enumerate() {
            let ((heads, bodies), node) = (heads_and_bodies(store, statement), Node::Statement(index));
            let mut used = store.positive_predicates_of_all(&bodies);
            used.sort_unstable();
            used.dedup();
            tests.extend(possible_ranges(store, statement).into_iter().map(|range| (node, Node::Predicate(range))));
            for (head, source) in heads {
                derived.insert((index, head));
                edges.push((Node::Predicate(head), node));
                // A rule that needs the predicate does not define it, and may be a tautology.
                sources
                    .extend((source != Source::Plain || used.binary_search(&head).is_err()).then_some((head, source)));
                match source {
                    Source::Plain | Source::Choice => {
                        plain.insert(head);

                        users.entry(node).or_default().push(Node::Predicate(head));
                    }
                    Source::Disjunct => unsettled.push(Node::Predicate(head)),
                    Source::Witness => _ = witnesses.insert(head),
                }
            }
            for used in used {
                edges.push((node, Node::Predicate(used)));
                users.entry(Node::Predicate(used)).or_default().push(node);
            }
        }
        unsettled.extend(witnesses.difference(&plain).map(|&signature| Node::Predicate(signature)));
        while let Some(node) = unsettled.pop() {
            if let Node::Predicate(signature) = node {
                plain.remove(&signature);
            }
            unsettled.extend(users.remove(&node).unwrap_or_default());
        }
        let with_ranges = Dependencies::new(edges.iter().copied().chain(tests));
        let heads = derived.iter().map(|&(_, head)| head).collect();
        Predicates { positive: Dependencies::new(edges), with_ranges, derived, heads, ranges: plain, sources }
    }

    /// Whether facts, plain rules and free choices define the predicate, from others of its kind.
    pub fn is_range(&self, predicate: Signature) -> bool {
        self.ranges.contains(&predicate)
    }

    /// Whether no statement derives the predicate, so that its atoms can only come from another file.
    pub fn is_given(&self, predicate: Signature) -> bool {
        !self.heads.contains(&predicate)
    }

    pub fn has_source(&self, predicate: Signature, source: Source) -> bool {
        self.sources.contains(&(predicate, source))
    }

    /// Whether the predicate may depend on itself, in the rules for any statement.
    pub fn may_recurse(&self, predicate: Signature) -> bool {
        self.with_ranges.is_cyclic(Node::Predicate(predicate))
    }

    /// As `is_recursive`, for a predicate that the statement tests and could use as a range.
    pub fn is_recursive_if_used(&self, statement: usize, predicate: Signature) -> bool {
        self.with_ranges.mutual(Node::Statement(statement), Node::Predicate(predicate))
    }

    /// Whether two statements lie on a common positive cycle.
    pub fn are_mutual(&self, first: usize, second: usize) -> bool {
        self.positive.mutual(Node::Statement(first), Node::Statement(second))
    }

    pub fn derives(&self, statement: usize, predicate: Signature) -> bool {
        self.derived.contains(&(statement, predicate))
    }

    /// Whether a predicate in an antecedent of the statement depends, without `not`, on what the statement derives.
    pub fn is_recursive(&self, statement: usize, predicate: Signature) -> bool {
        self.positive.mutual(Node::Statement(statement), Node::Predicate(predicate))
    }
}
