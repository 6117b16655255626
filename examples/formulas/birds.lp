% By default there is no bird that does not fly. `-` is explicit negation, of a whole formula.
not (bird & -flies) -> -(bird & -flies).
bird.
