"""Judges a verdict by plain clingo on the files as they are written, one context at a time."""

import re
from dataclasses import dataclass

import clingo
from pairs import TWINS, mentioned

STEPS = 2
CONTEXTS = 12
VALUES = ["-1", "0", "1", "1", "2", "2", "3", "5", "k", '"s"', '"b"', "f(1)", "n"]


class Wrong(Exception):
    """clingo contradicts the verdict."""


class Refused(Exception):
    """clingo does not run a program."""


@dataclass(frozen=True)
class Model:
    atoms: tuple
    terms: tuple
    costs: tuple
    """Pairs of a priority and a sum that is not 0, highest priority first."""


def run(program, steps=None):
    """The models after each step, as the incremental mode finds them. Without `steps`, there is just `base`."""
    messages = []

    def solve():
        with control.solve(yield_=True) as models:
            return [read(model) for model in models]

    def read(model):
        costs = tuple((priority, cost) for priority, cost in zip(model.priority, model.cost, strict=True) if cost)
        return Model(tuple(model.symbols(atoms=True)), tuple(model.symbols(terms=True)), costs)

    try:
        # With its preprocessing of equivalences, clasp gets some disjunctive programs wrong.
        flags = ["0", "--opt-mode=enum", "--warn=none", "--eq=0"]
        control = clingo.Control(flags, lambda _, message: messages.append(message))
        control.add(program.replace("#include <incmode>.", ""))
        if steps is None:
            control.ground()
            return [solve()]
        control.add("check", ["t"], "#external query(t).")
        results = []
        for step in map(clingo.Number, range(steps + 1)):
            control.release_external(clingo.Function("query", [clingo.Number(step.number - 1)]))
            control.ground([("check", [step]), ("step", [step]) if step.number else ("base", [])])
            control.assign_external(clingo.Function("query", [step]), True)
            results.append(solve())
        return results
    except RuntimeError as error:
        raise Refused(f"{error} {messages}") from error


def signature(symbol):
    if symbol.type != clingo.SymbolType.Function:
        return None
    return f"{'-' * symbol.negative}{symbol.name}/{len(symbol.arguments)}"


def constants(text):
    return dict(re.findall(r"#const (\w+)=([^.]+)\.", text))


def with_constants(text, values, overriding=False):
    """The text with a `#const` for each name that it lacks; or for each name, if the values override its own."""
    own = constants(text)
    mode = " [override]" if overriding else ""
    lines = [f"#const {name}={value}.{mode}\n" for name, value in values.items() if overriding or name not in own]
    return "".join(lines) + text


def facts(atoms):
    return "".join(f"{atom}.\n" for atom in atoms)


def shown_signatures(text):
    """`None` if the side hides nothing."""
    lines = re.findall(r"#show(?: (-?\w+/\d))?\.", text)
    return set(lines) - {""} if lines else None


class Oracle:
    def __init__(self, pair, report, rng):
        self.pair, self.report, self.rng = pair, report, rng
        left, right = map(constants, pair.sides)
        self.agreed = {name: value for name, value in left.items() if right.get(name) == value}
        self.given = constants(pair.instances or "")
        self.overrides = "[override]" in (pair.instances or "") or pair.placeholder is not None
        is_incremental = any(re.search(r"<incmode>|#program (step|check)", side) for side in pair.sides)
        self.steps = report.get("steps", STEPS) if is_incremental else None

    def judge(self):
        if self.pair.strict and self.report["verdict"] == "holds" and "(not h(X))" in "".join(self.pair.sides):
            raise Wrong("a free predicate in a specification passes --strict")
        try:
            for side in range(2):
                self.models(side, "", self.given, None)
        except Refused as refusal:
            is_silent = not self.report.get("warnings") or (self.pair.strict and self.report["verdict"] == "holds")
            if is_silent and (side == 1 or self.pair.command == "equiv"):
                raise Wrong(f"clingo refuses a side: {refusal}") from None
            return
        if self.report["verdict"] == "fails":
            self.replay(self.report["counterexample"])
        else:
            for context, values in self.contexts():
                self.compare(context, values)

    def models(self, side, context, values, steps, more=()):
        """A specification may choose the values of the context, `more`, and one other."""
        text = self.pair.sides[side]
        for formula, rule in TWINS.items():
            text = text.replace(formula, rule)
        if side == self.pair.specification:
            choices = facts(f"{{{atom}}}" for atom in [*more, "p(elsewhere)"])
            text = f"{{p(X)}} :- d(X). {{p(X)}} :- e(X). {choices}{self.pair.constraints}"
        return run(f"{context}\n{with_constants(text, values, self.overrides)}", steps)

    def listed(self, items, values):
        """Tells the atoms that a list names. A constant that the sides define differently has each of its values."""
        atoms = facts(item for item in items if "/" not in item)
        readings = [constants(side) for side in self.pair.sides]
        if readings[0].get("n") is None or readings[1].get("n") is None:
            is_symbol = any(re.search(r"\bn\b", side) and "n" not in constants(side) for side in self.pair.sides)
            is_symbol |= "n)" in (self.pair.instances or "") or " n" in (self.pair.assumption or "")
            readings = readings if is_symbol else [readings[0] | readings[1]]
        elif readings[0]["n"] != readings[1]["n"]:
            readings.append({})
        named = {atom for own in readings for atom in run(with_constants(atoms, own | values))[0][0].atoms}
        return lambda atom: signature(atom) in items or atom in named

    def projection(self, values, is_literal):
        """Gives the outputs of a model of a side. If `is_literal`, those are just what clingo prints."""
        sides = self.pair.sides
        if self.pair.command == "check":
            public = mentioned(sides[0])
            return lambda _, model: [atom for atom in model.atoms if signature(atom) in public]
        if self.pair.outputs is not None:
            is_output = self.listed(self.pair.outputs, values)
            return lambda _, model: filter(is_output, model.atoms)
        shown = [shown_signatures(side) for side in sides]
        terms = [term for side in sides for term in re.findall(r"#show (\S+) :", side)]
        either = None if shown == [None, None] else {*(shown[0] or []), *(shown[1] or [])}
        if either is not None:
            either |= {f"{term[0]}/1" for term in terms if "(" in term}
        filters = shown if is_literal else [own if own is not None and terms else either for own in shown]
        return lambda side, model: [
            *model.terms,
            *(atom for atom in model.atoms if filters[side] is None or signature(atom) in filters[side]),
        ]

    def answers(self, side, models, outputs):
        """What must agree of the models."""
        if self.pair.costs == "optimal" and models:
            priorities = sorted({priority for model in models for priority, _ in model.costs}, reverse=True)
            ranks = [[dict(model.costs).get(priority, 0) for priority in priorities] for model in models]
            least = min(ranks)
            models = [model for model, rank in zip(models, ranks, strict=True) if rank == least]
        return {
            (frozenset(outputs(side, model)), model.costs if self.pair.costs == "equal" else ()) for model in models
        }

    def is_admissible(self, context, values):
        assumption = self.pair.assumption
        return not assumption or bool(run(context + with_constants(assumption, self.agreed | values))[0])

    def instances(self):
        text = with_constants(self.pair.instances.replace("#show p/1.", ""), self.agreed)
        shown = shown_signatures(text)
        return [
            {*model.terms, *(atom for atom in model.atoms if shown is None or signature(atom) in shown)}
            for model in run(text)[0]
        ]

    def replay(self, found):
        pair, context = self.pair, found["context"]
        rules = re.sub(r"#const.*\n", "", context)
        values = constants(context) if pair.placeholder else self.given
        if pair.notion != "strong":
            atoms = set(map(clingo.parse_term, rules.replace(".\n", " ").split()))
            if pair.notion == "ordinary" and atoms:
                raise Wrong("the context is not empty")
            if pair.inputs is not None and not all(map(self.listed(pair.inputs, values), atoms)):
                raise Wrong("the context has an atom that is no input")
            if pair.instances and atoms not in self.instances():
                raise Wrong("the context is no instance")
            if not self.is_admissible(rules, values):
                raise Wrong("the context is not admissible")
        if pair.inclusion and found["only_in"] != "left":
            raise Wrong("the difference is in the direction that was not asked for")
        costs = tuple((cost["priority"], cost["sum"]) for cost in found.get("costs", []))
        answer = (frozenset(map(clingo.parse_term, found["answer_set"])), costs if pair.costs == "equal" else ())
        outputs = self.projection(values, is_literal=False)
        for side, name in enumerate(["left", "right"]):
            own = dict(definition.split("=", 1) for definition in found.get("constants", {}).get(name, []))
            # Once as it is printed, and once with the constants that the question gives.
            for text, given in [(context, own), (rules, values)]:
                try:
                    models = self.models(side, text, given, found.get("steps"), found["answer_set"])[-1]
                except Refused as refusal:
                    raise Wrong(f"clingo refuses the counterexample: {refusal}") from None
                if (answer in self.answers(side, models, outputs)) != (found["only_in"] == name):
                    raise Wrong(f"the counterexample does not replay on the {name}")

    def values(self, predicate):
        """The values of an input's argument that lie within the scope of the verdict."""
        if self.report["scope"] == "all" or "bound" not in self.report:
            return [value for value in VALUES if f"no context names {value}" not in self.report.get("assumes", [])]
        values = list(map(str, range(min(self.report["bound"], 3))))
        for line in self.report["coverage"]["inputs"]:
            if line.startswith(f"{predicate}({{") and " more" not in line:
                for item in line[len(predicate) + 2 : -2].split(", "):
                    low, _, high = item.partition("..")
                    values += map(str, range(int(low), int(high) + 1)) if high else [item]
        return values or ["0"]

    def atoms(self):
        """A few inputs that are likely to meet."""
        pair = self.pair
        items = pair.inputs or mentioned("\n".join(pair.sides[:1] if pair.command == "check" else pair.sides))
        shared, atoms = self.rng.choice(VALUES), []
        for item in self.rng.choices(items, k=self.rng.randint(1, 4)) if items else []:
            name, _, arity = item.partition("/")
            if arity == "1":
                values = self.values(name)
                is_shared = shared in values and self.rng.random() < 0.6
                atoms.append(f"{name}({shared if is_shared else self.rng.choice(values)})")
            else:
                atoms.append(name.replace("1..2", self.rng.choice("12")))
        return atoms

    def contexts(self):
        """Contexts within the scope of the verdict, each with the values that it gives to constants."""
        pair, rng = self.pair, self.rng
        if pair.instances:
            yield from ((facts(instance), self.given) for instance in self.instances())
            return
        for number in range(1 if pair.notion == "ordinary" else CONTEXTS):
            atoms, values = self.atoms() if number else [], {}
            if pair.placeholder:
                is_any = self.report["scope"] == "all"
                others = ["-1", "7"] + ['"s"', '"s"', "k"] * (pair.placeholder == "general")
                values = {"n": rng.choice(["0", "0", "1", "2"] + others * is_any)}
            shapes = ["{0}."] * 2
            if pair.notion == "strong" and not self.report.get("given"):
                shapes += ["{{{0}}}.", "{0} :- {1}.", "{0} :- {1}. {1} :- {0}.", "{0} ; {1}.", ":- {0}, not {1}."]
            yield "\n".join(rng.choice(shapes).format(atom, rng.choice(atoms)) for atom in atoms), values

    def compare(self, context, values):
        pair = self.pair
        if not self.is_admissible(context, values):
            return
        # Under --strict nothing may lie between the verdict and what clingo prints.
        outputs, steps = self.projection(values, is_literal=pair.strict), [self.steps] * 2
        if pair.strict and not all("#program" in side for side in pair.sides):
            steps = [self.steps if "<incmode>" in side else None for side in pair.sides]
        try:
            results = [self.models(side, context, values, steps[side]) for side in range(2)]
        except Refused as refusal:
            # A context in `base` may define what a step defines too.
            if "redefinition of atom" in str(refusal):
                return
            raise
        for step, models in enumerate(zip(*results, strict=False)):
            left, right = (self.answers(side, models[side], outputs) for side in range(2))
            if left - right or (right - left and not pair.inclusion):
                raise Wrong(f"the sides differ after step {step} on {values or ''} {context!r}")
