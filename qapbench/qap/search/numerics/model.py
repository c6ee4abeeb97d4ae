"""The kernels' view of an instance, in whole numbers. It is built once while the instance lives."""

from functools import partial
from weakref import WeakKeyDictionary

from qapbench._kernels.common.dispatch import vector_path
from qapbench._kernels.swap.table import Model, first_twins
from qapbench.qap.data.instance import Instance
from qapbench.qap.search.numerics.fixed_point import FixedPoint, fixed_point
from qapbench.qap.search.numerics.kernel_matrices import kernel_matrices

_fixed_points: WeakKeyDictionary[Instance, FixedPoint] = WeakKeyDictionary()
_models: WeakKeyDictionary[Instance, dict[tuple[str, bool], Model]] = WeakKeyDictionary()


def fixed_point_of(instance: Instance) -> FixedPoint:
    if instance not in _fixed_points:
        _fixed_points[instance] = fixed_point(instance)
    return _fixed_points[instance]


def model_of(instance: Instance, *, every_swap: bool = False) -> Model:
    """Its tables offer no swap of twins, unless they are to have `every_swap`."""
    models, key = _models.setdefault(instance, {}), (vector_path(), every_swap)
    if key not in models:
        whole = fixed_point_of(instance)
        twins = list if every_swap else partial(first_twins, whole.flow, whole.linear)
        matrices = whole.flow, whole.distance, whole.linear
        models[key] = Model(*matrices, kernel_matrices, whole.unit, instance.facilities, twins)
    return models[key]


def share_model(instance: Instance, copy: Instance) -> None:
    """Lets a copy of an instance use the same model, so that it is not built again."""
    _fixed_points[copy], _models[copy] = fixed_point_of(instance), _models.setdefault(instance, {})
