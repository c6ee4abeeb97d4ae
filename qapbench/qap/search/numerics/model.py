"""The kernels' view of an instance, in whole numbers. It is built once while the instance lives."""

from weakref import WeakKeyDictionary

from qapbench._kernels.common.dispatch import vector_path
from qapbench._kernels.swap.table import Model
from qapbench.qap.data.instance import Instance
from qapbench.qap.search.numerics.fixed_point import FixedPoint, fixed_point
from qapbench.qap.search.numerics.kernel_matrices import kernel_matrices

_fixed_points: WeakKeyDictionary[Instance, FixedPoint] = WeakKeyDictionary()
_models: WeakKeyDictionary[Instance, dict[str, Model]] = WeakKeyDictionary()


def fixed_point_of(instance: Instance) -> FixedPoint:
    if instance not in _fixed_points:
        _fixed_points[instance] = fixed_point(instance)
    return _fixed_points[instance]


def model_of(instance: Instance) -> Model:
    by_path = _models.setdefault(instance, {})
    path = vector_path()
    if path not in by_path:
        whole = fixed_point_of(instance)
        matrices = whole.flow, whole.distance, whole.linear
        by_path[path] = Model(*matrices, kernel_matrices, whole.unit, instance.facilities)
    return by_path[path]


def share_model(instance: Instance, copy: Instance) -> None:
    """Lets a copy of an instance use the same model, so that it is not built again."""
    _fixed_points[copy], _models[copy] = fixed_point_of(instance), _models.setdefault(instance, {})
