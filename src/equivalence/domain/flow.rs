//! Follows values through the rules. Arguments and variables that pass values to each other unchanged are of one class.
//!
//! The analysis only chooses what is searched. A value that it misses makes no verdict wrong.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::equivalence::problem::{Evaluated, Problem};
use crate::logic::{
    Flags, Formula, FormulaId, Function, Relation, Signature, Store, Symbol, Term, TermId, Unary, linear, root,
};
use crate::stack::deep;
use crate::tuning;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Holder {
    /// Of a predicate or a function.
    Argument(Signature, usize),
    /// A variable of the statement with this number.
    Variable(usize, TermId),
    /// A constant whose value is open.
    Constant(Symbol),
    /// The weights, and the priorities, of all objectives.
    Objective(usize),
    /// The value at which some terms are compared.
    Meeting(usize),
}

impl Holder {
    pub fn argument(function: Signature, place: usize) -> Holder {
        Holder::Argument(Signature { negative: false, ..function }, place)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Finding {
    Value(TermId),
    /// An integer at which some test may come out otherwise.
    Threshold(i32),
    /// What a sum comes to with some of its fixed weights.
    Weight(i32),
    /// Arithmetic, an order or a weight, which treat negative integers and symbols apart.
    Number,
    /// A minus sign, which has a value for numbers and functions, but not for strings.
    Minus,
    /// A symbol or a string in an order.
    Bound(TermId),
    /// A function term with variables.
    Pattern(TermId),
}

/// Whether a finding stems from a statement that only one side has. Those matter most.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Origin {
    #[default]
    Differing,
    Shared,
}

/// The values of `to` are those of `from`, times the factor, plus the offset.
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub factor: i32,
    pub offset: i32,
}

/// The class of a count, and those of the variables whose values it counts.
pub struct Count {
    pub total: usize,
    pub counted: Vec<usize>,
    /// What each tuple adds.
    pub weight: i32,
}

#[derive(Default)]
pub struct Flow {
    classes: FxHashMap<Holder, usize>,
    pub findings: FxHashMap<usize, Vec<(Origin, Finding)>>,
    pub edges: Vec<Edge>,
    pub counts: Vec<Count>,
}

impl Flow {
    pub fn new(store: &Store, problem: &Problem, statements: &[Evaluated]) -> Flow {
        let (flow, links, findings) = Default::default();
        let mut reader = Reader { store, problem, flow, links, findings, statement: 0, origin: Origin::default() };
        for (number, statement) in statements.iter().enumerate() {
            reader.statement = number;
            reader.origin = if statement.differs { Origin::Differing } else { Origin::Shared };
            store.walk(statement.core, |node| {
                reader.read(node);
                true
            });
        }
        let Reader { mut flow, links, findings, .. } = reader;
        let mut classes = UnionFind::<usize>::new(flow.classes.len());
        links.iter().for_each(|&[first, second]| _ = classes.union(first, second));
        let numbers = flow.edges.iter_mut().flat_map(|edge| [&mut edge.from, &mut edge.to]);
        let counts = flow.counts.iter_mut().flat_map(|count| count.counted.iter_mut().chain([&mut count.total]));
        numbers.chain(counts).chain(flow.classes.values_mut()).for_each(|number| *number = classes.find_mut(*number));
        flow.edges.retain(|edge| edge.from != edge.to);
        let findings =
            findings.into_iter().map(|(holder, origin, finding)| (classes.find_mut(holder), (origin, finding)));
        let findings =
            findings.sorted_by_key(|(_, (origin, _))| *origin).unique_by(|&(class, (_, finding))| (class, finding));
        flow.findings = findings.into_group_map().into_iter().collect();
        flow
    }

    pub fn class(&self, holder: Holder) -> Option<usize> {
        self.classes.get(&holder).copied()
    }

    /// Whether the values of a class are operands, or are made by an operation.
    pub fn is_computed_with(&self, class: usize) -> bool {
        let is_numeric =
            |(_, finding): &(Origin, Finding)| matches!(finding, Finding::Threshold(_) | Finding::Weight(_));
        self.edges.iter().any(|edge| edge.from == class || edge.to == class)
            || self.findings(class).iter().any(is_numeric)
    }

    pub fn findings(&self, class: usize) -> &[(Origin, Finding)] {
        self.findings.get(&class).map_or(&[], Vec::as_slice)
    }
}

struct Reader<'a> {
    store: &'a Store,
    problem: &'a Problem,
    flow: Flow,
    links: Vec<[usize; 2]>,
    findings: Vec<(usize, Origin, Finding)>,
    statement: usize,
    origin: Origin,
}

impl Reader<'_> {
    fn number(&mut self, holder: Holder) -> usize {
        let next = self.flow.classes.len();
        *self.flow.classes.entry(holder).or_insert(next)
    }

    fn meeting(&mut self) -> usize {
        self.number(Holder::Meeting(self.flow.classes.len()))
    }

    fn note(&mut self, holder: usize, finding: Finding) {
        self.findings.push((holder, self.origin, finding));
    }

    /// The holder that a variable or an open constant is.
    fn unknown(&mut self, term: TermId) -> Option<usize> {
        match self.store.signature(term) {
            Some(constant) if constant.arity == 0 && self.problem.is_open(constant.name) => {
                Some(self.number(Holder::Constant(constant.name)))
            }
            _ => self.store.as_variable(term).map(|_| self.number(Holder::Variable(self.statement, term))),
        }
    }

    fn arguments(&mut self, term: TermId) {
        let store = self.store;
        for (function, (place, &argument)) in
            store.signature(term).into_iter().cartesian_product(store.arguments(term).iter().enumerate())
        {
            let holder = self.number(Holder::argument(function, place));
            self.note_minus(holder, argument);
            deep(|| self.meet(holder, argument));
        }
    }

    /// Notes a minus sign on what need not be a number, where the holder has the term's value.
    fn note_minus(&mut self, holder: usize, mut term: TermId) {
        while let (Term::Unary(Unary::Minus), &[operand]) = (self.store.term(term), self.store.arguments(term)) {
            self.note(holder, Finding::Minus);
            if let Some(unknown) = self.unknown(operand) {
                self.note(unknown, Finding::Minus);
            }
            term = operand;
        }
    }

    /// Notes that the holder may have the value of the term.
    fn meet(&mut self, holder: usize, term: TermId) {
        let store = self.store;
        if let Some(unknown) = self.unknown(term) {
            return self.links.push([holder, unknown]);
        }
        match store.term(term) {
            Term::Anonymous => {}
            Term::Pool => store.arguments(term).iter().for_each(|&case| deep(|| self.meet(holder, case))),
            Term::Interval => store.arguments(term).iter().for_each(|&end| deep(|| self.measure(holder, end))),
            Term::Unary(_) | Term::Binary(_) | Term::External(_) => self.compute(holder, term),
            _ => {
                let is_fixed = store.is_value(term) && !self.problem.has_open_constant(store, term);
                self.note(holder, if is_fixed { Finding::Value(term) } else { Finding::Pattern(term) });
                self.arguments(term);
            }
        }
    }

    /// As `meet`, where the size of the value matters.
    fn measure(&mut self, holder: usize, term: TermId) {
        self.note(holder, Finding::Number);
        match self.store.as_integer(term) {
            Some(value) => self.note(holder, Finding::Threshold(value)),
            None => self.meet(holder, term),
        }
    }

    fn compute(&mut self, holder: usize, operation: TermId) {
        self.note(holder, Finding::Number);
        let linear = linear(self.store, operation);
        if let Some((from, factor, offset)) =
            linear.and_then(|(variable, factor, offset)| Some((self.unknown(variable)?, factor, offset)))
        {
            self.note(from, Finding::Number);
            return self.flow.edges.push(Edge { from, to: holder, factor, offset });
        }
        self.store.arguments(operation).iter().for_each(|&operand| deep(|| self.measure(holder, operand)));
    }

    fn compare(&mut self, relation: Relation, sides: [TermId; 2]) {
        let (store, holder) = (self.store, self.meeting());
        for side in sides {
            self.meet(holder, side);
            self.note_minus(holder, side);
            if matches!(relation, Relation::Equal | Relation::Unequal) {
                continue;
            }
            if store.as_integer(side).is_some() {
                self.measure(holder, side);
            } else if store.is_value(side) && !self.problem.has_open_constant(store, side) {
                self.note(holder, Finding::Bound(side));
            }
        }
        if !matches!(relation, Relation::Equal | Relation::Unequal) {
            self.note(holder, Finding::Number);
        }
        let variables = sides.iter().flat_map(|&side| store.term_variables(side)).unique();
        let computes = sides.iter().any(|&side| store.term_has(side, Flags::ARITHMETIC));
        if !computes {
            return;
        }
        let Some(variable) = variables.exactly_one().ok().and_then(|variable| self.unknown(variable)) else {
            return;
        };
        if let Some(root) = root(store, sides[0], sides[1]) {
            return self.note(variable, Finding::Threshold(root));
        }
        let outcome = |at| Some(relation.holds(value(store, sides[0], at)?.cmp(&value(store, sides[1], at)?)));
        let is_small = sides.iter().all(|&side| store.term_depth(side) <= 8);
        if !is_small {
            return;
        }
        for direction in [1, -1] {
            let turns = (1..=tuning::TRIED_INTEGERS)
                .map(|step| step * direction)
                .filter(|&at| outcome(at) != outcome(at - direction));
            turns.take(if direction > 0 { 2 } else { 1 }).for_each(|at| self.note(variable, Finding::Threshold(at)));
        }
    }

    fn aggregate(&mut self, function: Function, node: FormulaId) {
        let (store, total) = (self.store, self.meeting());
        let (bounds, elements) = store.bounds_and_elements(node);
        bounds.into_iter().flat_map(|bound| store.kind(bound).terms()).for_each(|term| self.measure(total, term));
        let mut weights = Vec::new();
        for element in elements {
            let tuple =
                store.kind(element).terms().iter().flat_map(|&tuple| store.arguments(tuple)).copied().collect_vec();
            // An instance whose tuple has no value is not counted.
            for &term in tuple.iter().filter(|&&term| store.term_has(term, Flags::ARITHMETIC | Flags::INTERVAL)) {
                let holder = self.meeting();
                self.meet(holder, term);
            }
            let counted = match function {
                Function::Set => {
                    store.parts(element).iter().take(1).flat_map(|&literal| store.all_variables(literal)).collect_vec()
                }
                _ => tuple.iter().flat_map(|&term| store.term_variables(term)).collect(),
            };
            let weight = match (function, tuple.first()) {
                (Function::Set | Function::Count, _) => Some(1),
                (Function::Sum | Function::SumPlus, Some(&weight)) if let Some(weight) = store.as_integer(weight) => {
                    weights.push(weight);
                    Some(weight)
                }
                (_, weight) => {
                    weight.into_iter().for_each(|&weight| self.measure(total, weight));
                    None
                }
            };
            let counted = counted.into_iter().unique().filter(|&variable| store.is_local(variable));
            let counted = counted.filter_map(|variable| self.unknown(variable)).collect();
            self.flow.counts.extend(weight.filter(|&weight| weight != 0).map(|weight| Count {
                total,
                counted,
                weight,
            }));
        }
        let some = weights
            .iter()
            .copied()
            .take(4)
            .powerset()
            .chain([weights.clone()])
            .chain(weights.iter().map(|&weight| vec![weight]));
        let sums = some.filter(|some| !some.is_empty()).map(|some| some.into_iter().fold(0, i32::saturating_add));
        sums.for_each(|sum| self.note(total, Finding::Weight(sum)));
    }

    fn read(&mut self, node: FormulaId) {
        let store = self.store;
        match store.kind(node) {
            Formula::Atom(_) if self.problem.is_theory_atom(store, node) => {}
            Formula::Atom(tuple) if store.is_costing(node) => {
                for (place, &number) in store.arguments(tuple).iter().take(2).enumerate() {
                    let holder = self.number(Holder::Objective(place));
                    self.measure(holder, number);
                }
            }
            Formula::Atom(pool) if store.term(pool) == Term::Pool => {
                store.arguments(pool).iter().for_each(|&atom| self.arguments(atom))
            }
            Formula::Atom(atom) => self.arguments(atom),
            Formula::Compare(relation, left, right) => self.compare(relation, [left, right]),
            Formula::Defined(term) => {
                let unknowns =
                    store.term_variables(term).into_iter().filter_map(|variable| self.unknown(variable)).collect_vec();
                unknowns.into_iter().for_each(|holder| self.note(holder, Finding::Number));
            }
            Formula::Aggregate(function, _) => self.aggregate(function, node),
            _ => {}
        }
    }
}

/// The value of a term when its one variable is `at`.
fn value(store: &Store, term: TermId, at: i32) -> Option<i32> {
    let wide = match (store.term(term), store.arguments(term)) {
        (Term::Integer(value), _) => return Some(value),
        (Term::Variable(_), _) => return Some(at),
        (Term::Unary(operator), &[operand]) => Unary::apply(operator, value(store, operand, at)?),
        (Term::Binary(operator), &[left, right]) => {
            operator.apply(value(store, left, at)?, value(store, right, at)?)?
        }
        _ => return None,
    };
    wide.try_into().ok()
}
