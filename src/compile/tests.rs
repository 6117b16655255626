//! What each pass does to a small statement.

use super::*;
use crate::emit::Target;
use crate::load::for_tests::theory;
use crate::logic::formula_text;

/// The text with `p1`, `p2` and so on for the new predicates.
fn readable(store: &Store, mut text: String, names: impl Iterator<Item = crate::logic::Symbol>) -> String {
    let names = names
        .map(|name| store.name(name))
        .filter(|name| text.contains(name))
        .sorted_by_key(|name| text.find(name))
        .collect_vec();
    for (name, number) in names.into_iter().zip(1..) {
        text = text.replace(name, &format!("p{number}"));
    }
    text.trim_end().replace('\n', " ")
}

/// The matrices of the last statement after the quantifiers have gone, and after naming.
fn matrices(source: &str, options: TranslateOptions) -> [String; 2] {
    let store = &mut Store::default();
    let theory = theory(store, source);
    let forms = negation::normal_forms(store, &theory, &options, &Default::default(), &Log::silent()).unwrap();
    let Some(&Form::Normal(normal)) = forms.last() else { panic!("{source}") };
    let (names, clausifier) = (&mut Names::new(&theory, &options), &mut Clausifier::new(&options));
    let site = Site {
        statement: forms.len() - 1,
        part: None,
        has_quantifier: store.has(forms[forms.len() - 1].formula(), crate::logic::Flags::QUANTIFIER),
        options: &options,
        modules: None,
        all_modules: None,
        recursion: &Recursion::new(&forms),
    };
    let placed = quantifiers::eliminate(store, names, clausifier, site, normal).unwrap().0;
    let named = naming::name_subformulas(store, names, clausifier, site, placed.clone()).unwrap();
    [placed, named].map(|all| {
        readable(store, all.iter().map(|own| formula_text(store, own.formula(), 999) + ". ").collect(), names.symbols())
    })
}

fn program(source: &str, change: impl FnOnce(&mut TranslateOptions)) -> Result<String> {
    let (store, mut options) = (&mut Store::default(), TranslateOptions { show: false, ..TranslateOptions::default() });
    change(&mut options);
    let theory = theory(store, source);
    let program = compile(store, &theory, &options, &Log::silent(), None)?;
    Ok(readable(store, program.text(store, options.target), program.new_predicates.into_iter()))
}

#[test]
fn each_quantifier_becomes_what_its_position_allows() {
    let placed = |source| matrices(source, TranslateOptions::default())[0].clone();
    assert_eq!(placed("h <- ?[X]:p(X)."), "p(X) -> h.");
    assert_eq!(placed("h <- not ?[X]:p(X)."), "(#false : p(X)) -> h.");
    assert_eq!(placed("h(Y) <- d(Y) & not ?[X]:p(X)."), "d(Y) & not p1 -> h(Y). p(X) -> p1.");
    assert_eq!(placed("h <- ![X]:(d(X) -> p(X))."), "(p(X) : d(X)) -> h.");
    assert_eq!(placed("d(1). ?[X]:(d(X) & p(X))."), "p(X) : d(X).");
}

#[test]
fn a_name_gets_its_converse_only_in_a_head() {
    let named =
        |source| matrices(source, TranslateOptions { aux: Aux::Always, ..TranslateOptions::default() })[1].clone();
    assert_eq!(named("h <- a & (b | c)."), "a & p1 -> h. b | c -> p1.");
    assert_eq!(named("h | (b & c)."), "h | p1. b & c -> p1. p1 -> b. p1 -> c.");
}

#[test]
fn clauses_are_rules_and_minimisation_goes_as_far_as_it_is_asked() {
    let at = |level| program("a <- b | (b & c). b.", |options| options.minimize = level).unwrap();
    assert_eq!(
        [at(Minimize::None), at(Minimize::Sat), at(Minimize::Global)],
        ["a :- b. a :- b, c. b.", "a :- b. b.", "a. b."]
    );
}

#[test]
fn bounds_become_a_range_and_a_variable_without_one_is_refused() {
    assert_eq!(program("p(X) :- 0 < X, X < 3.", |_| ()).unwrap(), "p(X) :- 0 < X, X < 3, X = 1..2.");
    assert!(program("p(X) :- 0 < X.", |_| ()).is_err());
}

#[test]
fn a_range_must_not_depend_on_what_it_ranges_for() {
    assert!(program("d(1). ?[X]:(not not d(X) & p(X)). e(X) :- p(X).", |_| ()).is_ok());
    assert!(program("d(1). ?[X]:(not not d(X) & p(X)). d(X) :- p(X).", |_| ()).is_err());
}

#[test]
fn each_step_takes_out_what_the_target_lacks() {
    let rows = [
        ("#const n = 2. p(1..n;a).", "p(1). p(2). p(a)."),
        ("1 { a }.", "{ a }. :- not #count{ T : p1(T) } >= 1. p1(0) :- a."),
        ("h :- p(X) : d(X).", "h :- not p1. p1 :- d(X), not p(X)."),
        ("a ; not b(6/N) :- n(N).", "a | p1(N) :- n(N), 6/N = 6/N. p1(N) :- n(N), not b(6/N). :- p1(N), b(6/N)."),
        ("#maximize { 1 : a }.", ":~ a. [-1@0]"),
        ("q(X) :- p(X+1).", "q(X) :- p(V), X = V-1."),
        ("q(X\\2) :- p(X).", "q(X-X/2*2) :- p(X)."),
    ];
    for (source, expected) in rows {
        assert_eq!(program(source, |options| options.target = Target::AspCore).unwrap(), expected);
    }
}
