//! The text of a question in SMT-LIB.
//!
//! Terms are a datatype. Besides the integers, `#inf`, `#sup` and the functions that a question names, it has infinitely many
//! others, so the terms of clingo are one of its models whatever the context names.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::expression::{Bool, Extension, Head, Id, Node, Operation, SmtSort, Variable};
use super::language::{Declaration, Language};
use crate::logic::{Quantifier, Store, TermId, order};
use crate::stack::deep;

/// Division rounds toward zero.
const DIVIDE: &str = "(define-fun divide ((a Int) (b Int)) Int (ite (>= a 0) (div a b) (- (div (- a) b))))\n";
const MODULO: &str = "(define-fun modulo ((a Int) (b Int)) Int (ite (>= a 0) (mod a b) (- (mod (- a) b))))\n";
/// The other terms lie between the integers and `#sup`, in an order of which only totality is known.
const LESS: &str = "(declare-fun rank (Term) Real)\n(declare-fun ranked (Real) Term)
(assert (forall ((a Term)) (! (= (ranked (rank a)) a) :pattern ((rank a)))))
(define-fun less ((a Term) (b Term)) Bool (ite ((_ is number) a) (ite ((_ is number) b) (< (value a) (value b)) \
(distinct b infimum)) (ite ((_ is number) b) (= a infimum) (and (distinct a b) (distinct a supremum) (distinct b infimum) \
(or (= a infimum) (= b supremum) (< (rank a) (rank b)))))))\n";

/// Just that the order is total.
const ORDER: &str = "(declare-fun less (Term Term) Bool)
(assert (forall ((a Term) (b Term) (c Term)) (=> (and (less a b) (less b c)) (less a c))))
(assert (forall ((a Term) (b Term)) (! (= (less a b) (and (distinct a b) (not (less b a)))) :pattern ((less a b)))))\n";

/// How a question is put. Each way settles some that the others do not.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// Definitions are written out.
    Macros,
    /// Those with a quantifier are axioms.
    Axioms,
    /// All are, so that a lemma about a defined relation applies wherever that stands.
    Triggers,
    /// As `Macros`, and of the order only its axioms are known.
    TotalOrder,
    /// As `Macros`, and integer variables range over a set of which only some members are known. The prover then tries
    /// those, where arithmetic alone gives it no term to try.
    KnownIntegers,
}

impl Language {
    /// The question whether the axioms are consistent with the negation of the goal.
    pub(in crate::smt) fn question(&self, store: &Store, axioms: &[&Bool], goal: &Bool, style: Style) -> String {
        let (used, known) = self.with_their_axioms(axioms.iter().copied().chain([goal]));
        let mut printer = Printer { language: self, style, operations: FxHashSet::default(), has_guards: false };
        let declarations = used.iter().map(|&id| printer.declaration(id)).join("");
        let known = known.into_iter().map(|axiom| printer.text(axiom)).sorted().collect_vec();
        let axioms = known.into_iter().chain(axioms.iter().map(|axiom| printer.text(axiom)));
        let assertions = axioms.map(|axiom| format!("(assert {axiom})\n")).join("");
        // The goal's outer variables become constants, so that a model shows their values.
        let (variables, matrix) = goal.opened();
        let constants = variables.iter().map(|Variable { name, sort }| format!("(declare-fun {name} () {sort:?})\n"));
        let mut body =
            format!("{declarations}{assertions}{}(assert {})\n", constants.format(""), printer.text(&!matrix));
        if printer.has_guards {
            let is_integer = |&&id: &&Id| matches!(&self.entry(id).declaration, Declaration::Free { arguments, result: SmtSort::Int } if arguments.is_empty());
            let declared = used.iter().filter(is_integer).map(|&id| self.entry(id).name.as_str());
            let opened =
                variables.iter().filter(|variable| variable.sort == SmtSort::Int).map(|variable| &*variable.name);
            let known = declared.chain(opened).map(|name| format!("(assert (known {name}))\n"));
            body = format!("(declare-fun known (Int) Bool)\n{body}{}", known.format(""));
        }
        format!("(set-logic ALL)\n{}{body}(check-sat)\n", printer.prelude(store, &used))
    }

    /// What some formulas need, and the axioms that come with that.
    fn with_their_axioms<'a>(&self, formulas: impl Iterator<Item = &'a Bool>) -> (BTreeSet<Id>, FxHashSet<&Bool>) {
        let (mut used, mut known) = (BTreeSet::new(), FxHashSet::default());
        formulas.for_each(|formula| self.needed(formula, &mut used));
        loop {
            let axioms = used.iter().flat_map(|&id| &self.entry(id).axioms);
            let due = axioms.filter(|(others, axiom)| others.iter().all(|id| used.contains(id)) && known.insert(axiom));
            let due = due.collect_vec();
            if due.is_empty() {
                return (used, known);
            }
            due.into_iter().for_each(|(_, axiom)| self.needed(axiom, &mut used));
        }
    }
}

struct Printer<'a> {
    language: &'a Language,
    style: Style,
    /// Those that have been printed so far.
    operations: FxHashSet<Operation>,
    /// Whether some variable has been restricted to the known integers.
    has_guards: bool,
}

fn binders(variables: &[Variable]) -> String {
    variables.iter().map(|Variable { name, sort }| format!("({name} {sort:?})")).join(" ")
}

fn applied(function: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { function.to_owned() } else { format!("({function} {})", arguments.join(" ")) }
}

/// A constructor of the datatype.
struct Constructor<'a> {
    name: &'a str,
    sample: TermId,
    twin: Option<Id>,
}

impl Constructor<'_> {
    fn fields(&self, store: &Store) -> impl Iterator<Item = String> {
        (0..store.arguments(self.sample).len()).map(|place| format!("{}_{place}", self.name))
    }
}

impl Printer<'_> {
    fn text(&mut self, formula: &Bool) -> String {
        let mut text = String::new();
        self.write(&formula.0, &mut text);
        text
    }

    fn write(&mut self, Node { head, arguments }: &Node, text: &mut String) {
        let name = |id: Id| &self.language.entry(id).name;
        let mut brackets = usize::from(!arguments.is_empty());
        text.extend(std::iter::repeat_n('(', brackets));
        match head {
            Head::Constant(value) => *text += &value.to_string(),
            Head::Numeral(value) => *text += &value.to_string(),
            Head::Variable(variable) => *text += &variable.name,
            Head::Builtin(function) => *text += function,
            Head::Declared(id) => *text += name(*id),
            Head::Is(id) => *text += &format!("(_ is {})", name(*id)),
            Head::Field(id, place) => *text += &format!("{}_{place}", name(*id)),
            Head::Operation(operation) => {
                self.operations.insert(*operation);
                *text += &format!("{operation:?}").to_lowercase();
            }
            Head::Quantifier(quantifier, variables) => {
                let (word, connective) =
                    if *quantifier == Quantifier::ForAll { ("forall", "=>") } else { ("exists", "and") };
                *text += &format!("{word} ({})", binders(variables));
                let integers = variables.iter().filter(|variable| variable.sort == SmtSort::Int);
                let guards = integers.map(|variable| format!("(known {})", variable.name)).collect_vec();
                if self.style == Style::KnownIntegers && !guards.is_empty() {
                    let guard = if let [only] = &guards[..] { only.clone() } else { applied("and", &guards) };
                    *text += &format!(" ({connective} {guard}");
                    (self.has_guards, brackets) = (true, brackets + 1);
                }
            }
        }
        for argument in arguments {
            text.push(' ');
            deep(|| self.write(argument, text));
        }
        text.extend(std::iter::repeat_n(')', brackets));
    }

    fn declaration(&mut self, id: Id) -> String {
        let entry = self.language.entry(id);
        let name = &entry.name;
        match &entry.declaration {
            Declaration::Constructor { .. } => String::new(),
            Declaration::Free { .. } if let Some(other) = self.language.aliases.get(&id) => {
                format!(
                    "(define-fun {name} ({}) Bool {})\n",
                    binders(&other.parameters()),
                    self.text(&other.of_parameters())
                )
            }
            Declaration::Free { arguments, result } => {
                format!("(declare-fun {name} ({:?}) {result:?})\n", arguments.iter().format(" "))
            }
            Declaration::Defined { arity, formula } => self.definition(Extension { id, arity: *arity }, formula),
        }
    }

    fn definition(&mut self, relation: Extension, formula: &Bool) -> String {
        let (name, variables, atom) =
            (&self.language.entry(relation.id).name, relation.parameters(), relation.of_parameters());
        let axiom = match self.style {
            Style::Triggers if relation.arity > 0 && !formula.is_true() => {
                let (equation, pattern) = (self.text(&atom.iff(formula)), self.text(&atom));
                format!("(forall ({}) (! {equation} :pattern ({pattern})))", binders(&variables))
            }
            Style::Axioms if formula.has_quantifier() => {
                let halves = [atom.implies(formula), formula.implies(&atom)];
                self.text(&Bool::all(halves.map(|half| Bool::for_all(&variables, half))))
            }
            _ => return format!("(define-fun {name} ({}) Bool {})\n", binders(&variables), self.text(formula)),
        };
        format!("(declare-fun {name} ({}) Bool)\n(assert {axiom})\n", vec!["Term"; relation.arity].join(" "))
    }

    fn constructor(&self, id: Id) -> Option<Constructor<'_>> {
        let entry = self.language.entry(id);
        let Declaration::Constructor { sample, twin } = entry.declaration else { return None };
        Some(Constructor { name: &entry.name, sample, twin })
    }

    /// The datatype, and the operations that have been printed.
    fn prelude(&self, store: &Store, used: &BTreeSet<Id>) -> String {
        let has = |operation| self.operations.contains(&operation);
        let has_minus = has(Operation::Minus) || has(Operation::Negatable);
        let mut ids = used.iter().copied().collect_vec();
        if has_minus {
            ids.extend(used.iter().filter_map(|&id| self.constructor(id)?.twin));
        }
        let constructors = ids.into_iter().unique().filter_map(|id| self.constructor(id)).collect_vec();
        let cases = constructors.iter().map(|constructor| {
            format!(
                " ({}{})",
                constructor.name,
                constructor.fields(store).map(|field| format!(" ({field} Term)")).join("")
            )
        });
        let mut text = format!(
            "(declare-datatypes ((Term 0)) (((number (value Int)) (infimum) (supremum) (other (other_id Int)){}{})))\n",
            if has_minus { " (negated (negated_id Int)) (text (text_id Int))" } else { "" },
            cases.format("")
        );
        if has_minus {
            text += &self.minus(store, &constructors);
        }
        let order_of_terms = if self.style == Style::TotalOrder { ORDER } else { LESS };
        let definitions = [(Operation::Divide, DIVIDE), (Operation::Modulo, MODULO), (Operation::Less, order_of_terms)];
        text.extend(definitions.into_iter().filter(|&(operation, _)| has(operation)).map(|(_, definition)| definition));
        if has(Operation::Less) {
            let constants = constructors.iter().filter(|constructor| store.arguments(constructor.sample).is_empty());
            let ascending = constants.sorted_by(|left, right| order(store, left.sample, right.sample));
            text.extend(ascending.tuple_windows().map(|(low, high)| match self.style {
                Style::TotalOrder => format!("(assert (less {} {}))\n", low.name, high.name),
                _ => format!("(assert (< (rank {}) (rank {})))\n", low.name, high.name),
            }));
        }
        text
    }

    /// The definitions of the opposite of a term, and of having one.
    fn minus(&self, store: &Store, constructors: &[Constructor]) -> String {
        let flips = constructors.iter().filter_map(|constructor| {
            let arguments = constructor.fields(store).map(|field| format!("({field} a)")).collect_vec();
            Some((constructor.name, applied(&self.language.entry(constructor.twin?).name, &arguments)))
        });
        let others = [
            ("number", "(number (- (value a)))"),
            ("other", "(negated (other_id a))"),
            ("negated", "(other (negated_id a))"),
        ];
        let flips = flips.chain(others.map(|(name, flipped)| (name, flipped.to_owned()))).collect_vec();
        let minus = flips
            .iter()
            .fold("a".to_owned(), |rest, (name, flipped)| format!("(ite ((_ is {name}) a) {flipped} {rest})"));
        let negatable = applied("or", &flips.iter().map(|(name, _)| format!("((_ is {name}) a)")).collect_vec());
        format!("(define-fun minus ((a Term)) Term {minus})\n(define-fun negatable ((a Term)) Bool {negatable})\n")
    }
}
