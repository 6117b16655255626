% Nested implication, which no rule of clingo's can say directly.
(p -> q) -> r.
p -> ((q -> r) | s).
