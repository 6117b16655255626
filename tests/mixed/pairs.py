"""Small pairs of programs, one edit apart, that mix the features of the language; and a question about each."""

import random
import re
from dataclasses import dataclass, field


@dataclass
class Feature:
    groups: list
    """Each is some statements, one a line, that belong together."""
    edits: list = field(default_factory=list)
    """Pairs of a text and its replacement. Some keep the meaning, and some do not."""
    inputs: list = field(default_factory=list)
    outputs: list = field(default_factory=list)


PREDICATES = ["d/1", "e/1", "p/1", "q/1", "x/1", "-x/1", "-p/1", "h/1", "a/0", "b/0"]

RULES = Feature(
    [
        "p(X) :- d(X).",
        "{p(X)} :- d(X).",
        "{p(X)} :- d(X).",
        "p(X) :- d(X), not e(X).",
        "q(X) :- p(X).",
        "p(X) :- q(X).\nq(X) :- p(X), e(X).",
        "q(X) :- d(X), X < 3.",
        "p(X) ; q(X) :- e(X).",
        ":- p(X), e(X).",
        "a :- p(X), not q(X).",
        "{a}.\nb :- not a.",
        "q(X+1) :- e(X).",
        "a :- 2 { p(X) : d(X) }.",
        "b :- q(X) : d(X).",
        "b :- 2 { #true : a; #true : d(1) }.",
        "q(X) :- e(X), X > 0, -X > -5.",
    ],
    [
        ("not ", "not not "),
        ("X < 3", "X <= 2"),
        ("X < 3", "X < 2"),
        ("{p(X)} :- d(X).", "p(X) :- d(X), not not p(X)."),
        ("{p(X)}", "p(X)"),
        ("p(X) ; q(X) :- e(X).", "p(X) :- e(X), not q(X).\nq(X) :- e(X), not p(X)."),
        ("-X > -5", "f(-X) > f(-5)"),
        ("2 { #true : a; #true : d(1) }", "a, d(1)"),
        ("q(X+1) :- e(X)", "q(X) :- e(X-1)"),
        (":- d(X)", ":- d(X), d(_)"),
        (":- d(X)", ":- d(X), X+0 = X"),
        ("p(X) :- d(X).", "h(X) :- d(X).\np(X) :- h(X)."),
    ],
)

# Formulas, and the rules that clingo is given in their place.
TWINS = {"?[X]:(d(X) & q(X)).": "q(X) : d(X)."}

FEATURES = {
    "derived inputs": Feature(
        ["{e(X)} :- d(X).", "e(X) :- d(X).", "d(X) :- e(X).", "d(1) :- a.", "e(X) :- p(X)."],
        [("{e(X)} :- d(X).", ""), ("e(X) :- d(X).", ""), ("d(1) :- a.", ":- a, not d(1).")],
        outputs=["e/1", "d/1"],
    ),
    "explicit negation": Feature(
        [
            "-p(X) :- e(X).",
            "-p(X) :- d(X), not p(X).",
            "q(X) :- -p(X).",
            "x(X) :- d(X).\nq(X) :- x(X).",
            "q(X) :- d(X).\nq(X) :- d(X), -x(X).",
        ],
        [
            ("x(X) :- d(X).\nq(X) :- x(X).", "q(X) :- d(X).\nq(X) :- d(X), -x(X)."),
            ("q(X) :- d(X).\nq(X) :- d(X), -x(X).", "x(X) :- d(X).\nq(X) :- x(X)."),
            ("-p(X) :- e(X).", ":- p(X), e(X)."),
        ],
        inputs=["-x/1", "-x/1", "-p/1"],
        outputs=["-p/1"],
    ),
    "constants": Feature(
        [
            "#const n=3.",
            "#const n=3.\nq(X) :- d(X), X < n.",
            "#const n=3.\nq(X) :- d(X), X < 4.",
            "q(X) :- d(X), X < n.",
            "#const n=1.\na :- d(n).",
            "#const n=2.\nq(1..n).",
            "#const m=10/n.\nq(X) :- d(X), X < m.\nq(X) :- d(X), X >= m.",
            '#const c="s".\nq(-c) :- d(X).',
            "#const c=k.\nq(-c) :- d(X).",
            "q(-n) :- d(X).\nb :- d(X), -n = -n.",
        ],
        [
            ("n=3", "n=2"),
            ("#const n=3.", ""),
            ("q(X) :- d(X), X < n.", "#const n=3.\nq(X) :- d(X), X < n."),
            ("X < n", "X < 3"),
            ("X < 4", "X < 3"),
            ("X < n", "X <= n-1"),
            ("#const n=1.\na :- d(n).", "a :- d(1).\na :- d(n)."),
            ("#const n=1.\na :- d(n).", "a :- d(1)."),
            ("#const n=2.\nq(1..n).", "#const n=3.\nq(1..n-1)."),
            ("#const m=10/n.\nq(X) :- d(X), X < m.\nq(X) :- d(X), X >= m.", "q(X) :- d(X)."),
            ('#const c="s".\nq(-c)', 'q("s")'),
            ("q(-c)", "q(--c)"),
            ("#const c=k.\nq(-c)", "q(-k)"),
            (", -n = -n", ""),
        ],
    ),
    "show": Feature(
        [
            "#show p/1.",
            "#show p/1.\n#show q/1.",
            "#show q/1.\n#show -p/1.",
            "#show.\n#show p(X) : p(X).",
            "#show.\n#show p(X) : p(X).",
            "#show.\n#show X : q(X).",
            "#show t(X) : p(X).",
            "#show a/0.\n#show p(X) : q(X).",
            "",
        ],
        [
            ("#show.\n#show p(X) : p(X).", "#show p/1."),
            ("#show.\n#show p(X) : p(X).", "p(7) :- d(X)."),
            ("#show.\n#show p(X) : p(X).", ""),
            ("#show p/1.", "#show.\n#show p(X) : p(X)."),
            ("#show p/1.", ""),
            ("p(X) :- d(X).", "{p(X)} :- d(X).\n#show pp/1."),
            ("p(X) :- d(X).", "{p(X)} :- d(X).\n#show."),
            ("#show X :", "#show X+0 :"),
        ],
    ),
    "externals": Feature(
        [
            "#external on.\nb :- on.",
            "#external on. [true]\nb :- on.",
            "#external on. [free]\nb :- on.",
            "#external on : a. [true]\nb :- on.",
            "#external on : not d(1). [true]\nb :- on.",
            "#external ex(X) : d(X). [free]\nq(X) :- ex(X).",
            "#external ex(X) : p(X). [true]\nq(X) :- ex(X).",
            "#external ex(n). [true]\n#external ex(2). [false]\nq(X) :- ex(X).",
            "#external on. [true]\n#external on. [release]\nb :- on.",
            "#const u=true.\n#const v=false.\n#external on. [u]\n#external on. [v]\nb :- on.",
        ],
        [
            ("#external on : a. [true]", "on."),
            ("#external on : a. [true]", "on :- a."),
            ("#external on : not d(1). [true]", "on."),
            ("#external on. [true]", "on."),
            ("#external on. [free]", "{on}."),
            ("#external on.\n", ""),
            ("#external ex(X) : d(X). [free]", "{ex(X)} :- d(X)."),
            ("#external ex(X) : p(X). [true]", "ex(X) :- p(X)."),
            ("u=true.\n#const v=false", "u=false.\n#const v=true"),
            ("[true]", "[free]"),
            ("ex(n). [true]\n#external ex(2). [false]", "ex(2). [false]\n#external ex(n). [true]"),
        ],
        inputs=["a"],
        outputs=["b"],
    ),
    "anonymous": Feature(
        ["a :- d(-_).", "a :- d(_+1).", "a :- not d(_).", "a :- not d(-_).", "a :- 1 { q(X) : d(X), e(-_) }."],
        [("-_", "_"), ("_+1", "_"), ("_+1", "_-1"), ("not d(_)", "not d(-_)"), (":- d(-_).", ":- d(Y), -Y = -Y.")],
        outputs=["a", "a"],
    ),
    "edges": Feature(
        ["#edge (X,Y) : p(X), q(Y).", "#edge (1,2) : a.\n#edge (2,1) : p(X).", "#edge (X,X+1) : d(X).\n#edge (2,1)."],
        [("(X,Y)", "(Y,X)"), ("(2,1)", "(2,2)"), ("#edge (X,Y) : p(X), q(Y).", ":- p(X), q(X)."), ("X+1)", "X)")],
    ),
    "objectives": Feature(
        [":~ p(X). [1,X]", ":~ p(X). [X,X]", "#maximize { X : p(X) }.", ":~ p(X). [1@2]\n:~ not a. [1]"],
        [
            ("[1,X]", "[2,X]"),
            ("[1,X]", "[1]"),
            ("[X,X]", "[X]"),
            ("#maximize { X :", "#minimize { -X :"),
            ("#maximize", "#minimize"),
            ("@2", "@1"),
        ],
    ),
    "steps": Feature(
        [
            "#include <incmode>.\n#program step(t). w(t) :- d(t). #program base.",
            "#include <incmode>.\n#program step(t). {w(t)}. #program check(t). :- query(t), w(t-1). #program base.",
            "#include <incmode>.\n#program step(t). w(t) :- not w(t+1). #program base.",
            "#include <incmode>.\n#external w(1) : d(1).\nb :- w(1).\n#program step(t). w(t). #program base.",
            "#include <incmode>.\n#program step(t). w((t,imax)). #program base.",
            "#include <incmode>.\n#program step(t). w(t) :- t < imax. #program base.",
            "#include <incmode>.\nw(0).\n#program step(t). w(t) :- w(t-1), not p(t). #program base.",
            "{p(X)} :- d(X).\n:- d(X), not p(X).",
        ],
        [
            ("w(t) :- not w(t+1).", "w(t)."),
            ("w(t) :- not w(t+1).", "v(t) :- not v(t+1). w(1) :- v(1), t = 1."),
            ("w(1) : d(1).", "w(1)."),
            ("(t,imax)", "(t,3)"),
            ("t < imax", "t < 3"),
            ("w(t-1), ", ""),
            ("query(t), ", ""),
            ("step(t). w(t) :- d(t).", "step(k). w(k) :- d(k)."),
            ("#include <incmode>.\n", ""),
            ("\n:- d(X), not p(X).", "\n#program check(t). :- d(X), not p(X). #program base."),
        ],
        outputs=["w/1", "w/1"],
    ),
    # Each makes a program large enough for its shared statements to cancel, or for its bodies to be tried as inputs.
    "padding": Feature(
        [
            " ".join(f"pad({number})." for number in range(51)) + "\n" + rules
            for rules in [
                "",
                "day(1..20).\nwork(D) :- day(D), not e(D).\nq(D) :- day(D), work(D), work(D+1).",
                "k(X) :- 50 <= X, X <= 54, z.\nz.\nq((X,Y)) :- k(X), k(Y), X*X+Y*Y >= 0.",
                "k(X*9) :- d(X).\nq(X) :- k(X), k(Y), X-Y != 100.",
            ]
        ]
        + ["b :- d(A), d(B), d(C), d(D), e(E), e(F)."],
        [
            ("work(D+1).", "work(D+1), not work(D+7)."),
            ("work(D), work(D+1)", "work(D+1), work(D), D > 0"),
            ("Y*Y >= 0", "Y*Y >= 0, X*X+Y*Y != 5725"),
            ("X-Y != 100", "X-Y != 100, X*Y != 729"),
            ("d(D), e(E)", "e(E)"),
        ],
    ),
}

# Only for `check`, whose source is not meant for clingo.
GUARDS = Feature(
    ['?[X]:(d(X) & q(X)).\nd(1) :- d(X), "a" < X, X < "c".', "?[X]:(d(X) & q(X)).\nd(1..2)."],
    [('d(1) :- d(X), "a" < X, X < "c".', ':- d(X), "a" < X, X < "c", not d(1).')],
)

INSTANCES = [
    "{d(1..2)}.",
    "{d(1..2)}. {e(1)}.",
    "d(1). {d(n)}.",
    "d(1). {d(2..n)}.",
    "d(n). e(2).",
    "#const n=3. {d(1..n)}.",
    "#const n=2. {d(1..3)}.",
    "#const n=2. [override] {d(n); e(1)}.",
    "#const imax=3. d(1).",
    "d(1..2). {e(2)}. #show p/1.",
    "{k(1..2)}. a :- k(2). #show a/0. #show d(X) : k(X).",
    'd("s"). {d(0); -x(0)}.',
]

ASSUMPTIONS = [":- d(X), X > n.", ":- d(X), X > n.", ":- d(X), e(X).", ":- e(X), not d(X).", ":- 3 { d(X) }."]

# Lines of a specification, each with constraints that say the same.
SENTENCES = [
    ("spec: forall X (d(X) -> p(X)).", ":- d(X), not p(X)."),
    ("spec: forall X (d(X) and not e(X) -> p(X)).", ":- d(X), not e(X), not p(X)."),
    ("spec: not exists X (p(X) and e(X)).", ":- p(X), e(X)."),
    ("definition: forall X (g(X) <-> not e(X)). spec: forall X (p(X) -> g(X)).", ":- p(X), e(X)."),
    ("assumption: forall X (k(X) <-> not e(X)). spec: forall X (p(X) -> k(X)).", ":- p(X), e(X)."),
    ("definition: forall X$i (i(X$i) <-> X$i > 0). spec: forall X (p(X) -> i(X)).", ":- p(X), #false : X+0 > 0."),
    ("spec: forall X (not h(X)).", ""),
]
SPECIFIED = [
    "{p(X)} :- d(X).",
    "p(X) :- d(X).",
    "p(X) :- d(X), not e(X).",
    "{p(X)} :- d(X), X > 0.",
    "{p(X)} :- d(X).\n:- p(X), e(X).",
    "h(X) :- d(X), e(X).\n{p(X)} :- d(X), not h(X).",
]


@dataclass
class Pair:
    sides: list
    features: list
    command: str = "equiv"
    notion: str = "uniform"
    inputs: list | None = None
    outputs: list | None = None
    instances: str | None = None
    assumption: str | None = None
    placeholder: str | None = None
    """The sort of `n`, if a guide makes it one."""
    specification: int | None = None
    """The side that is one; `constraints` then says the same."""
    constraints: str = ""
    costs: str = "optimal"
    inclusion: bool = False
    prove: bool = False
    strict: bool = False
    has_prover: bool = True

    def files(self):
        names = ["left.lp", "right.lp"]
        if self.specification is not None:
            names[self.specification] = "side.spec"
        files = dict(zip(names, self.sides, strict=True))
        guide = self.placeholder and f"input: n -> {self.placeholder}."
        optional = {"instances.lp": self.instances, "assume.lp": self.assumption, "guide.ug": guide}
        return files | {name: text for name, text in optional.items() if text}

    def arguments(self):
        names = list(self.files())
        words = [self.command, *names[:2], "--json", "--max-size=3", "--max-ground=50000"]
        words += [f"--{name.split('.')[0]}={name}" for name in names[2:]]
        if self.command == "equiv":
            words += [f"--{self.notion}", f"--costs={self.costs}", "--steps=2"]
            lists = {"input": self.inputs, "output": self.outputs}
            words += [f"--{flag}={','.join(items)}" for flag, items in lists.items() if items is not None]
        return words + [f"--{flag}" for flag in ("inclusion", "prove", "strict") if getattr(self, flag)]

    def __str__(self):
        files = [f"--- {name}\n{text}" for name, text in self.files().items()]
        prover = "" if self.has_prover else "HITHER_PROVER=none "
        return "\n".join([*files, f"{prover}hither {' '.join(self.arguments())}"])


def mentioned(text):
    """The predicates that the rules of a side have, of those that contexts may have."""
    rules = re.sub(r"#(show|const).*", "", text)
    patterns = {name: name.replace("/1", r"\(").replace("/0", r"\b(?![(\"])") for name in PREDICATES}
    return [name for name, pattern in patterns.items() if re.search(rf"(?<![-\w]){pattern}", rules)]


def edited(rng, text, features):
    """The text after one edit. Most are a feature's own."""
    for candidates, share in [(features, 0.7), ([RULES], 0.6)]:
        edits = [edit for feature in candidates for edit in feature.edits if edit[0] in text]
        if edits and rng.random() < share:
            return text.replace(*rng.choice(edits), 1)
    lines = text.split("\n")
    kind, at = rng.random(), rng.randrange(len(lines))
    if kind < 0.45:
        del lines[at]
    elif kind < 0.9:
        lines.insert(at, rng.choice(rng.choice([RULES, *features]).groups))
    else:
        rng.shuffle(lines)
    return "\n".join(lines)


def with_each_constant_once(text):
    lines = {}
    for at, line in enumerate(text.split("\n")):
        lines.setdefault(line.split("=")[0] if line.startswith("#const") else at, line)
    return "\n".join(lines.values()) + "\n"


def specified(rng):
    lines = [("spec: forall X (p(X) -> d(X)).", ":- p(X), not d(X)."), *rng.sample(SENTENCES, rng.choice([0, 1, 1, 2]))]
    sentences, constraints = map("\n".join, zip(*lines, strict=True))
    pair = Pair([rng.choice(SPECIFIED), sentences], ["specification"], specification=1, constraints=constraints)
    pair.inputs, pair.outputs = ["d/1", "e/1"], ["p/1"]
    if rng.random() < 0.3:
        pair.sides, pair.specification = pair.sides[::-1], 0
    if rng.random() < 0.2:
        pair.assumption = rng.choice(ASSUMPTIONS[2:])
    return pair


def programs(rng):
    names = rng.sample(list(FEATURES), rng.choice([1, 1, 2, 2, 3]))
    is_check = not {"show", "steps", "externals", "padding"} & set(names) and rng.random() < 0.2
    features = [FEATURES[name] for name in names] + ([GUARDS] if is_check and rng.random() < 0.3 else [])
    # The first rules derive `p`, without which most others would be idle.
    groups = rng.sample(RULES.groups[:4], rng.choice([0, 1, 1])) + rng.sample(RULES.groups, rng.choice([0, 1, 1, 2]))
    groups += [rng.choice(feature.groups) for feature in features]
    left = with_each_constant_once("\n".join(groups))
    right = with_each_constant_once(edited(rng, left, features))
    if GUARDS not in features and rng.random() < 0.5:
        left, right = right, left
    for formula, rule in TWINS.items():
        right = right.replace(formula, rule)
    pair = Pair([left, right], names)
    if is_check:
        pair.command, pair.notion = "check", "strong"
    else:
        ask(rng, pair, features)
    return pair


def ask(rng, pair, features):
    """Chooses the contexts and the outputs."""
    pair.notion = rng.choice(
        ["strong"] * (2 if "externals" in pair.features else 6) + ["uniform"] * 14 + ["ordinary"] * 2
    )
    has_constants = bool({"constants", "steps"} & set(pair.features))
    # An input that a step derives, or that is external, is mostly refused; and padding as an input is no small pair.
    names_inputs = rng.random() < (0.95 if {"steps", "externals"} & set(pair.features) else 0.6)
    names_inputs |= "padding" in pair.features
    if pair.notion == "uniform" and rng.random() < (0.45 if has_constants else 0.2):
        pair.instances = rng.choice(INSTANCES)
    elif pair.notion != "ordinary" and names_inputs:
        pair.inputs = rng.choice([["d/1", "e/1"]] * 4 + [["d/1"], ["d/1", "e/1", "p/1"], ["d(1..2)", "e(1)"]])
        pair.inputs = pair.inputs + [rng.choice(feature.inputs) for feature in features if feature.inputs]
        if pair.notion == "uniform" and "constants" in pair.features and rng.random() < 0.4:
            pair.placeholder = rng.choice(["integer", "integer", "general"])
    if rng.random() < (0.15 if "show" in pair.features and not pair.placeholder else 0.55) or pair.placeholder:
        pair.outputs = rng.choice([["p/1", "q/1"], ["p/1", "q/1", "a", "b"], ["q/1"], ["p/1", "q(n)"]])
        pair.outputs = pair.outputs + [rng.choice(feature.outputs) for feature in features if feature.outputs]
    if pair.notion == "uniform" and rng.random() < (0.3 if pair.instances else 0.1):
        pair.assumption = rng.choice(ASSUMPTIONS)
    if "objectives" in pair.features:
        pair.costs = rng.choice(["optimal", "optimal", "equal", "ignore"])


def pair(seed):
    rng = random.Random(seed)
    pair = specified(rng) if rng.random() < 0.06 else programs(rng)
    pair.has_prover = rng.random() < 0.65
    is_provable = pair.has_prover and not {"steps", "externals"} & set(pair.features)
    pair.prove = rng.random() < (0.14 if is_provable else 0.02)
    if pair.command == "equiv":
        pair.inclusion, pair.strict = rng.random() < 0.25, rng.random() < 0.1
    if pair.strict:
        # An item that neither side has is a doubt, and would hide the others.
        known = [name.split("/")[0] for name in mentioned("\n".join(pair.sides))] + ["w"]
        for items in filter(None, [pair.inputs, pair.outputs]):
            items[:] = [item for item in items if re.split("[/(]", item)[0] in known] or items
    return pair
