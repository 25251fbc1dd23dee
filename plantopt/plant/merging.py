"""Laying one mapping over another: an item over its class, or a file over those it includes."""

from plantopt.plant.keys import Names, Shape, shape_under
from plantopt.plant.life_schema import LifeSpec
from plantopt.plant.schema import EquipmentSpec, PlantSpec
from plantopt.plant.site_schema import StopsSpec
from plantopt.plant.yaml_tree import Table

# These describe one of their section's alternatives, and go when it is swapped for another.
_COMPANIONS = ("of", "uncertainty")
_STATE = {"description", "life", "age", "last_renewed", "test"}
_TEST_STATE = {"since", "last_tested"}


def merged(base: Table, changes: Table, shape: Shape = PlantSpec, in_item: bool = False) -> Table:
    """`base` with `changes` laid over it, mapping by mapping. Neither is altered.

    `null` removes a named entry. Within an item it stays, since it must hide the class's key too.
    """
    result = base.without(*_displaced(base, changes, shape))
    named, in_item = isinstance(shape, Names), in_item or shape is EquipmentSpec
    for key, value in changes.items():
        old, place = result.get(key), changes.places[key]
        if shape is StopsSpec and key == "budget" and isinstance(old, str):
            # Giving one year its own amount must not lift the limit from the others.
            old = Table.of("other", old, base.places[key])
        if value is None and named and not in_item and key in result:
            del result[key]
        elif isinstance(old, Table) and isinstance(value, Table):
            if named and not is_only_state(old):
                place = base.places[key]
            result.put(key, merged(old, value, shape_under(shape, key), in_item), place)
        elif not (shape is PlantSpec and isinstance(old, Table) and value == ""):
            result.put(key, value, place)
    return result


def is_only_state(item: object) -> bool:
    """Whether it gives just a life, an age or a last test, for an item described elsewhere."""
    return (
        isinstance(item, Table)
        and item.keys() <= _STATE
        and item.table("test").keys() <= _TEST_STATE
    )


def _displaced(base: Table, changes: Table, shape: Shape) -> list[str]:
    """Giving one alternative drops the others, so that an item can swap its kind of life."""
    if not isinstance(shape, type) or changes.keys().isdisjoint(shape.alternatives):
        return []
    if shape is LifeSpec and changes.get("uncertainty"):
        return list(base)  # A fitted life is whole: another's `location` would shift it.
    rivals = [key for key in shape.alternatives if key in base and key not in changes]
    return [*rivals, *_COMPANIONS] if rivals else []
