% Each sensor may or may not fire. The alarm needs both sensors of one room, and wakes the guard or the dog.
(smoke | not smoke) & (heat | not heat) & (motion | not motion) & (noise | not noise).
alarm <-> (smoke & heat) | (motion & noise).
guard | dog <- alarm & not (smoke -> motion).
