import random
from functools import cache

import plain
import pytest

from catalogue import Family
from catalogue.maths.group import Group
from catalogue.maths.integers import elements_of
from catalogue.maths.properties import classify
from catalogue.maths.twists import twisted_form


@cache
def classes(factors):
    families = plain.all_gs_families(plain.group(*factors))
    found = classify(Group.of(factors), [list(map(plain.mask, x)) for x in families])
    return dict(zip(found, families, strict=True))


@pytest.mark.parametrize("factors", [(8,), (9,), (12,), (2, 4), (3, 3), (2, 6)])
def test_twisted_classes_are_those_that_trying_every_involution_finds(factors):
    g = plain.group(*factors)
    for found, blocks in classes(factors).items():
        assert (found.twisted or bool(found.placements)) == plain.has_twist(g, blocks)
        assert not (found.twisted and found.placements)
        assert (twisted_form(found) is not None) == found.twisted
    assert any(found.twisted for found in classes(factors)) or factors in [(9,), (8,), (3, 3)]


@pytest.mark.parametrize("factors", [(12,), (2, 4), (2, 6)])
def test_a_twisted_family_is_recognised_in_any_disguise(factors):
    g, rng = plain.group(*factors), random.Random(3)
    for found, blocks in [pair for pair in classes(factors).items() if pair[0].twisted][:12]:
        family = Family(factors, plain.disguise(g, blocks, rng))
        assert ("twisted" in family.kinds, family.parameter_sets) == (True, [])
        twist, masks = twisted_form(family.family_class)
        assert list(twist) in plain.automorphisms(g)
        assert plain.is_twisted_by(g, twist, map(elements_of, masks))
        assert plain.canonical(g, list(map(elements_of, masks))) == found.form
