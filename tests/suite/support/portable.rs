//! A recogniser for ASP-Core-2 and for classic DLV, with their rules of safety. It shares nothing with the product.

use std::collections::{BTreeSet, HashMap};

use hither::Target;

type Names = BTreeSet<String>;

/// Checks that a program keeps to what its target accepts, and respells it for clingo.
pub fn for_clingo(program: &str, target: Target) -> String {
    try_for_clingo(program, target).unwrap_or_else(|line| panic!("{target:?} would not accept {line}"))
}

/// The error is a line that the target would not accept.
pub fn try_for_clingo(program: &str, target: Target) -> Result<String, String> {
    if target == Target::Gringo {
        return Ok(program.to_owned());
    }
    let (mut arities, mut respelt) = (HashMap::new(), String::new());
    for line in program.lines().filter(|line| !line.starts_with('%')) {
        let mut reader = Reader { tokens: tokens(line), is_dlv: target == Target::Dlv, arities: &mut arities };
        reader.statement().ok_or(line)?;
        // DLV counts every instance of a weak constraint.
        respelt += &match line.split_once(". [").filter(|_| target == Target::Dlv) {
            Some((body, cost)) => {
                format!("{body}. [{},{}]\n", cost.replace(':', "@").trim_end_matches(']'), &body[3..])
            }
            None => line.replace(" v ", " ; ") + "\n",
        };
    }
    Ok(respelt)
}

/// Last first.
fn tokens(line: &str) -> Vec<String> {
    let (mut tokens, mut rest) = (Vec::new(), line.split('"').step_by(2).collect::<Vec<_>>().join("text"));
    while let Some(first) = {
        rest = rest.trim_start().to_owned();
        rest.chars().next()
    } {
        let length = match &rest[..2.min(rest.len())] {
            ":-" | ":~" | "<=" | ">=" | "!=" => 2,
            _ if first.is_ascii_alphanumeric() || first == '#' => {
                1 + rest[1..].find(|own: char| !own.is_ascii_alphanumeric() && own != '_').unwrap_or(rest.len() - 1)
            }
            _ => 1,
        };
        tokens.insert(0, rest.drain(..length).collect());
    }
    tokens
}

/// The variables of a term, and those that matching it binds.
#[derive(Default)]
struct Term {
    all: Names,
    bound: Names,
    is_variable: bool,
    operations: usize,
}

/// What some literals need, and what they give once they have what each giver needs.
#[derive(Default)]
struct Scope {
    needed: Names,
    givers: Vec<(Names, Names)>,
    elements: Vec<Scope>,
}

impl Scope {
    fn is_safe(&self, mut bound: Names) -> bool {
        for (needs, gives) in self.givers.iter().cycle().take(self.givers.len().pow(2)) {
            if needs.is_subset(&bound) {
                bound.extend(gives.clone());
            }
        }
        self.needed.is_subset(&bound) && self.elements.iter().all(|element| element.is_safe(bound.clone()))
    }
}

struct Reader<'a> {
    tokens: Vec<String>,
    is_dlv: bool,
    arities: &'a mut HashMap<String, usize>,
}

const RELATIONS: [&str; 6] = ["=", "!=", "<", "<=", ">", ">="];

impl Reader<'_> {
    fn take(&mut self, wanted: &[&str]) -> Option<String> {
        self.tokens.pop_if(|token| wanted.contains(&token.as_str()))
    }

    fn name(&mut self) -> Option<String> {
        let is_dlv = self.is_dlv;
        self.tokens
            .pop_if(|token| token.starts_with(char::is_lowercase) && token != "not" && !(is_dlv && token == "non"))
    }

    fn list(&mut self, separator: &str, mut item: impl FnMut(&mut Self) -> Option<()>) -> Option<()> {
        item(self)?;
        while self.take(&[separator]).is_some() {
            item(self)?;
        }
        Some(())
    }

    /// The arguments in brackets, if there are any, and their number.
    fn arguments(&mut self) -> Option<(Term, usize)> {
        let (mut whole, mut count) = (Term::default(), 0);
        if self.take(&["("]).is_some() {
            self.list(",", |this| {
                let term = this.term().filter(|term| !this.is_dlv || term.operations == 0)?;
                (whole.all, whole.bound, count) = (&whole.all | &term.all, &whole.bound | &term.bound, count + 1);
                Some(())
            })?;
            self.take(&[")"])?;
        }
        Some((whole, count))
    }

    fn operand(&mut self) -> Option<Term> {
        if !self.is_dlv && self.take(&["-"]).is_some() {
            return Some(Term { all: self.operand()?.all, ..Term::default() });
        }
        if !self.is_dlv && self.take(&["("]).is_some() {
            return self.term().filter(|_| self.take(&[")"]).is_some());
        }
        if self.name().is_some() {
            return Some(self.arguments()?.0);
        }
        let token = self.tokens.pop()?;
        if token.starts_with(char::is_uppercase) {
            return Some(Term { all: [token.clone()].into(), bound: [token].into(), is_variable: true, operations: 0 });
        }
        token.parse::<u32>().ok().map(|_| Term::default())
    }

    fn term(&mut self) -> Option<Term> {
        let mut term = self.operand()?;
        while self.take(&["+", "-", "*", "/"]).is_some() {
            term = Term { all: &term.all | &self.operand()?.all, operations: term.operations + 1, ..Term::default() };
        }
        Some(term)
    }

    fn atom(&mut self) -> Option<Term> {
        self.take(&["-"]);
        let (name, (arguments, count)) = (self.name()?, self.arguments()?);
        (!self.is_dlv || *self.arities.entry(name).or_insert(count) == count).then_some(arguments)
    }

    fn literal(&mut self, scope: &mut Scope, in_aggregate: bool) -> Option<()> {
        let is_negated = self.take(&["not"]).is_some();
        if !in_aggregate && self.take(&["#count", "#sum", "#min", "#max"]).is_some() {
            return self.aggregate(scope, is_negated);
        }
        let (before, arities) = (self.tokens.clone(), self.arities.clone());
        if let Some(atom) = self.atom().filter(|_| self.tokens.last().is_some_and(|next| ",.}".contains(next.as_str())))
        {
            scope.needed.extend(atom.all);
            scope.givers.extend((!is_negated).then(|| (Names::new(), atom.bound)));
            return Some(());
        }
        (self.tokens, *self.arities) = (before, arities);
        let (left, relation, right) = (self.term()?, self.take(&RELATIONS)?, self.term()?);
        let is_flat = left.operations == 0 && right.operations <= usize::from(relation == "=");
        scope.needed.extend(&left.all | &right.all);
        for (open, known) in [(&left, &right), (&right, &left)] {
            scope.givers.extend((relation == "=" && open.is_variable).then(|| (known.all.clone(), open.all.clone())));
        }
        (!is_negated && (is_flat || !self.is_dlv)).then_some(())
    }

    fn aggregate(&mut self, scope: &mut Scope, is_negated: bool) -> Option<()> {
        let mut element = Scope::default();
        self.take(&["{"])?;
        self.list(",", |this| this.term().map(|term| element.needed.extend(term.all)))?;
        self.take(&[":"])?;
        self.list(",", |this| this.literal(&mut element, true))?;
        self.take(&["}"])?;
        let (relation, bound) = (self.take(&RELATIONS)?, self.term()?);
        scope.needed.extend(bound.all.clone());
        scope.givers.extend((relation == "=" && bound.is_variable && !is_negated).then(|| (Names::new(), bound.all)));
        scope.elements.push(element);
        (!self.is_dlv || (relation != "!=" && bound.operations == 0)).then_some(())
    }

    fn statement(&mut self) -> Option<()> {
        let (mut scope, mut neck) = (Scope::default(), self.take(&[":-", ":~"]));
        if neck.is_none() {
            let chooses = !self.is_dlv && self.take(&["{"]).is_some();
            let separator = if chooses {
                ";"
            } else if self.is_dlv {
                "v"
            } else {
                "|"
            };
            self.list(separator, |this| this.atom().map(|atom| scope.needed.extend(atom.all)))?;
            if chooses {
                self.take(&["}"])?;
            }
            neck = self.take(&[":-"]);
        }
        if neck.is_some() {
            self.list(",", |this| this.literal(&mut scope, false))?;
        }
        self.take(&["."])?;
        if neck.as_deref() == Some(":~") {
            let mut term = |this: &mut Self| this.term().map(|term| scope.needed.extend(term.all));
            self.take(&["["])?;
            term(self)?;
            self.take(&[if self.is_dlv { ":" } else { "@" }])?;
            if self.is_dlv {
                term(self)?
            } else {
                self.list(",", term)?
            }
            self.take(&["]"])?;
        }
        (self.tokens.is_empty() && scope.is_safe(Names::new())).then_some(())
    }
}

#[test]
fn the_recogniser_refuses() {
    let both = [
        "a :- not not b.",
        "not a.",
        "p(X) :- q(X+1).",
        "a :- not 1 < 2.",
        "a(X) :- p(Y), f(X) = Y.",
        "a :- not p(_).",
        "p(1..2).",
    ];
    for target in [Target::Dlv, Target::AspCore] {
        assert!(both.iter().all(|line| try_for_clingo(line, target).is_err()));
        assert!(try_for_clingo("p(Z) :- q(X), Z = X+1, #count{ Y : r(X,Y) } > 1.", target).is_ok());
    }
    for line in ["{ a }.", "p(X+1) :- q(X).", "p(-1).", "p.\np(1).", "a | b."] {
        assert!(try_for_clingo(line, Target::Dlv).is_err() && try_for_clingo(line, Target::AspCore).is_ok(), "{line}");
    }
}
