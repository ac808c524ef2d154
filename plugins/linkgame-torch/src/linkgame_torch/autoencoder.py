"""The module and the training of `gae`."""

import torch
from torch import Tensor
from torch.nn import Module, Parameter
from torch.nn.functional import embedding_bag, softplus
from torch_geometric.data import Data
from torch_geometric.nn.conv.gcn_conv import gcn_norm


class Encoder(Module):
    """Z = Â relu(Â X W₁) W₂, with the normalised adjacency Â. Without features, X = I."""

    scales: Tensor

    def __init__(self, data: Data, hidden: int, dimensions: int) -> None:
        super().__init__()
        inputs = data.num_nodes if data.x is None else data.x.shape[1]
        self.first, self.second = (
            Parameter(torch.nn.init.xavier_uniform_(torch.empty(shape)))
            for shape in ((inputs, hidden), (hidden, dimensions))
        )
        # Each feature is scaled to at most 1, so that its unit does not matter.
        largest = torch.zeros(inputs)
        if data.x is not None:
            largest.scatter_reduce_(0, data.x.indices()[1], data.x.values().abs(), "amax")
        self.register_buffer("scales", torch.where(largest > 0, largest, 1)[:, None])

    def forward(
        self, x: Tensor | None, edge_index: Tensor, edge_weight: Tensor | None = None
    ) -> Tensor:
        inputs = self.first if x is None else _product(x, self.first / self.scales)
        (sources, targets), weights = gcn_norm(edge_index, edge_weight, len(inputs))

        def convolve(values: Tensor) -> Tensor:
            messages = values.index_select(0, sources) * weights[:, None]
            return torch.zeros_like(values).index_add_(0, targets, messages)

        return convolve(convolve(inputs).relu() @ self.second)


def _product(sparse: Tensor, dense: Tensor) -> Tensor:
    """The same as `torch.sparse.mm`, and several times faster on the CPU."""
    rows, columns = sparse.indices()
    starts = torch.searchsorted(rows, torch.arange(len(sparse), device=rows.device))
    return embedding_bag(columns, dense, starts, mode="sum", per_sample_weights=sparse.values())


def train(model: Module, data: Data, epochs: int, learning_rate: float) -> None:
    """Tell the edges from as many random pairs, which are drawn anew in each epoch."""
    edges = data.edge_index[:, data.edge_index[0] < data.edge_index[1]]
    optimizer = torch.optim.Adam(model.parameters(), lr=learning_rate)
    for _ in range(epochs if edges.numel() else 0):
        optimizer.zero_grad()
        vectors = model(data.x, data.edge_index)
        positive, negative = (
            (vectors.index_select(0, u) * vectors.index_select(0, v)).sum(1)
            for u, v in (edges, torch.randint_like(edges, data.num_nodes))
        )
        torch.autograd.backward(softplus(-positive).mean() + softplus(negative).mean())
        optimizer.step()
