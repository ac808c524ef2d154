"""Make a module forget the graphs that it has seen, since they may hold the target links."""

from collections.abc import Iterator
from copy import deepcopy

import torch
from torch import Tensor
from torch.nn import Module
from torch.nn.parameter import is_lazy

from linkgame import InputError

_BUILD_IT = "pass a function that builds the model from the data: TorchPredictor(build, train)."


def untrained_copy(model: Module, edges: int) -> Module:
    """A copy with new parameters. Those that need no gradient are constants, and stay.

    Raise `InputError` if a parameter cannot be reset, or the module holds a graph of its own.
    """
    model = deepcopy(model)
    parameters = {name: each for name, each in model.named_parameters() if not is_lazy(each)}
    constants = {name: each.clone() for name, each in parameters.items() if not each.requires_grad}
    with torch.no_grad():
        for parameter in parameters.values():
            if parameter.requires_grad:
                parameter.fill_(torch.nan)  # to show afterwards which ones no reset reached
        # Parents go last, because they may initialise their layers in their own way.
        for module in reversed(list(model.modules())):
            for method in ("reset_parameters", "_reset_parameters"):
                getattr(module, method, lambda: None)()
        for name, value in constants.items():
            model.get_parameter(name).copy_(value)

    for name, parameter in model.named_parameters():
        if not (is_lazy(parameter) or parameter.is_meta) and parameter.isnan().any():
            raise InputError(
                f"The parameter {name} cannot be reset, and it may have been trained on the "
                f"target links. Set it in a method reset_parameters, or {_BUILD_IT}"
            )
    for name, tensor in _held_tensors(model):
        is_index = tensor.dtype in (torch.int32, torch.int64) and tensor.numel() >= max(edges, 2)
        if is_index or tensor.layout != torch.strided:
            raise InputError(
                f"The model holds {name}, which looks like a graph and may contain the target "
                f"links. Use only the edge_index that the model is given, or {_BUILD_IT}"
            )
    return model


def stop_caching(model: Module) -> None:
    """A layer such as `GCNConv(cached=True)` would ignore every deletion, and so seem robust."""
    for module in model.modules():
        state = vars(module)
        if state.get("cached") is True:
            state.update({key: None for key in state if key.startswith("_cached")}, cached=False)


def _held_tensors(model: Module) -> Iterator[tuple[str, Tensor]]:
    yield from model.named_buffers()
    for path, module in model.named_modules():
        for name, value in vars(module).items():
            # A Data object holds its graph one level down.
            if isinstance(held := getattr(value, "edge_index", value), Tensor):
                yield f"{path}.{name}".lstrip("."), held
