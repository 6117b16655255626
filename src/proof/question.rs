//! The text of a question in SMT-LIB.
//!
//! Terms are a datatype. Besides the integers, `#inf`, `#sup` and the functions that a question names, it has infinitely many
//! others, so the terms of clingo are one of its models whatever the context names.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::language::{Declaration, Entry, Language, and, apply, implies, not, or, over_terms, parameters};
use crate::logic::{Store, order};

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
    pub(super) fn question(&self, store: &Store, axioms: &[&str], goal: &str, style: Style) -> String {
        let (mut used, mut known) = (BTreeSet::new(), BTreeSet::new());
        axioms.iter().chain([&goal]).for_each(|text| self.needed(text, &mut used));
        loop {
            let own = used.iter().flat_map(|&number| &self.entries[number].axioms);
            let due = own.filter(|(others, axiom)| {
                others.iter().all(|other| used.contains(other)) && known.insert(axiom.as_str())
            });
            let due = due.collect_vec();
            if due.is_empty() {
                break;
            }
            due.into_iter().for_each(|(_, axiom)| self.needed(axiom, &mut used));
        }
        let declarations = used.iter().map(|&number| self.declaration(number, style)).join("");
        let assertions = known.iter().chain(axioms).map(|axiom| format!("(assert {axiom})\n")).join("");
        let body = format!("{declarations}{assertions}{}", denial(goal));
        let body =
            if style == Style::KnownIntegers && body.contains(" Int)") { with_known_integers(&body) } else { body };
        format!("(set-logic ALL)\n{}{body}(check-sat)\n", self.prelude(store, &used, &body, style))
    }

    fn declaration(&self, number: usize, style: Style) -> String {
        let Entry { name, declaration, .. } = &self.entries[number];
        match declaration {
            Declaration::Constructor { .. } => String::new(),
            Declaration::Free(_) if let Some((other, arity)) = self.aliases.get(name) => {
                let variables = parameters("x", *arity);
                let binders = variables.iter().map(|variable| format!("({variable} Term)")).join(" ");
                format!("(define-fun {name} ({binders}) Bool {})\n", apply(other, &variables))
            }
            Declaration::Free(sorts) => format!("(declare-fun {name} {sorts})\n"),
            Declaration::Defined(arity, formula) => {
                let (variables, sorts) = (parameters("x", *arity), vec!["Term"; *arity].join(" "));
                let (binders, atom) =
                    (variables.iter().map(|variable| format!("({variable} Term)")).join(" "), apply(name, &variables));
                if style == Style::Triggers && *arity > 0 && formula != "true" {
                    let axiom = format!("(forall ({binders}) (! (= {atom} {formula}) :pattern ({atom})))");
                    return format!("(declare-fun {name} ({sorts}) Bool)\n(assert {axiom})\n");
                }
                if style != Style::Axioms || !(formula.contains("(exists ") || formula.contains("(forall ")) {
                    return format!("(define-fun {name} ({binders}) Bool {formula})\n");
                }

                let halves = [implies(&atom, formula), implies(formula, &atom)]
                    .map(|half| over_terms("forall", &variables, &half));
                format!("(declare-fun {name} ({sorts}) Bool)\n(assert {})\n", and(halves))
            }
        }
    }

    /// The datatype, and the operations that the rest of a question uses.
    fn prelude(&self, store: &Store, used: &BTreeSet<usize>, body: &str, style: Style) -> String {
        let has_minus = body.contains("(minus ") || body.contains("(negatable ");
        let constructor = |number: usize| match self.entries[number].declaration {
            Declaration::Constructor { sample, twin } => Some((&self.entries[number].name, sample, twin)),
            _ => None,
        };
        let twins = used.iter().filter(|_| has_minus).filter_map(|&number| constructor(number)?.2);
        let constructors = used.iter().copied().chain(twins).unique().filter_map(constructor).collect_vec();
        let fields = |name: &str, sample| parameters(&format!("{name}_"), store.arguments(sample).len());
        let cases = constructors.iter().map(|&(name, sample, _)| {
            format!(" ({name}{})", fields(name, sample).iter().map(|field| format!(" ({field} Term)")).join(""))
        });
        let mut text = format!(
            "(declare-datatypes ((Term 0)) (((number (value Int)) (infimum) (supremum) (other (other_id Int)){}{})))\n",
            if has_minus { " (negated (negated_id Int)) (text (text_id Int))" } else { "" },
            cases.format("")
        );
        if has_minus {
            let flips = constructors.iter().filter_map(|&(name, sample, twin)| {
                let arguments = fields(name, sample).iter().map(|field| format!("({field} a)")).collect_vec();
                Some((name.as_str(), apply(&self.entries[twin?].name, &arguments)))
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
            let negatable = or(flips.iter().map(|(name, _)| format!("((_ is {name}) a)")));
            text += &format!(
                "(define-fun minus ((a Term)) Term {minus})\n(define-fun negatable ((a Term)) Bool {negatable})\n"
            );
        }
        let operations = [
            ("(divide ", DIVIDE),
            ("(modulo ", MODULO),
            ("(less ", if style == Style::TotalOrder { ORDER } else { LESS }),
        ];
        text.extend(operations.into_iter().filter(|(call, _)| body.contains(call)).map(|(_, definition)| definition));
        let constants = constructors.iter().filter(|own| store.arguments(own.1).is_empty() && body.contains("(less "));
        let ascending = constants.sorted_by(|left, right| order(store, left.1, right.1)).tuple_windows();
        text.extend(ascending.map(|(low, high)| match style {
            Style::TotalOrder => format!("(assert (less {} {}))\n", low.0, high.0),
            _ => format!("(assert (< (rank {}) (rank {})))\n", low.0, high.0),
        }));
        text
    }
}

/// The binders of a quantifier whose list the text starts with, and the rest of the text.
fn binders(text: &str) -> Option<(Vec<(&str, &str)>, &str)> {
    let (list, rest) = text.strip_prefix("((")?.split_once(")) ")?;
    Some((list.split(") (").filter_map(|binder| binder.split_once(' ')).collect(), rest))
}

/// The denial of a goal. Its outer variables become constants, so that a model shows their values.
fn denial(goal: &str) -> String {
    let opened =
        goal.strip_prefix("(forall ").and_then(binders).and_then(|(own, rest)| Some((own, rest.strip_suffix(')')?)));
    let (variables, matrix) = opened.unwrap_or((Vec::new(), goal));
    let constants = variables.iter().map(|(name, sort)| format!("(declare-fun {name} () {sort})\n"));
    format!("{}(assert {})\n", constants.format(""), not(matrix))
}

/// The commands with each quantifier over integers restricted to `known` ones, which the constants are.
fn with_known_integers(commands: &str) -> String {
    let (mut text, mut rest, mut owes_bracket) = ("(declare-fun known (Int) Bool)\n".to_owned(), commands, Vec::new());
    while let Some(letter) = rest.chars().next() {
        let quantifiers = [("(forall ", "=>"), ("(exists ", "and")];
        let opened = quantifiers
            .into_iter()
            .find_map(|(start, connective)| Some((binders(rest.strip_prefix(start)?)?, connective)));
        if let Some(((variables, matrix), connective)) =
            opened.filter(|own| own.0.0.iter().any(|binder| binder.1 == "Int"))
        {
            let guard =
                and(variables.iter().filter(|binder| binder.1 == "Int").map(|(name, _)| format!("(known {name})")));
            text += &format!("{}({connective} {guard} ", &rest[..rest.len() - matrix.len()]);
            owes_bracket.push(true);
            rest = matrix;
            continue;
        }
        match letter {
            '(' => owes_bracket.push(false),
            ')' if owes_bracket.pop() == Some(true) => text.push(')'),
            _ => {}
        }
        text.push(letter);
        rest = &rest[letter.len_utf8()..];
    }
    let constants = commands.lines().filter_map(|line| line.strip_prefix("(declare-fun ")?.strip_suffix(" () Int)"));
    text + &constants.map(|name| format!("(assert (known {name}))\n")).join("")
}
