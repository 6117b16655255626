//! For each argument of an input, its critical values: those that the programs can tell apart.

use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::flow::{Finding, Flow, Holder, Origin};
use crate::equivalence::problem::Problem;
use crate::logic::{Store, Term, TermId};
use crate::tuning;

/// Why an integer matters, most pressing first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reason {
    /// A test may come out otherwise near it.
    Threshold(Origin),
    /// It is a weight, or a sum of some.
    Weight(Origin),
    /// An operation turns it into 0 or 1, or the other way, so that it meets the integers of other arguments.
    Link,
    /// It is a constant among numbers.
    Constant,
}

pub struct Critical {
    pub flow: Flow,
    integers: FxHashMap<usize, Vec<(Reason, i32)>>,
    /// A symbol that neither side has.
    pub symbol: TermId,
    /// A value without an opposite.
    string: TermId,
}

impl Critical {
    pub fn new(store: &mut Store, flow: Flow) -> Critical {
        let mut pending = Vec::new();
        for (&class, findings) in flow.findings.iter().sorted_by_key(|entry| entry.0) {
            let is_number = findings.iter().any(|(_, finding)| *finding == Finding::Number);
            pending.extend(findings.iter().filter_map(|&(origin, finding)| match finding {
                Finding::Threshold(value) => Some((Reason::Threshold(origin), class, value)),
                Finding::Weight(value) => Some((Reason::Weight(origin), class, value)),
                Finding::Value(value) if is_number => Some((Reason::Constant, class, store.as_integer(value)?)),
                _ => None,
            }));
        }
        let ends = flow.edges.iter().flat_map(|edge| [(edge.from, edge), (edge.to, edge)]).into_group_map();
        pending.extend(ends.keys().sorted().flat_map(|&class| [0, 1].map(|value| (Reason::Link, class, value))));
        pending.sort_by_key(|entry| entry.0);
        let (mut integers, mut seen, mut followed) = (FxHashMap::<_, Vec<_>>::default(), FxHashSet::default(), 0);
        for (reason, class, value) in pending {
            let mut paths = VecDeque::from([(vec![class], class, value)]);
            while let Some((path, class, value)) = paths.pop_front() {
                // Arithmetic on the ends of clingo's integers would overflow.
                if value.unsigned_abs() >= 1 << 30 || !seen.insert((class, value)) {
                    continue;
                }
                integers.entry(class).or_default().push((reason, value));
                if path.len() > tuning::THRESHOLD_HOPS {
                    continue;
                }
                for edge in ends.get(&class).into_iter().flatten() {
                    let (next, image) = match edge.from == class {
                        true => (
                            edge.to,
                            value.checked_mul(edge.factor).and_then(|product| product.checked_add(edge.offset)),
                        ),
                        false => (
                            edge.from,
                            value.checked_sub(edge.offset).and_then(|product| product.checked_div(edge.factor)),
                        ),
                    };
                    if let Some(image) = image
                        && !path.contains(&next)
                        && followed < tuning::FOLLOWED_THRESHOLDS
                    {
                        followed += 1;
                        paths.push_back(([&path[..], &[next]].concat(), next, image));
                    }
                }
            }
        }
        let (symbol, text) = (store.unused_constant("other"), store.symbol("other"));
        Critical { flow, integers, symbol, string: store.add_term(Term::Text(text), &[]) }
    }

    fn integers(&self, holder: Holder) -> &[(Reason, i32)] {
        self.flow.class(holder).and_then(|class| self.integers.get(&class)).map_or(&[], Vec::as_slice)
    }

    fn findings(&self, holder: Holder) -> &[(Origin, Finding)] {
        self.flow.class(holder).map_or(&[], |class| self.flow.findings(class))
    }

    /// The constants that it meets.
    pub fn constants(&self, holder: Holder) -> Vec<TermId> {
        let value =
            |(_, finding): &(Origin, Finding)| if let Finding::Value(value) = *finding { Some(value) } else { None };
        self.findings(holder).iter().filter_map(value).collect()
    }

    /// A value without an opposite, if it meets a minus sign.
    pub fn without_opposite(&self, holder: Holder) -> Option<TermId> {
        self.findings(holder).iter().any(|&(_, finding)| finding == Finding::Minus).then_some(self.string)
    }

    /// The integers at which a statement that only one side has may come out otherwise.
    pub fn differing_thresholds(&self, holder: Holder) -> Vec<i32> {
        let thresholds =
            self.integers(holder).iter().filter(|&&(reason, _)| reason == Reason::Threshold(Origin::Differing));
        thresholds.map(|&(_, value)| value).collect()
    }

    /// Its critical values, those that matter most first.
    pub fn values(&self, store: &mut Store, problem: &Problem, holder: Holder) -> Vec<TermId> {
        self.values_within(store, problem, holder, tuning::PATTERN_DEPTH)
    }

    fn values_within(&self, store: &mut Store, problem: &Problem, holder: Holder, depth: usize) -> Vec<TermId> {
        let near = |store: &mut Store, wanted: Reason| {
            let integers =
                self.integers(holder).iter().filter(|&&(reason, _)| reason == wanted).take(tuning::CRITICAL_VALUES);
            let shifts = if wanted == Reason::Link { &[0][..] } else { &[0, 1, -1] };
            integers.cartesian_product(shifts).map(|(&(_, value), shift)| store.integer(value + shift)).collect_vec()
        };
        let mut values = Vec::new();
        for origin in [Origin::Differing, Origin::Shared] {
            values
                .extend([Reason::Threshold(origin), Reason::Weight(origin)].map(|reason| near(store, reason)).concat());
            for &(_, finding) in
                self.findings(holder).iter().filter(|&&(source, _)| source == origin).take(4 * tuning::CRITICAL_VALUES)
            {
                match finding {
                    Finding::Value(value) if origin == Origin::Differing => values.push(value),
                    Finding::Number => values.extend([store.integer(-1), self.symbol]),
                    Finding::Minus => values.push(self.string),
                    Finding::Bound(bound) => values.extend(just_after(store, bound)),
                    Finding::Pattern(pattern) if depth > 0 && values.len() < tuning::CRITICAL_VALUES => {
                        values.extend(self.instances(store, problem, pattern, depth - 1))
                    }
                    _ => {}
                }
            }
        }
        values.extend(near(store, Reason::Link));
        let room = tuning::NEIGHBOURING_VALUES.saturating_sub(values.iter().unique().count());
        values.extend(near(store, Reason::Constant).into_iter().take(room));
        values.into_iter().unique().take(tuning::CRITICAL_VALUES).collect()
    }

    fn instances(&self, store: &mut Store, problem: &Problem, pattern: TermId, depth: usize) -> Vec<TermId> {
        let template = Template::new(store, problem, pattern);
        let lists = template.holders.iter().map(|&(_, holder)| {
            let plain = [0, 1].map(|value| store.integer(value));
            plain.into_iter().chain(self.values_within(store, problem, holder, depth)).unique().collect_vec()
        });
        let lists = lists.collect_vec();
        combinations(&lists, tuning::NEIGHBOURING_VALUES)
            .iter()
            .take(tuning::CRITICAL_VALUES)
            .map(|values| template.instance(store, values))
            .collect()
    }

    /// The smallest size of domain in which the counts over the `ranging` classes can pass the bounds that the sides
    /// differ in.
    pub fn size_for_counts(&self, ranging: &FxHashSet<usize>) -> usize {
        let sizes = self.flow.counts.iter().filter_map(|count| {
            let arity = count.counted.iter().filter(|class| ranging.contains(class)).count() as u32;
            let thresholds = self.integers.get(&count.total)?.iter();
            let bounds = thresholds.filter(|&&(reason, _)| reason == Reason::Threshold(Origin::Differing));
            let tuples =
                usize::try_from(bounds.filter_map(|&(_, bound)| bound.checked_div(count.weight)).max()?).ok()?;
            match arity {
                0 => None,
                1 => Some(tuples + 1),
                _ => (1..).find(|size: &usize| size.saturating_pow(arity) > tuples),
            }
        });
        sizes.max().unwrap_or(0)
    }
}

/// A symbol or a string that comes soon after this one in clingo's order.
fn just_after(store: &mut Store, value: TermId) -> Option<TermId> {
    let later = |store: &mut Store, name| store.symbol(&format!("{}0", store.name(name)));
    let kind = match store.term(value) {
        Term::Text(text) => Term::Text(later(store, text)),
        Term::Function { name, negative } if store.as_constant(value).is_some() => {
            Term::Function { name: later(store, name), negative }
        }
        _ => return None,
    };
    Some(store.add_term(kind, &[]))
}

/// A term with variables, each of which takes the values of the argument that it is.
pub struct Template {
    term: TermId,
    pub holders: Vec<(TermId, Holder)>,
}

impl Template {
    /// The term with a variable for each operation, `_` and open constant.
    pub fn new(store: &mut Store, problem: &Problem, term: TermId) -> Template {
        let opened = store.map_term(term, &mut |store, part| {
            let is_open =
                store.signature(part).is_some_and(|function| function.arity == 0 && problem.is_open(function.name));
            (is_open && part != term).then(|| store.fresh_variable("X"))
        });
        let (term, mut holders) = (store.generalised(opened), Vec::new());
        store.walk_term(term, |part| {
            let arguments = store
                .arguments(part)
                .iter()
                .enumerate()
                .filter(|(_, argument)| store.as_variable(**argument).is_some());
            let function = store.signature(part);
            holders.extend(
                arguments.filter_map(|(place, &argument)| Some((argument, Holder::argument(function?, place)))),
            );
            true
        });
        Template { term, holders: holders.into_iter().unique_by(|holder| holder.0).collect() }
    }

    /// The same for two templates that differ only in their variables' names.
    pub fn shape(&self, store: &mut Store) -> TermId {
        let names = (0..self.holders.len()).map(|number| store.variable(&format!("#{number}"))).collect_vec();
        self.instance(store, &names)
    }

    pub fn instance(&self, store: &mut Store, values: &[TermId]) -> TermId {
        let variables = self.holders.iter().map(|holder| holder.0);
        if let Some(function) = store.signature(self.term)
            && variables.clone().eq(store.arguments(self.term).iter().copied())
        {
            return store.instance(function, values);
        }
        store.substitute_term(self.term, &variables.zip(values.iter().copied()).collect())
    }
}

/// Lists with one value for each argument: about `most` that combine the first values in all ways, and those in which
/// one argument has any value while all others have their first, second, third or last.
pub fn combinations(arguments: &[Vec<TermId>], most: usize) -> Vec<Vec<TermId>> {
    if arguments.iter().any(Vec::is_empty) {
        return Vec::new();
    }
    let count =
        |length: usize| arguments.iter().fold(1, |count: usize, values| count.saturating_mul(values.len().min(length)));
    let longest = arguments.iter().map(Vec::len).max().unwrap_or(0);
    let length = (1..=longest).take_while(|&length| count(length) <= most).last().unwrap_or(1);
    let dense = arguments.iter().map(|values| values.iter().copied().take(length)).multi_cartesian_product();
    let varied =
        arguments.iter().enumerate().flat_map(|(place, values)| values.iter().map(move |&value| (place, value)));
    let sparse = varied.cartesian_product([0, 1, 2, usize::MAX]).map(|((place, value), base)| {
        let others = arguments.iter().map(|values| values[base.min(values.len() - 1)]);
        others.enumerate().map(|(other, base)| if other == place { value } else { base }).collect()
    });
    dense.chain(sparse).unique().collect()
}
