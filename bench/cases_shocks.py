"""DebtRank, from systems where losses die out quickly to ones where they barely do."""

from functools import partial

import numpy as np

import netsway as ns
from harness import Row, assert_close, case, print_note
from networks import firms, heavy_tailed

BATCH_SIZE = 64  # shocks at once, which is quickest for SciPy here
SETTLED = 1e-12  # the rounds end once no stress rises by more


def capital_for(graph, leverage):
    """Capital in proportion to claims, such that losses grow about `leverage` times in a round."""
    debts = graph.to_scipy()
    claims = debts.sum(axis=0)
    cushion = np.median(debts.data)  # so that a bank with no claims has some capital
    return (claims + cushion) / leverage


def prepare_scipy(graph, capital, shocked):
    """The call returns the DebtRank of each of the `shocked` nodes."""
    impacts = graph.to_scipy().multiply(1 / capital).T.tocsr()

    def debtranks_of(batch):
        shocks = np.zeros((len(graph), len(batch)))  # a column for each shocked node
        shocks[batch, range(len(batch))] = 1
        stress = shocks.copy()
        rise = shocks
        while rise.max() > SETTLED:
            rise = np.minimum(impacts @ rise, 1 - stress)
            stress += rise
        return capital @ (stress - shocks) / capital.sum()

    def run_batches():
        starts = range(0, len(shocked), BATCH_SIZE)
        batches = [shocked[start : start + BATCH_SIZE] for start in starts]
        return np.concatenate([debtranks_of(batch) for batch in batches])

    return run_batches


def time_debtrank(graph, leverage, stride):
    """The peer shocks one node in `stride`."""
    capital = capital_for(graph, leverage)
    shocked = np.arange(0, len(graph), stride)

    def check(ours, theirs):
        assert_close(ours.to_numpy()[shocked], theirs, rtol=1e-6, atol=1e-11)

    row = Row(f"debtrank, 5,000 banks, leverage {leverage}", partial(ns.debtrank, graph, capital))
    prepare = partial(prepare_scipy, graph, capital, shocked)
    row.time_peer("batched SciPy products", prepare, check, scale=stride, target=10, per_core=True)


@case
def shocks_debtrank():
    graph = heavy_tailed(5000, 50_000, weighted=True, spread=1)
    time_debtrank(graph, leverage=0.6, stride=1)
    time_debtrank(graph, leverage=1.05, stride=20)
    time_debtrank(graph, leverage=3, stride=1)


@case
def shocks_firms():
    graph = firms()
    stride = 500
    capital = capital_for(graph, leverage=0.6)
    call = partial(ns.debtrank, graph, capital, only=graph.nodes[::stride])
    row = Row(f"debtrank, 1 in {stride} of the firms", call)
    print_note(f"{stride * row.seconds:.0f} s for all, scaled; the memory is the same")
