//! Sentences with quantifiers in every position and guards of every sort, against their expansion over a small domain.

use fastrand::Rng;
use hither::{Dialect, Negation, Target};
use itertools::Itertools;

use crate::support::oracle::Formula::{self, *};
use crate::support::oracle::{Oracle, implies, neg, not, rules};
use crate::support::random::{self, pick, seeds};
use crate::support::tools::clingo_each;
use crate::support::trials::{Outcome, Trials, any_options, attempt, flags};
use crate::support::{options, sets, sorted, under, without_new_atoms};

/// The last is only for the elements of aggregates.
const VARIABLES: [&str; 4] = ["X", "Y", "Z", "L"];
/// In clingo's order.
const VALUES: [&str; 3] = ["0", "1", "a"];

/// For each variable, the place of its value.
type Assignment = [usize; 4];

/// Some text, and what it stands for under an assignment: nothing if arithmetic is undefined, and several things for a pool.
struct Open<T>(String, Box<dyn Fn(Assignment) -> Vec<T>>);

fn open<T>(text: String, instances: impl Fn(Assignment) -> Vec<T> + 'static) -> Open<T> {
    Open(text, Box::new(instances))
}

fn atom(name: &str, value: usize) -> Formula {
    Atom(format!("{name}({})", VALUES[value]))
}

#[derive(Clone, Copy, PartialEq)]
enum Position {
    Head,
    Elsewhere,
    /// Within an equivalence.
    Both,
    /// Somewhere under explicit negation.
    Denied,
}

impl Position {
    fn tested(self) -> Position {
        if self == Position::Denied { self } else { Position::Elsewhere }
    }
}

struct Generator<'a> {
    random: &'a mut Rng,
    /// `d` holds of this many of the values.
    size: usize,
    is_declared: bool,
    is_explicit: bool,
    has_arithmetic: bool,
    /// Whether a guard is of a kind that may be refused, or stands last, so that another atom may be taken for it.
    may_refuse: bool,
    may_mistake: bool,
}

impl Generator<'_> {
    fn predicate(&mut self) -> &'static str {
        if self.is_explicit { "p" } else { pick(self.random, &["p", "q"]) }
    }

    fn term(&mut self, bound: &[usize]) -> Open<usize> {
        if bound.is_empty() || self.random.u8(..8) == 0 {
            return open("1".into(), |_| vec![1]);
        }
        let at = pick(self.random, bound);
        let (shape, values): (_, fn(usize) -> Vec<usize>) =
            match self.random.u8(..if self.has_arithmetic { 9 } else { 1 }) {
                1 => ("1-_", |value| 1_usize.checked_sub(value).into_iter().collect()),
                2 => ("1/_", |value| if value == 1 { vec![1] } else { vec![] }),
                3 => ("_..1", |value| (value..=1).collect()),
                4 => ("(0;_)", |value| vec![0, value]),
                _ => ("_", |value| vec![value]),
            };
        open(shape.replace('_', VARIABLES[at]), move |assignment| values(assignment[at]))
    }

    fn leaf(&mut self, bound: &[usize]) -> Open<Formula> {
        let (Open(left, lefts), Open(right, rights)) = (self.term(bound), self.term(bound));
        match self.random.u8(..10) {
            // An equation with an interval is a guard, and so not an instance for each value.
            0 if !left.contains("..") && !right.contains("..") => {
                let (sign, test) = pick(
                    self.random,
                    &[("<", usize::lt as fn(&usize, &usize) -> bool), ("!=", usize::ne), ("=", usize::eq)],
                );
                let holds = move |(left, right)| if test(&left, &right) { And(vec![]) } else { Or(vec![]) };
                open(format!("({left} {sign} {right})"), move |at| {
                    lefts(at).into_iter().cartesian_product(rights(at)).map(holds).collect()
                })
            }
            1 | 2 => open("r".into(), |_| vec![Atom("r".into())]),
            _ => {
                let name = self.predicate();
                open(format!("{name}({left})"), move |at| {
                    lefts(at).into_iter().map(|value| atom(name, value)).collect()
                })
            }
        }
    }

    fn quantifier(&mut self, depth: u32, bound: &[usize], position: Position) -> Open<Formula> {
        let (is_universal, at, name) = (self.random.bool(), self.random.usize(..3), self.predicate());
        let Open(mut body, instances) = self.formula(depth - 1, &[bound, &[at, at]].concat(), position);
        if position == Position::Denied {
            // Its conjuncts cannot be taken for guards then.
            body = format!("(true -> {body})");
        }
        let has_own_guards = is_universal || position == Position::Elsewhere;
        // The text, the number of values, and the number of `not`s before an atom of the theory that is the guard.
        let (shape, size, nots) = match self.random.u8(..12) {
            _ if self.is_declared => ("F".to_owned(), self.size, None),
            0 => ("0 <= _ & _ <= 1 # F".to_owned(), 2, None),
            1 => ("-1 < _ < 2 # F".to_owned(), 2, None),
            2 => ("_ = 0..1 # F".to_owned(), 2, None),
            3 if !is_universal => ("not not d(_) # F".to_owned(), self.size, None),
            4 if !is_universal && position != Position::Denied => ("F & d(_)".to_owned(), self.size, None),
            5 if !is_universal && position != Position::Denied => (format!("not not {name}(_) # F"), 3, Some(2)),
            6 if has_own_guards && position != Position::Denied => (format!("{name}(_) # F"), 3, Some(0)),
            _ => ("d(_) # F".to_owned(), self.size, None),
        };
        self.may_refuse |= nots.is_some() || shape.starts_with("not");
        self.may_mistake |= shape.starts_with("F &");
        let text =
            shape.replace('_', VARIABLES[at]).replace('#', if is_universal { "->" } else { "&" }).replace('F', &body);
        open(format!("{}[{}]:({text})", if is_universal { "!" } else { "?" }, VARIABLES[at]), move |mut assignment| {
            let cases = (0..size).flat_map(|value| {
                assignment[at] = value;
                let guard = nots.map(|nots| (0..nots).fold(atom(name, value), |guard, _| not(guard)));
                instances(assignment).into_iter().map(move |instance| match guard.clone() {
                    Some(guard) if is_universal => implies(guard, instance),
                    Some(guard) => And(vec![guard, instance]),
                    None => instance,
                })
            });
            vec![if is_universal { And(cases.collect()) } else { Or(cases.collect()) }]
        })
    }

    /// A choice, a count or a conditional literal, with a formula among its conditions.
    fn aggregate(&mut self, depth: u32, bound: &[usize], position: Position) -> Open<Formula> {
        // A variable that stands only in an element would be local to it, and each has its guard outside.
        let had_arithmetic = std::mem::replace(&mut self.has_arithmetic, false);
        let Open(condition, conditions) =
            self.connective(depth.min(2) - 1, &[bound, &[3, 3]].concat(), Position::Elsewhere, false);
        self.has_arithmetic = had_arithmetic;
        let (name, size) = (self.predicate(), self.size);
        let cases = move |mut assignment: Assignment| {
            let case = |value| {
                assignment[3] = value;
                (conditions(assignment).remove(0), atom(name, value))
            };
            (0..size).map(case).collect_vec().into_iter()
        };
        self.may_refuse = true;
        match (position, self.random.bool()) {
            (Position::Head, true) => open(format!("{{ {name}(L) : d(L), {condition} }}"), move |at| {
                vec![And(cases(at)
                    .map(|(condition, atom)| implies(condition, Or(vec![atom.clone(), not(atom)])))
                    .collect())]
            }),
            (Position::Head, false) => open(format!("({name}(L) : d(L), {condition})"), move |at| {
                vec![Or(cases(at)
                    .map(|(condition, atom)| And(vec![not(not(condition.clone())), implies(condition, atom)]))
                    .collect())]
            }),
            (_, true) => open(format!("(#count {{ L : d(L), {condition} }} >= 2)"), move |at| {
                vec![Or(cases(at).map(|(condition, _)| condition).combinations(2).map(And).collect())]
            }),
            (_, false) => open(format!("({name}(L) : d(L), {condition})"), move |at| {
                vec![And(cases(at).map(|(condition, atom)| implies(condition, atom)).collect())]
            }),
        }
    }

    fn connective(&mut self, depth: u32, bound: &[usize], position: Position, nests: bool) -> Open<Formula> {
        if depth == 0 {
            return self.leaf(bound);
        }
        let (kind, shallow) =
            (self.random.u8(..if self.is_explicit && nests { 15 } else { 12 }), self.random.u32(..depth));
        let mut part = |depth, position| {
            if nests { self.formula(depth, bound, position) } else { self.connective(depth, bound, position, false) }
        };
        let (sign, join, positions): (_, fn(Formula, Formula) -> Formula, _) = match kind {
            0..=2 => ("&", |f, g| And(vec![f, g]), [position; 2]),
            3..=5 => ("|", |f, g| Or(vec![f, g]), [position; 2]),
            6..=8 => ("->", implies, [position.tested(), position]),
            9 => (
                "<->",
                |f, g| Iff(Box::new(f), Box::new(g)),
                [if position == Position::Head { Position::Both } else { position }; 2],
            ),
            _ => {
                let (sign, wrap, position): (_, fn(Formula) -> Formula, _) =
                    if kind < 12 { ("not ", not, position.tested()) } else { ("~", neg, Position::Denied) };
                let Open(inner, instances) = part(depth - 1, position);
                return open(format!("({sign}({inner}))"), move |at| instances(at).into_iter().map(wrap).collect());
            }
        };
        let (Open(left, lefts), Open(right, rights)) = (part(depth - 1, positions[0]), part(shallow, positions[1]));
        open(format!("({left} {sign} {right})"), move |at| {
            lefts(at).into_iter().cartesian_product(rights(at)).map(|(f, g)| join(f, g)).collect()
        })
    }

    fn formula(&mut self, depth: u32, bound: &[usize], position: Position) -> Open<Formula> {
        match self.random.u8(..20) {
            0..=7 if depth > 0 => self.quantifier(depth, bound, position),
            8 if depth > 0 && matches!(position, Position::Head | Position::Elsewhere) => {
                self.aggregate(depth, bound, position)
            }
            _ => self.connective(depth, bound, position, true),
        }
    }

    /// The text and the instances of a statement. Some are rules, since those make cycles.
    fn statement(&mut self) -> (String, Vec<Formula>) {
        let (bound, depth) = (if self.random.bool() { &[0][..] } else { &[] }, self.random.u32(1..5));
        let Open(text, instances) = if self.random.bool() {
            self.formula(depth, bound, Position::Head)
        } else {
            let (Open(body, bodies), Open(head, heads)) = (
                self.connective(depth % 2, bound, Position::Elsewhere, false),
                self.formula(depth.min(2) - 1, bound, Position::Head),
            );
            open(format!("{body} -> {head}"), move |at| {
                bodies(at).into_iter().cartesian_product(heads(at)).map(|(f, g)| implies(f, g)).collect()
            })
        };
        let values = if bound.is_empty() { 0..1 } else { 0..self.size };
        (
            format!("{}{text}.\n", if bound.is_empty() { "" } else { "d(X) -> " }),
            values.flat_map(|value| instances([value; 4])).collect(),
        )
    }
}

#[test]
fn quantifiers_are_exact_in_every_position() {
    let (mut trials, mut count) = (Trials::default(), 0);
    for mut random in seeds(1000) {
        let (size, is_declared, is_explicit) =
            (pick(&mut random, &[2, 2, 3]), random.u8(..5) == 0, random.u8(..4) == 0);
        let names = if is_explicit { &["p"][..] } else { &["p", "q"] };
        let atoms = names
            .iter()
            .flat_map(|name| VALUES[..size].iter().map(move |value| format!("{name}({value})")))
            .collect_vec();
        let atoms = atoms.iter().map(String::as_str).chain(["r"]).collect_vec();
        let oracle = Oracle::new(&atoms, is_explicit, pick(&mut random, &[Negation::X5, Negation::N5]));
        let domain = VALUES[..size].iter().map(|value| format!("d({value})")).join(" ");
        let mut source = domain.replace(')', ").") + if is_declared { " #domain d(X;Y;Z).\n" } else { "\n" };
        let (has_arithmetic, statements) = (random.u8(..3) == 0, random.u8(1..4));
        let mut generator = Generator {
            random: &mut random,
            size,
            is_declared,
            is_explicit,
            has_arithmetic,
            may_refuse: false,
            may_mistake: false,
        };
        let (texts, theory): (String, Vec<_>) = (0..statements).map(|_| generator.statement()).unzip();
        let Generator { may_refuse, may_mistake, .. } = generator;
        let (context, options) = (random::program(&mut random, &oracle.literals, 2), any_options(&mut random));
        let mut hither = under(oracle.negation);
        hither.dialect = Dialect::Hither;

        // Only clingo's program is exact in contexts that add recursion, and only if the guards stay out of that.
        let is_apart = options.target == Target::Gringo && !may_refuse && !may_mistake && random.bool();
        let tautologies = oracle.literals.iter().map(|atom| format!("{atom} :- {atom}.")).join(" ");
        let (inside, outside) = if is_apart {
            (String::new(), format!("{context}{tautologies}"))
        } else {
            (context.clone(), String::new())
        };
        source += &texts;
        let case = format!(
            "{source}{context}{} {:?}{}",
            flags(&options),
            oracle.negation,
            if is_apart { " apart" } else { "" }
        );
        count += 1;
        match attempt(&hither, &(source + &inside), &options) {
            Outcome::Program(_, warnings)
                if may_mistake
                    && warnings.iter().any(|own| own.contains("as the guard") && !own.starts_with("`d(")) => {}
            Outcome::Program(program, _) => {
                let found = oracle.answer_sets(&[theory.concat(), rules(&context)].concat());
                trials.expect(case, program + &outside, Some(sorted(found.iter().map(|set| set | &sets(&domain)[0]))));
            }
            Outcome::Refused(cause)
                if cause.contains("without a new predicate") || cause.contains("cannot express") => {}
            Outcome::Refused(cause)
                if (may_refuse || may_mistake) && (cause.contains("depends on") || cause.contains("has no range")) => {}
            Outcome::Refused(cause) | Outcome::Broken(cause) => trials.fail(&case, &cause),
        }
    }
    trials.finish(count * 7 / 10);
}

#[test]
fn neither_the_order_of_conjuncts_nor_a_tautology_matters_without_a_warning() {
    let definitions =
        ["", "", "_(1).", "_(1..2).", "_(7).", "{ _(2) }.", "_(1) | _(2).", "_(X) <- e(X).", "?[X]:(e(X) & _(X))."];
    let (mut programs, mut cases) = (Vec::new(), Vec::new());
    for mut random in seeds(500) {
        let others = ["p", "q", "s"].map(|name| pick(&mut random, &definitions).replace('_', name)).join(" ");
        let mut conjuncts = vec!["p(X)", "q(X)"];
        conjuncts.extend(pick(
            &mut random,
            &[None, None, Some("s(X)"), Some("X > 1"), Some("not s(X)"), Some("(s(X) | t)")],
        ));
        let (shape, tautology) = (
            pick(&mut random, &["?[X]:(_).", "-?[X]:(_).", "t | ?[X]:(_).", "#extensional q/1. t <- _."]),
            pick(&mut random, &["", "", "p(X) -> p(X).", "q(X) & e(X) -> q(X).", "q(1) | not q(1) | true."]),
        );
        // An extensional atom is free wherever it is mentioned.
        let tautology = if shape.starts_with('#') { "" } else { tautology };
        let sources = ["", tautology].map(|tautology| {
            random.shuffle(&mut conjuncts);
            format!("e(1..2). {others} {} {tautology}", shape.replace('_', &conjuncts.join(" & ")))
        });
        let outcomes =
            sources.each_ref().map(|source| attempt(&under(Negation::X5), source, &options(|o| o.show = false)));
        if let [Outcome::Program(first, warnings), Outcome::Program(second, more)] = outcomes
            && warnings.is_empty()
            && more.is_empty()
        {
            programs.extend([first, second]);
            cases.push(sources);
        }
    }
    assert!(cases.len() > 50);
    for ((first, second), case) in clingo_each(&programs).into_iter().map(without_new_atoms).tuples().zip(cases) {
        assert_eq!(first, second, "{case:#?}");
    }
}

#[test]
fn a_guard_needs_no_facts_in_the_file() {
    let statements = [
        "?[Y]:(e(Y) & not p(Y)).",
        "?[Y]:(e(Y) & Y > 3) <- a.",
        "?[X,Y]:(e(X) & e(Y) & X < Y) | a.",
        "?[Y]:(e(Y) & not ![X]:(e(X) -> r(X,Y))).",
        "a <- -![X]:(e(X) -> p(X)).",
        "a <- ?[X]:(not not e(X) & not p(X)).",
        "-![X]:(e(X) -> not p(X)).",
    ];
    for statement in statements {
        let translated = |source: String| crate::support::tools::hither("translate --verify", source).ok();
        let with_facts = translated(format!("e(1). {statement}"));
        let without = format!("e(1).\n{}", translated(statement.to_owned()));
        assert_eq!(without.lines().sorted().collect_vec(), with_facts.lines().sorted().collect_vec());
    }
}
